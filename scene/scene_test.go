package scene_test

import (
	"strings"
	"testing"
	"testing/fstest"

	"github.com/metrolight/metrolight/scene"
)

func TestPLYIsRefusedAsAScene(t *testing.T) {
	for _, name := range []string{"bunny.ply", "Bunny.PLY.gz"} {
		_, err := scene.LoadFS(fstest.MapFS{name: {Data: []byte("ply\nformat ascii 1.0\n")}}, name)
		if err == nil || !strings.HasPrefix(err.Error(), name+": a PLY file is a mesh, not a scene") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
