package pbrt

import (
	"testing"

	"github.com/metrolight/metrolight/internal/testkit/geomtest"
)

// slide moves what follows by 8 along x.
const slide = ` ActiveTransform EndTime Translate 8 0 0 ActiveTransform All `

func TestMotionFollowsTheShutterAndTheTransformTimes(t *testing.T) {
	const times = `TransformTimes 2 6 Camera "perspective" "float shutteropen" 3 "float shutterclose" 5 `
	for text, want := range map[string][2]float32{ // where the origin is as the shutter opens, and as it closes
		world + slide + ball + ball:  {0, 8},
		times + world + slide + ball: {2, 6},
		world + `ObjectBegin "o"` + ball + `ObjectEnd` + slide + `ObjectInstance "o"`:                         {0, 8},
		world + `ObjectBegin "o"` + slide + ball + `ObjectEnd Translate 1 0 0 Scale 2 2 2 ObjectInstance "o"`: {1, 17},
		world + `ObjectBegin "o"` + slide + ball + `ObjectEnd` + slide + `ObjectInstance "o"`:                 {0, 16},
	} {
		scene, warnings, err := read(text)
		if err != nil || warnings != nil || len(scene.Shapes) != 0 || len(scene.Instances) != 1 || scene.Revision == 0 {
			t.Fatalf("%s\ngives %+v, %v, %v", text, scene, warnings, err)
		}
		in := scene.Instances[0]
		last := in.Motions[0].At(1)
		for _, m := range in.Motions[1:] {
			last = last.Mul(m.At(1))
		}
		if got := [2]float32{in.ToWorld.Origin().X, last.Origin().X}; got != want {
			t.Errorf("%s\nmoves over %v, want %v", text, got, want)
		}
	}
}

func TestCameraMovesAgainstItsTransform(t *testing.T) {
	scene, warnings, err := read(slide + `Camera "perspective" WorldBegin` + ball)
	if err != nil || warnings != nil || !scene.Camera.Moves() || len(scene.Shapes) != 1 {
		t.Fatal(scene, warnings, err)
	}
	if at := scene.Camera.Motion.At(0.25); !geomtest.Near(at.Origin(), v(-2, 0, 0), 1e-6) {
		t.Errorf("a quarter of the way it is at %v", at.Origin())
	}
}

// Checkpoints of the first release resume only if their scene has kept its revision.
func TestOnlyScenesThatLookDifferentHaveANewRevision(t *testing.T) {
	const fog = world + `MakeNamedMedium "m" "string type" "homogeneous" `
	for text, want := range map[string]int{
		`TransformTimes 1 2 ` + world + ball:             0,
		world + slide + `LightSource "point"`:            0,
		fog + `"rgb Le" [0 0 0] "float Lescale" 2`:       0,
		fog + `"rgb Le" [1 0 0]`:                         1,
		world + `Material "subsurface"` + ball:           1,
		lensCamera + world:                               1,
		slide + `Camera "perspective" WorldBegin` + ball: 1,
	} {
		if scene, _, err := read(text); err != nil || scene.Revision != want {
			t.Errorf("%s\ngives %+v, %v; want revision %d", text, scene, err, want)
		}
	}
}
