package pbrt

import (
	"io/fs"
	"path/filepath"
	"slices"
	"testing"

	"github.com/metrolight/metrolight/internal/testkit/testenv"
	"github.com/metrolight/metrolight/scene/internal/source"
)

func TestSharedScenesLoadWithoutWarnings(t *testing.T) {
	root, count := testenv.Shared(t, "."), 0
	err := filepath.WalkDir(root+string(filepath.Separator), func(path string, entry fs.DirEntry, err error) error {
		if err == nil && slices.Contains([]string{"geometry", "faults", "pbrt-rest"}, entry.Name()) { // parts of scenes, and scenes that may warn
			return fs.SkipDir
		}
		if err != nil || filepath.Ext(path) != ".pbrt" || entry.Name() == "bench.pbrt" {
			return err
		}
		count++
		scene, warnings, err := Read(source.OS(), path)
		if err != nil || len(warnings) > 0 {
			t.Errorf("%s: error %v, warnings %v", path, err, warnings)
		} else if len(scene.Shapes) == 0 {
			t.Errorf("%s has no shapes", path)
		}
		return nil
	})
	if err != nil || count == 0 {
		t.Fatalf("found %d scenes: %v", count, err)
	}
}
