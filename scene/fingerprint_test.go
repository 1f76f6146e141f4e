package scene_test

import (
	"testing"
	"testing/fstest"

	"github.com/metrolight/metrolight/scene"
)

func TestFingerprint(t *testing.T) {
	const ball, lamp = `Shape "sphere"`, `LightSource "point"`
	of := func(folder, root, a, b string) [32]byte {
		s, err := scene.LoadFS(fstest.MapFS{
			folder + root:     {Data: []byte(`WorldBegin Include "a.pbrt" Translate 0 0 3 Include "b.pbrt"`)},
			folder + "a.pbrt": {Data: []byte(a)},
			folder + "b.pbrt": {Data: []byte(b)},
		}, folder+root)
		if err != nil {
			t.Fatal(err)
		}
		return s.Fingerprint()
	}
	first := of("", "scene.pbrt", ball, lamp)
	if of("some/where/", "renamed.pbrt", ball, lamp) != first {
		t.Error("it depends on where the scene lies")
	}
	if of("", "scene.pbrt", ball+` "float radius" 2`, lamp) == first {
		t.Error("it misses a change to an included file")
	}
	if of("", "scene.pbrt", lamp, ball) == first {
		t.Error("it misses two files changing places")
	}
}
