package metrolight_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const (
	module  = "github.com/metrolight/metrolight/"
	testkit = "internal/testkit"
)

// layers gives the folder of each layer, and the lower layers that its packages may import.
var layers = func() map[string][]string {
	system := []string{"internal/system"}
	numeric := append(slices.Clip(system), "internal/numeric")
	imaging := append(slices.Clip(numeric), "internal/imaging")
	optics := append(slices.Clip(imaging), "internal/optics")
	render := append(slices.Clip(optics), "sampling", "mlt", "scene")
	return map[string][]string{
		"internal/system":  nil,
		"internal/numeric": system,
		"internal/imaging": numeric,
		"internal/optics":  imaging,
		testkit:            numeric,
		"sampling":         numeric,
		"mlt":              append(slices.Clip(numeric), "sampling"),
		"scenes":           optics,
		"scene":            optics,
		"render":           render,
		"render/bench":     append(slices.Clip(render), "scenes", "render"),
		"cmd":              append(slices.Clip(render), "scenes", "render", "render/bench"),
	}
}()

// layerOf returns the layer that holds a folder, or "" if none does.
func layerOf(folder string) string {
	if folder == "internal/mutation" { // mlt's strategies by name, which commands and benchmarks share
		return "mlt"
	}
	for ; folder != "."; folder = path.Dir(folder) {
		if _, ok := layers[folder]; ok {
			return folder
		}
	}
	return ""
}

// mayImport reports whether a file may import a folder of this module. Tests may also
// use the test kit and the built-in scenes.
func mayImport(file, folder string) bool {
	from, to := layerOf(path.Dir(file)), layerOf(folder)
	isTest := strings.HasSuffix(file, "_test.go") || strings.HasSuffix(path.Dir(file), "test")
	return to == from || slices.Contains(layers[from], to) ||
		isTest && (to == testkit || to == "scenes" || from == "scenes")
}

func TestImportsRunDown(t *testing.T) {
	imports := 0
	err := filepath.WalkDir(".", func(name string, _ fs.DirEntry, err error) error {
		name = filepath.ToSlash(name)
		if err != nil || path.Ext(name) != ".go" || path.Dir(name) == "." || strings.Contains(name, "testdata/") {
			return err
		}
		if layerOf(path.Dir(name)) == "" {
			t.Errorf("%s is in no layer", name)
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value)
			if folder, ours := strings.CutPrefix(imported, module); ours {
				if imports++; !mayImport(name, folder) {
					t.Errorf("%s imports %s, which is not below it", name, folder)
				}
			}
		}
		return nil
	})
	if err != nil || imports == 0 {
		t.Fatalf("found %d imports: %v", imports, err)
	}
}

func TestUpwardImportsAreRefused(t *testing.T) {
	for file, folder := range map[string]string{
		"internal/numeric/geom/vec.go":       "internal/optics/shape",
		"internal/optics/world/cast_test.go": "render",
		"internal/optics/world/world.go":     "internal/testkit/stattest",
		"mlt/chain.go":                       "internal/optics/light",
		"sampling/chain.go":                  "mlt",
		"scene/internal/obj/obj.go":          "render",
	} {
		if mayImport(file, folder) {
			t.Errorf("%s may import %s", file, folder)
		}
	}
}
