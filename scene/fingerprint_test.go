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

// An "interface" has no normal map, so only the loading in the background reads the file.
func TestFingerprintCoversFilesThatNothingWaitsFor(t *testing.T) {
	of := func(picture string) [32]byte {
		s, err := scene.LoadFS(fstest.MapFS{
			"scene.pbrt": {Data: []byte(`WorldBegin Shape "sphere" Material "interface" "string normalmap" "n.pfm"`)},
			"n.pfm":      {Data: []byte("Pf 1 1 -1\n" + picture)},
		}, "scene.pbrt")
		if err != nil {
			t.Fatal(err)
		}
		return s.Fingerprint()
	}
	first := of("aaaa")
	for range 20 {
		if of("aaaa") != first {
			t.Fatal("it changes from one load to the next")
		}
		if of("bbbb") == first {
			t.Fatal("it misses a change to the file")
		}
	}
}
