package pbrt

import (
	"math"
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

// Halfway through a quarter turn, the point that an instance turns about is on the chord of its arc.
func TestInstanceTurnsAboutTheCameraAsInPBRTv4(t *testing.T) {
	const camera = ` LookAt 0 0 4 0 0 0 0 1 0 Camera "perspective" `
	const turning = `ObjectBegin "o"` + ball + `ObjectEnd ActiveTransform EndTime Rotate 90 0 1 0 ActiveTransform All ObjectInstance "o"`
	for text, stray := range map[string]float32{
		camera + world + turning: 2 - 2*math.Sqrt2,
		`Option "string rendercoordsys" "world"` + camera + world + turning: 0,
		camera + worldV3 + turning + " WorldEnd":                            0,
	} {
		scene, warnings, err := read(text)
		if err != nil || (warnings != nil) != (stray != 0) || (scene.Revision == 2) != (stray != 0) {
			t.Fatalf("%s\ngives %+v, %v, %v", text, scene, warnings, err)
		}
		for time, want := range map[float32]float32{0: 0, 0.5: stray, 1: 0} {
			if got := at(scene.Instances[0], time); !nearVec(got.Origin(), v(want, 0, want)) {
				t.Errorf("%s\nis at %v at the time %v", text, got.Origin(), time)
			}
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
		world + `Material "subsurface"` + ball:           2,
		lensCamera + world:                               1,
		slide + `Camera "perspective" WorldBegin` + ball: 1,
	} {
		if scene, _, err := read(text); err != nil || scene.Revision != want {
			t.Errorf("%s\ngives %+v, %v; want revision %d", text, scene, err, want)
		}
	}
}
