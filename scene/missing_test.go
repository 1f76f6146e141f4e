package scene_test

import (
	"slices"
	"testing"

	"github.com/metrolight/metrolight/scene"
)

func TestOnMissingIsToldOfWhatIsNotThere(t *testing.T) {
	for _, c := range []struct{ name, content, sky, want string }{
		{"a.pbrt", `WorldBegin Include "parts/chair.pbrt"`, "", "parts/chair.pbrt"},
		{"a.obj", "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n", "", "a.mtl"},
		{"a.pbrt", `WorldBegin Shape "sphere"`, "no-such-sky.hdr", "no-such-sky.hdr"},
	} {
		var missing []string
		o := scene.Options{Sky: scene.Sky{Image: c.sky}, OnMissing: func(path string) { missing = append(missing, path) }}
		if _, err := load(o, c.name, c.content); !slices.Equal(slices.Compact(missing), []string{c.want}) {
			t.Errorf("it was told of %q, want %s; the error is %v", missing, c.want, err)
		}
	}
}
