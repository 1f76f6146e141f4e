package render_test

import (
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/scene"
)

// wall is a model that faces +z, and fills the middle of the picture.
const wall = "mtllib m.mtl\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nusemtl wall\nf 1 2 3 4\n"

func stage(t *testing.T, o scene.Options, name, content string) *scene.Scene {
	t.Helper()
	s, err := o.LoadFS(fstest.MapFS{
		name:    {Data: []byte(content)},
		"m.mtl": {Data: []byte("newmtl wall\nKd 0.5 0.5 0.5\nKs 0 0 0\nnewmtl lamp\nKe 20 20 20\n")},
	}, name)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// radianceAlong returns the mean of the channels, in a narrow view of directly lit surfaces.
func radianceAlong(t *testing.T, s *scene.Scene, from, at [3]float64) float64 {
	t.Helper()
	picture, err := render.Render(t.Context(), s, render.Options{
		Integrator: render.Path, Width: 2, Height: 2, SamplesPerPixel: 512, MaxDepth: new(1), View: render.View{From: &from, At: &at, FOV: 1},
	})
	if err != nil {
		t.Fatal(err)
	}
	var sum float64
	for _, x := range picture.Pix {
		sum += float64(x)
	}
	return sum / float64(len(picture.Pix))
}

func TestSkyIsAddedUnlessTheModelIsLit(t *testing.T) {
	lamp := func(size, z float64, order string) string {
		return fmt.Sprintf("usemtl lamp\nv 0 0 %[2]g\nv %[1]g 0 %[2]g\nv 0 %[1]g %[2]g\nf %[3]s\n", size, z, order)
	}
	for _, test := range []struct {
		name, model string
		sky         scene.Sky
		lighting    string
	}{
		{"no lamp", wall, scene.Sky{}, "a studio sky, because the model has no light"},
		{"an indicator on the wall", wall + lamp(0.1, 0.001, "5 6 7"), scene.Sky{}, "a studio sky, because the model's own lights reach only"},
		{"a lamp behind the wall", wall + lamp(0.5, -1, "5 6 7"), scene.Sky{}, "a studio sky, because the model's own lights reach only"},
		{"a lamp that faces the wall", wall + lamp(0.5, 1, "7 6 5"), scene.Sky{}, "the model's own lights"},
		{"no sky wanted", wall, scene.Sky{Colour: &[3]float64{}}, "only the scene's own lamps"},
	} {
		s := stage(t, scene.Options{Sky: test.sky}, "m.obj", test.model)
		warned := strings.Contains(strings.Join(s.Warnings(), "\n"), "a sky is added")
		if got := s.Summary().Lighting; !strings.HasPrefix(got, test.lighting) || warned != strings.HasPrefix(got, "a studio sky") {
			t.Errorf("%s: lit by %s, with the warnings %q", test.name, got, s.Warnings())
		}
	}
}

// compass writes a latitude-longitude sky whose upper half has the radiances 1 to 8, from left to right.
func compass(t *testing.T) string {
	var pixels [4][8]float32 // bottom row first
	for x := range 8 {
		pixels[2][x], pixels[3][x] = float32(x+1), float32(x+1)
	}
	data, _ := binary.Append([]byte("Pf\n8 4\n-1\n"), binary.LittleEndian, pixels)
	path := filepath.Join(t.TempDir(), "sky.pfm")
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// The wanted values are Lambert's law, or the sky itself. The tolerance of 3% is over ten standard errors.
func TestSkySunAndGroundGiveTheirRadiance(t *testing.T) {
	type point = [3]float64
	// In this scene z is up, and the front is −y.
	const zUp = `LookAt 0 -5 1 0 0 0 0 0 1 Camera "perspective" WorldBegin LightSource "infinite" "float scale" 9 Shape "sphere"`
	none, grey, image := scene.Sky{Colour: &point{}}, &point{0.25, 0.25, 0.25}, compass(t)
	for _, test := range []struct {
		name, file string
		options    scene.Options
		from, at   point
		want       float64
	}{
		{"a coloured sky", "m.obj", scene.Options{Sky: scene.Sky{Colour: grey, Strength: 8}}, point{0, 0, 3}, point{}, 1},
		{"a sun in front", "m.obj", scene.Options{Sky: none, Sun: &scene.Sun{Azimuth: 60, Strength: 4}}, point{0, 0, 3}, point{}, 1 / math.Pi},
		{"a sun behind", "m.obj", scene.Options{Sky: none, Sun: &scene.Sun{Azimuth: 120}}, point{0, 0, 3}, point{}, 0},
		{"the ground", "m.obj", scene.Options{Sky: none, Sun: &scene.Sun{Elevation: 30}, Ground: grey}, point{9, 3, 9}, point{9, 0, 8}, 0.375 / math.Pi},
		{"just right of an image's middle", "m.obj", scene.Options{Sky: scene.Sky{Image: image}}, point{0, 5, 0}, point{5, 7.24, 2.07}, 5},
		{"between an image's rows", "m.obj", scene.Options{Sky: scene.Sky{Image: image}}, point{0, 5, 0}, point{5, 5, 2.07}, 2.5},
		{"across an image's seam", "m.obj", scene.Options{Sky: scene.Sky{Image: image}}, point{0, 5, 0}, point{-5, 9, 0}, 4.5},
		{"below an image's horizon", "m.obj", scene.Options{Sky: scene.Sky{Image: image}}, point{0, 5, 0}, point{5, 1, 2}, 0},
		{"a turned image", "m.obj", scene.Options{Sky: scene.Sky{Image: image, Rotation: 90}}, point{0, 5, 0}, point{5, 7.24, 2.07}, 7},
		{"a scene's own sky", "s.pbrt", scene.Options{Sky: scene.Sky{Strength: 0.5}}, point{0, 5, 0}, point{0, 9, 0}, 4.5},
		{"a scene's ground", "s.pbrt", scene.Options{Sky: scene.Sky{Colour: grey}, Ground: grey}, point{50, 0, 1}, point{51, 0, 0}, 0.0625},
	} {
		s := stage(t, test.options, test.file, map[string]string{"m.obj": wall, "s.pbrt": zUp}[test.file])
		if got := radianceAlong(t, s, test.from, test.at); math.Abs(got-test.want) > 0.03*test.want {
			t.Errorf("%s has a radiance of %.4g, want %.4g", test.name, got, test.want)
		}
	}
}

func TestStudioSkyShowsWhiteAsAboutWhite(t *testing.T) {
	s := stage(t, scene.Options{}, "m.obj", wall)
	if got := radianceAlong(t, s, [3]float64{0, 0, 3}, [3]float64{}) / 0.5; got < 0.7 || got > 1.1 {
		t.Errorf("a white wall that faces the camera would have a radiance of %v", got)
	}
}
