package gltf

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/scenetest"
)

func scalars(values ...float32) floats { return floats{"SCALAR", values} }

// clip is an animation with one channel. Its times are accessor 3, and its values accessor 4.
func clip(name, target, interpolation string) string {
	return fmt.Sprintf(`{"name": %q, "channels": [{"sampler": 0, "target": {%s}}], "samplers": [{"input": 3, "output": 4, "interpolation": %q}]}`,
		name, target, interpolation)
}

func ofNode(node int, path string) string { return fmt.Sprintf(`"node": %d, "path": %q`, node, path) }

func ofPointer(pointer string) string {
	return fmt.Sprintf(`"path": "pointer", "extensions": {"KHR_animation_pointer": {"pointer": %q}}`, pointer)
}

// animated returns a document with some animations, and with accessors from 3 on.
func animated(content, clips string, accessors ...floats) string {
	return withAccessors(strings.Replace(content, `"materials"`, `"animations": [`+clips+`], "materials"`, 1), accessors...)
}

func openAnimation(content, name string) (*Animation, error) {
	return OpenAnimation(scenetest.Files(map[string]string{"s.gltf": content, "s.bin": squareData, "a b.png": picture}), "s.gltf", name)
}

func sceneAt(t *testing.T, content string, seconds float64) *model.Scene {
	t.Helper()
	a, err := openAnimation(content, "")
	if err != nil {
		t.Fatal(err)
	}
	s, _, err := a.At(seconds)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// corner returns where the square's corner 1,1,0 is.
func corner(s *model.Scene) geom.Vec { return s.Shapes[0].ToWorld.Point(s.Shapes[0].Mesh.Positions[2]) }

// aboutZ returns the quaternion of a turn.
func aboutZ(degrees float64) []float32 {
	sin, cos := math.Sincos(degrees * math.Pi / 360)
	return []float32{0, 0, float32(sin), float32(cos)}
}

func turnedCorner(degrees float64) geom.Vec {
	sin, cos := math.Sincos(degrees * math.Pi / 180)
	return geom.V(float32(cos-sin), float32(sin+cos), 0)
}

var (
	morphTargets = edit(`"TEXCOORD_0": 1}`, `"TEXCOORD_0": 1}, "targets": [{"POSITION": 5}, {"POSITION": 6}]`)

	// sliding follows x = t³ from t = 1 to t = 3, which a cubic spline has exactly. The tangents that are not used are wild.
	sliding = animated(square, clip("", ofNode(0, "translation"), "CUBICSPLINE"), scalars(1, 3),
		vec3(99, 0, 0, 1, 0, 0, 3, 0, 0, 27, 0, 0, 27, 0, 0, -99, 0, 0))
	turning  = animated(square, clip("", ofNode(0, "rotation"), "LINEAR"), scalars(0, 1), floats{"VEC4", slices.Concat(aboutZ(0), aboutZ(160))})
	swelling = animated(morphTargets, clip("", ofNode(0, "weights"), "CUBICSPLINE"), scalars(0, 2),
		scalars(0, 0, 0, 1, 0, 2, 0, 0, 1, 1, 0, 0), fourTimes("VEC3", 1, 0, 0), fourTimes("VEC3", 0, 0, 1))
)

func TestInterpolationFollowsTheSpecification(t *testing.T) {
	moving := func(path, interpolation string, times, values floats) string {
		return animated(square, clip("", ofNode(0, path), interpolation), times, values)
	}
	line := moving("translation", "LINEAR", scalars(1, 2, 4), vec3(0, 0, 1, 0, 0, 3, 0, 0, 2))
	steps := moving("translation", "STEP", scalars(0, 1.0/24, 0.0833333, 0.12504), vec3(0, 0, 0, 0, 0, 1, 0, 0, 2, 0, 0, 3))
	none := make([]float32, 4)
	for name, c := range map[string]struct {
		content string
		seconds float64
		want    geom.Vec
	}{
		"linear":                  {line, 3.5, geom.V(1, 1, 2.25)},
		"before the first key":    {line, 0.5, geom.V(1, 1, 1)},
		"after the last":          {line, 9, geom.V(1, 1, 2)},
		"a single key":            {moving("translation", "LINEAR", scalars(2), vec3(0, 0, 5)), 1, geom.V(1, 1, 5)},
		"two keys at one time":    {moving("translation", "LINEAR", scalars(0, 1, 1, 2), vec3(0, 0, 0, 0, 0, 1, 0, 0, 7, 0, 0, 9)), 1, geom.V(1, 1, 7)},
		"scale":                   {moving("scale", "LINEAR", scalars(0, 1), vec3(1, 1, 1, 3, -3, 1)), 0.75, geom.V(2.5, -2, 0)},
		"just before a step":      {steps, 0.041, geom.V(1, 1, 0)},
		"at a step":               {steps, 1.0 / 24, geom.V(1, 1, 1)},
		"at a step rounded up":    {steps, 3.0 / 24, geom.V(1, 1, 3)},
		"a spline":                {sliding, 1.5, geom.V(1+1.5*1.5*1.5, 1, 0)},
		"after a spline":          {sliding, 4, geom.V(28, 1, 0)},
		"at an even speed":        {turning, 0.25, turnedCorner(40)},
		"the short way round":     {moving("rotation", "LINEAR", scalars(0, 1), floats{"VEC4", slices.Concat(aboutZ(0), aboutZ(280))}), 0.25, turnedCorner(-20)},
		"between equal rotations": {moving("rotation", "LINEAR", scalars(0, 1), floats{"VEC4", slices.Concat(aboutZ(30), aboutZ(390))}), 0.5, turnedCorner(30)},
		"a spline of rotations": {
			moving("rotation", "CUBICSPLINE", scalars(0, 1), floats{"VEC4", slices.Concat(none, aboutZ(0), none, none, aboutZ(120), none)}), 0.5, turnedCorner(60),
		},
		"a spline of weights": {swelling, 1, geom.V(1.5, 1, 1.5)},
		"a pointer":           {strings.Replace(line, ofNode(0, "translation"), ofPointer("/nodes/0/translation"), 1), 1.5, geom.V(1, 1, 2)},
	} {
		if got := corner(sceneAt(t, c.content, c.seconds)); !near(got, c.want) {
			t.Errorf("%s: the corner is at %v, want %v", name, got, c.want)
		}
	}
}

// bending is the square with its upper corners on a joint that turns about z, under one that stands at z = 2.
var bending = animated(
	edit(`[{"mesh": 0}]`, `[{"mesh": 0, "skin": 0}, {"translation": [0, 0, 2], "children": [2]}, {}], "skins": [{"joints": [1, 2]}]`,
		`"TEXCOORD_0": 1`, `"JOINTS_0": 5, "WEIGHTS_0": 6`),
	clip("", ofNode(2, "rotation"), "LINEAR"), scalars(0, 1), floats{"VEC4", slices.Concat(aboutZ(0), aboutZ(90))},
	fourTimes("VEC4", 0, 1, 0, 0), floats{"VEC4", []float32{1, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0}})

func TestSkinFollowsAnimatedJoints(t *testing.T) {
	s := sceneAt(t, bending, 0.5)
	if p := s.Shapes[0].Mesh.Positions; !near(p[1], geom.V(1, 0, 2)) || !near(p[2], turnedCorner(45).Add(geom.Vec{Z: 2})) {
		t.Errorf("got %v", p)
	}
}

func TestCamerasLightsAndVisibilityAreAnimated(t *testing.T) {
	camera, halfway := withCamera(`{"perspective": {"yfov": 1}}`), func(content, target string, values floats) *model.Scene {
		return sceneAt(t, animated(content, clip("", target, "LINEAR"), scalars(0, 2), values), 1)
	}
	if c := halfway(camera, ofNode(1, "translation"), vec3(0, 0, 4, 2, 0, 8)).Camera; !near(c.ToWorld.Origin(), geom.V(1, 0, 6)) {
		t.Errorf("the camera is at %v", c.ToWorld.Origin())
	}
	if c := halfway(camera, ofPointer("/cameras/0/perspective/yfov"), scalars(math.Pi/6, math.Pi/2)).Camera; geom.Abs(c.FOV-60) > 1e-3 {
		t.Errorf("the field of view is %v", c.FOV)
	}
	lights := halfway(withLight(`{"type": "point"}`), ofPointer("/extensions/KHR_lights_punctual/lights/0/intensity"), scalars(0, 4*lumensPerWatt)).Lights
	if len(lights) != 1 || lights[0].Scale != 2 {
		t.Errorf("the lights are %+v", lights)
	}
	blinking := animated(square, clip("", ofPointer("/nodes/0/extensions/KHR_node_visibility/visible"), "STEP"), scalars(0, 1), scalars(0, 1))
	if before, after := len(sceneAt(t, blinking, 0.9).Shapes), len(sceneAt(t, blinking, 1).Shapes); before != 0 || after != 1 {
		t.Errorf("there are %d shapes and then %d", before, after)
	}
}

var threeClips = animated(with(`{"mesh": 0}, {}`),
	clip("Walk", ofNode(0, "translation"), "LINEAR")+","+clip("Run", ofNode(0, "translation"), "STEP")+","+clip("", ofNode(1, "translation"), "STEP"),
	scalars(0, 2), vec3(0, 0, 0, 0, 0, 2))

func TestWhichAnimationsPlay(t *testing.T) {
	for name, want := range map[string][]int{"": {0, 2}, "run": {1}, "3": {2}} {
		a, err := openAnimation(threeClips, name)
		if err != nil {
			t.Fatal(err)
		}
		if _, warnings, _ := a.At(0); !slices.Equal(a.Playing, want) || a.Duration != 2 || strings.Contains(fmt.Sprint(warnings), `from "Run"`) != (name == "") {
			t.Errorf("%q plays %v for %v s, and warns %v", name, a.Playing, a.Duration, warnings)
		}
	}
	if _, err := openAnimation(threeClips, "Fly"); err == nil || !strings.Contains(err.Error(), `s.gltf: there is no animation "Fly": choose from "Walk", "Run", "3"`) {
		t.Errorf("got %v", err)
	}
}

func TestFaultyAnimations(t *testing.T) {
	times, values, moves := scalars(0, 1), vec3(0, 0, 0, 1, 1, 1), clip("", ofNode(0, "translation"), "LINEAR")
	for want, content := range map[string]string{
		`sampler 0: unknown interpolation "SMOOTH"`:                    animated(square, clip("", ofNode(0, "scale"), "SMOOTH"), times, values),
		"sampler 0: its times are not in order":                        animated(square, moves, scalars(1, 0), values),
		"sampler 0: its output has 2 elements, but its 2 times need 6": animated(square, clip("", ofNode(0, "scale"), "CUBICSPLINE"), times, values),
		`sampler 0: output: accessor 4: its type is "VEC3" where VEC4`: animated(square, clip("", ofNode(0, "rotation"), "STEP"), times, values),
		"sampler 0: input: accessor 3: it has a number that is not":    animated(square, moves, scalars(0, float32(math.NaN())), values),
		"node 7 does not exist":                                        animated(square, clip("", ofNode(7, "scale"), "STEP"), times, values),
		"sampler 1 does not exist":                                     animated(square, strings.Replace(moves, `"sampler": 0`, `"sampler": 1`, 1), times, values),
	} {
		if _, err := openAnimation(content, ""); err == nil || !strings.HasPrefix(err.Error(), "s.gltf: animation 0: channel 0: "+want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	for want, content := range map[string]string{
		"node 0: it has a matrix":               animated(with(`{"mesh": 0, "matrix": [1,0,0,0, 0,1,0,0, 0,0,1,0, 0,0,0,1]}`), moves, times, values),
		"node 0: it has no morph targets":       animated(square, clip("", ofNode(0, "weights"), "STEP"), times, times),
		"anything but nodes, cameras and light": animated(square, clip("", ofPointer("/materials/0/emissiveFactor"), "STEP"), times, values),
		`the animation of "colour" is left out`: animated(square, clip("", ofNode(0, "colour"), "STEP"), times, values),
	} {
		a, err := openAnimation(content, "")
		if err != nil {
			t.Fatal(err)
		}
		if _, warnings, _ := a.At(0); a.Playing != nil || !strings.Contains(fmt.Sprint(warnings), want) {
			t.Errorf("it plays %v and warns %v, want %s", a.Playing, warnings, want)
		}
	}
}

// The limit on what accessors expand to is for a file, and is not used up by frames.
func TestFramesReadNothingAgain(t *testing.T) {
	instancing := `{"mesh": 0, "extensions": {"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": 4}}}}`
	for _, content := range []string{bending, swelling, animated(with(instancing), clip("", ofNode(0, "translation"), "LINEAR"), scalars(0, 1), vec3(0, 0, 0, 1, 1, 1))} {
		a, err := openAnimation(content, "")
		if err != nil {
			t.Fatal(err)
		}
		_, _, errFirst := a.At(0.25)
		budget := a.reader.budget
		if _, _, err := a.At(0.5); errFirst != nil || err != nil || a.reader.budget != budget {
			t.Errorf("a frame has read %d numbers: %v, %v", budget-a.reader.budget, errFirst, err)
		}
	}
}

var animations = []string{sliding, turning, swelling, bending, threeClips}

func checkPlaysOrIsRefused(t scenetest.T, content string, seconds float64) {
	a, err := openAnimation(content, "")
	if err != nil {
		return
	}
	if s, _, err := a.At(seconds); err == nil && len(s.Shapes) > 0 {
		s.Camera = model.Camera{ToWorld: geom.Identity(), FOV: 90, FocalDistance: 1}
		scenetest.CheckScene(t, s)
	}
}

func TestAnimationsWithExtremeNumbers(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		checkPlaysOrIsRefused(t, scenetest.WithExtremes(t, animations), rapid.Float64Range(0, 4).Draw(t, "seconds"))
	})
}

func FuzzAnimation(f *testing.F) {
	for _, seed := range animations {
		f.Add(seed, 0.5)
	}
	f.Fuzz(func(t *testing.T, content string, seconds float64) { checkPlaysOrIsRefused(t, content, seconds) })
}
