package pbrt

import (
	"io/fs"
	"path/filepath"
	"testing"

	"github.com/metrolight/metrolight/internal/testkit/testenv"
	"github.com/metrolight/metrolight/scene/internal/source"
)

func TestSharedScenesLoadWithoutWarnings(t *testing.T) {
	root, count := testenv.Shared(t, "."), 0
	err := filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".pbrt" || filepath.Base(filepath.Dir(path)) == "geometry" {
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
