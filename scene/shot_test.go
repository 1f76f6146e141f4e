package scene_test

import (
	"fmt"
	"image/color"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bvh"
	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/scene"
	"github.com/metrolight/metrolight/scene/internal/scenetest"
)

// slide has two unit squares. One stands at 0,1.5,-1, and the other slides from -2,0,0 through 0,-1,0 to 2,0,0 in two seconds.
const slide = "testdata/slide.gltf"

// worldsOf returns those of some frames of a shot that has just been loaded.
func worldsOf(t *testing.T, frames ...scene.Frame) func(*scene.Shot, error) []*world.World {
	return func(shot *scene.Shot, err error) (worlds []*world.World) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		for _, f := range frames {
			s, err := shot.Scene(f)
			if err != nil {
				t.Fatal(err)
			}
			worlds = append(worlds, (*world.Handle)(s).World())
		}
		return worlds
	}
}

// builtAnew returns how many triangles of a world are in trees that another lacks.
func builtAnew(w, before *world.World) (triangles int) {
	for _, tree := range slices.DeleteFunc(w.Trees(), func(t *bvh.Tree) bool { return slices.Contains(before.Trees(), t) }) {
		triangles += tree.Triangles()
	}
	return triangles
}

// hitFrom returns the distance to what lies along a ray, or geom.Far.
func hitFrom(w *world.World, origin, dir geom.Vec) float32 {
	return world.NewIntersector(w).Intersect(new(geom.Surface), origin, dir, geom.Far).Distance
}

// isInView reports whether a point is within a camera's field of view, in every direction.
func isInView(w *world.World, p geom.Vec) bool {
	toCamera, _ := w.Camera.ToWorld.Inverse()
	p = toCamera.Point(p)
	return max(geom.Abs(p.X), geom.Abs(p.Y)) < p.Z*float32(math.Tan(float64(w.Camera.FOV)*math.Pi/360))
}

func TestFramesMoveWhatIsAnimatedAndShareTheRest(t *testing.T) {
	worlds := worldsOf(t, scene.Frame{}, scene.Frame{Seconds: 1.5})(scene.ShotOptions{}.Load(slide))
	for i, x := range []float32{-2, 1} {
		if slider, post := hitFrom(worlds[i], geom.V(x, 0.25, 3), geom.Vec{Z: -1}), hitFrom(worlds[i], geom.V(0, 2, 3), geom.Vec{Z: -1}); slider != 3 || post != 4 {
			t.Errorf("in frame %d the squares are %v and %v away", i, slider, post)
		}
	}
	if hitFrom(worlds[1], geom.V(-2, 0.25, 3), geom.Vec{Z: -1}) != geom.Far {
		t.Error("the square is still where it was")
	}
	if n := builtAnew(worlds[1], worlds[0]); n != 0 {
		t.Errorf("the second frame has built trees over %d triangles", n)
	}
}

func TestFramingAndGroundHoldForTheWholeAnimation(t *testing.T) {
	o := scene.ShotOptions{Options: scene.Options{Ground: &[3]float64{0.5, 0.5, 0.5}}}
	worlds := worldsOf(t, scene.Frame{}, scene.Frame{Seconds: 2})(o.Load(slide))
	for _, w := range worlds {
		if w.Camera != worlds[0].Camera || !isInView(w, geom.V(-2.5, 0, 0)) || !isInView(w, geom.V(2.5, 1, 0)) {
			t.Errorf("the camera is %+v", w.Camera)
		}
		if depth := hitFrom(w, geom.V(9, 0, 0), geom.Vec{Y: -1}); geom.Abs(depth-1) > 0.03 {
			t.Errorf("the ground is at %v, and the square comes down to -1", -depth)
		}
	}
}

func TestALampThatComesOnLaterKeepsTheSkyAway(t *testing.T) {
	content, err := os.ReadFile(slide)
	if err != nil {
		t.Fatal(err)
	}
	lamp := strings.NewReplacer(
		`"nodes": [`, `"extensions": {"KHR_lights_punctual": {"lights": [{"type": "point"}]}}, "nodes": [`,
		`[0, 1.5, -1]}`, `[0, 1.5, -1]}, {"translation": [0, 1, 0.2], "extensions": {"KHR_lights_punctual": {"light": 0}}}`,
		`"version": "2.0"`, `"version": "2.0", "generator": "THREE.GLTFExporter"`,
		`"translation"}}]`, `"translation"}},
			{"sampler": 1, "target": {"extensions": {"KHR_animation_pointer": {"pointer": "/extensions/KHR_lights_punctual/lights/0/intensity"}}}}]`,
		`"output": 3}`, `"output": 3}, {"input": 2, "output": 2}`,
	).Replace(string(content))
	worlds := worldsOf(t, scene.Frame{}, scene.Frame{Seconds: 2})(scene.ShotOptions{}.LoadFS(fstest.MapFS{"a.gltf": {Data: []byte(lamp)}}, "a.gltf"))
	if first, last := worlds[0].Lights.Len(), worlds[1].Lights.Len(); first != 0 || last != 1 {
		t.Errorf("there are %d lights at first, and %d at the end", first, last)
	}
}

func TestTurntableKeepsAModelInView(t *testing.T) {
	plank := fstest.MapFS{"a.obj": {Data: []byte("v 5 0 0\nv 13 0 0\nv 13 1 1\nv 5 1 1\nf 1 2 3 4\n")}}
	worlds := worldsOf(t, scene.Frame{}, scene.Frame{Turn: 40}, scene.Frame{Turn: 90})(scene.ShotOptions{Turntable: true}.LoadFS(plank, "a.obj"))
	for i, w := range worlds {
		for _, p := range []geom.Vec{{X: 5}, {X: 13}, {X: 13, Y: 1, Z: 1}, {X: 5, Y: 1, Z: 1}} {
			if !isInView(w, p) {
				t.Errorf("frame %d does not show %v", i, p)
			}
		}
		if builtAnew(w, worlds[0]) != 0 {
			t.Errorf("frame %d has a tree of its own", i)
		}
	}
	centre := geom.V(9, 0.5, 0.5)
	front, side := worlds[0].Camera.ToWorld.Origin().Sub(centre), worlds[2].Camera.ToWorld.Origin().Sub(centre)
	if side.Sub(geom.V(front.Z, front.Y, 0)).MaxAbs() > 1e-4 {
		t.Errorf("from the middle, the camera is at %v, and a quarter of a turn later at %v", front, side)
	}
}

func TestTurntableOfASceneCirclesItsSubject(t *testing.T) {
	files := fstest.MapFS{"a.pbrt": {Data: []byte(`LookAt 1 -4 0  1 0 0  0 0 1  Camera "perspective" WorldBegin LightSource "infinite"
		Translate 1 0 0 Shape "sphere" Translate 30 30 -1 Shape "disk" "float radius" 99`)}}
	for pivot, want := range map[*[3]float64]geom.Vec{nil: {X: 1, Y: 4}, {0, -1, 7}: {X: -1, Y: 2}} {
		shot, err := scene.ShotOptions{Turntable: true, Pivot: pivot}.LoadFS(files, "a.pbrt")
		got := worldsOf(t, scene.Frame{Turn: 180})(shot, err)[0].Camera.ToWorld.Origin()
		point := shot.Turned([3]float64{1, -4, 0}, 180)
		if got.Sub(want).MaxAbs() > 1e-4 || geom.V(float32(point[0]), float32(point[1]), float32(point[2])).Sub(want).MaxAbs() > 1e-4 {
			t.Errorf("about %v, the camera comes to %v and a point from there to %v, want %v", pivot, got, point, want)
		}
	}
}

func TestTurntableOfASceneIgnoresItsBackdrop(t *testing.T) {
	const pair = `LookAt 0 -9 0  0 0 0  0 0 1  Camera "perspective" "float fov" 20 WorldBegin LightSource "infinite"
		Translate -0.6 0 0 Shape "sphere" "float radius" 0.5 Translate 1.2 0 0 Shape "sphere" "float radius" 0.5 `
	for _, rest := range []string{`Translate 0 30 0 Rotate 90 1 0 0 Shape "disk" "float radius" 99`, `Translate 70 0 0 Shape "sphere"`} {
		shot, err := scene.ShotOptions{Turntable: true}.LoadFS(fstest.MapFS{"a.pbrt": {Data: []byte(pair + rest)}}, "a.pbrt")
		if got := worldsOf(t, scene.Frame{Turn: 180})(shot, err)[0].Camera.ToWorld.Origin(); got.Sub(geom.Vec{Y: 8.5}).MaxAbs() > 0.5 {
			t.Errorf("with %s, the camera comes to %v, and not to the far side of the pair", rest, got)
		}
	}
}

func TestTurntableOfASteepCameraStaysLevel(t *testing.T) {
	files := fstest.MapFS{"a.pbrt": {Data: []byte(`LookAt 0 4 -1  0 0 0  0 1 0  Camera "perspective" WorldBegin LightSource "infinite" Shape "sphere"`)}}
	shot, err := scene.ShotOptions{Turntable: true}.LoadFS(files, "a.pbrt")
	if got := worldsOf(t, scene.Frame{Turn: 180})(shot, err)[0].Camera.ToWorld.Origin(); got.Sub(geom.V(0, 4, 1)).MaxAbs() > 1e-3 {
		t.Errorf("the camera comes to %v", got)
	}
}

// writeSequence writes frames, each in a folder of its own as Blender's exports are. In each, one square
// stands still, one moves, and one changes its shape.
func writeSequence(t *testing.T, count int) (frames []scene.Frame) {
	square := func(size int) string {
		return fmt.Sprintf("ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\nelement face 1\n"+
			"property list uchar int vertex_indices\nend_header\n0 0 0\n%d 0 0\n%[1]d 1 0\n0 1 0\n4 0 1 2 3\n", size)
	}
	for i := range count {
		dir := t.TempDir()
		for name, content := range map[string]string{
			"still.ply": square(1), "moving.ply": square(2), "growing.ply": square(3 + i), "a.png": scenetest.PNG(1, color.NRGBA{A: 255}),
			"a.pbrt": fmt.Sprintf(`WorldBegin LightSource "infinite" Texture "a" "spectrum" "imagemap" "string filename" "a.png"
				Material "diffuse" "texture reflectance" "a" Shape "plymesh" "string filename" "still.ply"
				Translate 0 2 0 Shape "plymesh" "string filename" "growing.ply" Translate 0 2 %d Shape "plymesh" "string filename" "moving.ply"`, i),
		} {
			if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		frames = append(frames, scene.Frame{File: filepath.Join(dir, "a.pbrt")})
	}
	return frames
}

func TestSequenceBuildsOnlyWhatIsDeformed(t *testing.T) {
	frames := writeSequence(t, 4)
	worlds := worldsOf(t, frames[1:3]...)(scene.ShotOptions{}.LoadSequence(frames[0].File, frames[3].File))
	if n := builtAnew(worlds[1], worlds[0]); n != 2 {
		t.Errorf("the frame has built trees over %d triangles, want the two of the square that grows", n)
	}
	for y, want := range map[float32]float32{0.5: 9, 2.5: 9, 4.5: 7} {
		if got := hitFrom(worlds[1], geom.V(0.5, y, 9), geom.Vec{Z: -1}); got != want {
			t.Errorf("the square at y = %v is %v away, want %v", y, got, want)
		}
	}
}

func TestFramesHaveFingerprintsOfTheirOwn(t *testing.T) {
	shot, err := scene.ShotOptions{Turntable: true}.Load(slide)
	if err != nil {
		t.Fatal(err)
	}
	fingerprints := map[[32]byte]bool{}
	for _, f := range []scene.Frame{{}, {Seconds: 1}, {Turn: 1}, {Seconds: 2}, {Seconds: 3}, {}} {
		s, err := shot.Scene(f)
		if err != nil {
			t.Fatal(err)
		}
		fingerprints[s.Fingerprint()] = true
	}
	if len(fingerprints) != 4 {
		t.Errorf("four pictures have %d fingerprints", len(fingerprints))
	}
}
