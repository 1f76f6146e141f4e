package scene_test

import (
	"strings"
	"testing"

	"github.com/metrolight/metrolight/scene"
)

func TestUpChangesTheFingerprintOnlyIfItTurnsTheModel(t *testing.T) {
	of := func(up string) [32]byte {
		s, err := load(scene.Options{Up: up}, "m.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3")
		if err != nil {
			t.Fatal(err)
		}
		return s.Fingerprint()
	}
	if of("") != of("y") || of("") == of("z") || of("z") != of("+Z") || of("z") == of("-z") {
		t.Error("it does not follow the axis")
	}
	if err := (scene.Options{Up: "0,1,0"}).Check(); err == nil || !strings.Contains(err.Error(), `must be x, y, z, -x, -y or -z, not "0,1,0"`) {
		t.Errorf("a vector gives %v", err)
	}
	if s, err := load(scene.Options{Up: "z"}, "s.pbrt", "WorldBegin"); err != nil || !strings.Contains(strings.Join(s.Warnings(), ""), "only a model") {
		t.Errorf("a pbrt scene gives no warning, but %v", err)
	}
}

func TestSceneMayAskForTheSkyOfAModel(t *testing.T) {
	const option = `Option "bool defaultsky" true `
	for text, want := range map[string]string{
		`WorldBegin`: "the scene's own", option + `WorldBegin`: "a studio sky", option + `WorldBegin LightSource "point"`: "the scene's own",
	} {
		if s, err := load(scene.Options{}, "s.pbrt", text+` Shape "sphere"`); err != nil || !strings.HasPrefix(s.Summary().Lighting, want) {
			t.Errorf("%s is not lit by %s: %v", text, want, err)
		}
	}
}
