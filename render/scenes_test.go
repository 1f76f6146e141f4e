package render_test

import (
	"fmt"
	"math"
	"testing"
	"testing/fstest"

	"github.com/metrolight/metrolight/internal/testkit/stattest"
	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/scene"
)

// methods is every way to gather light.
var methods = map[string]render.Options{
	"path":        {Integrator: render.Path},
	"bdpt":        {Integrator: render.BDPT},
	"mlt":         {},
	"chains-only": {ChainsOnly: true},
}

// set is a small pbrt scene. Its camera looks along +z from the origin, unless view says otherwise.
type set struct {
	view, film, filter string
	depth              int
	world              string
}

const side = 12 // of its film, in pixels

func (s set) load(t testing.TB) *scene.Scene {
	t.Helper()
	if s.view == "" {
		s.view = `Camera "perspective" "float fov" 50`
	}
	if s.filter == "" {
		s.filter = "box"
	}
	text := fmt.Sprintf(`%s
		PixelFilter %q
		Film "rgb" "integer xresolution" %d "integer yresolution" %[3]d %s
		Integrator "volpath" "integer maxdepth" %d
		WorldBegin
		%s`, s.view, s.filter, side, s.film, s.depth, s.world)
	loaded, err := scene.LoadFS(fstest.MapFS{"set.pbrt": {Data: []byte(text)}}, "set.pbrt")
	if err != nil {
		t.Fatal(err)
	}
	return loaded
}

// block scopes some directives.
func block(format string, args ...float64) string {
	values := make([]any, len(args))
	for i, x := range args {
		values[i] = x
	}
	return "AttributeBegin\n" + fmt.Sprintf(format, values...) + "\nAttributeEnd\n"
}

// quad is the parallelogram on a corner and two edges. It faces along u × v.
func quad(p, u, v [3]float64) string {
	var corners []float64
	for _, w := range [4][2]float64{{0, 0}, {1, 0}, {1, 1}, {0, 1}} {
		for i := range p {
			corners = append(corners, p[i]+w[0]*u[i]+w[1]*v[i])
		}
	}
	return fmt.Sprintf(`Shape "trianglemesh" "integer indices" [0 1 2 0 2 3] "point2 uv" [0 0 1 0 1 1 0 1] "point3 P" %v`+"\n", corners)
}

// furnace is a sphere around the camera that emits one and reflects albedo.
func furnace(albedo float64) string {
	return block(`ReverseOrientation AreaLightSource "diffuse" Material "diffuse" "rgb reflectance" [%[1]v %[1]v %[1]v]
		Shape "sphere" "float radius" 5`, albedo)
}

// room is a grey sphere around the camera, for things at about (0, 0, 2) to stand in.
const room = `Material "diffuse" "rgb reflectance" [0.6 0.5 0.4] Shape "sphere" "float radius" 4` + "\n"

// lamp is a square above the camera's view, facing down.
var lamp = block(`AreaLightSource "diffuse" "rgb L" [9 8 7]` + "\n" + quad([3]float64{-0.7, 2, 1}, [3]float64{1.4, 0, 0}, [3]float64{0, 0, 1.4}))

// sunlit is a room with a window, through which the sun reaches a glass ball.
var sunlit = set{
	depth: 5, view: `LookAt 0.9 1.5 -0.9  0 0 0  0 1 0 Camera "perspective" "float fov" 50`,
	world: `LightSource "distant" "point3 from" [-1 1 0] "point3 to" [0 0 0] "float scale" 5 ` +
		quad([3]float64{-1, 0, -1}, [3]float64{2, 0, 0}, [3]float64{0, 0, 2}) +
		quad([3]float64{-1, 2, -1}, [3]float64{2, 0, 0}, [3]float64{0, 0, 2}) +
		quad([3]float64{-1, 0, -1}, [3]float64{2, 0, 0}, [3]float64{0, 2, 0}) +
		quad([3]float64{-1, 0, 1}, [3]float64{2, 0, 0}, [3]float64{0, 2, 0}) +
		quad([3]float64{1, 0, -1}, [3]float64{0, 0, 2}, [3]float64{0, 2, 0}) +
		quad([3]float64{-1, 0, -1}, [3]float64{0, 0, 2}, [3]float64{0, 0.8, 0}) +
		quad([3]float64{-1, 1.3, -1}, [3]float64{0, 0, 2}, [3]float64{0, 0.7, 0}) +
		`Material "dielectric" Translate -0.3 0.35 0 Shape "sphere" "float radius" 0.2`,
}

// cellar is a dome whose only light is the sky, through a small hole at the top.
var cellar = set{
	depth: 4, view: `LookAt 0 0 0  1 0 -2  0 0 1 Camera "perspective" "float fov" 60`,
	world: `LightSource "infinite" Shape "sphere" "float radius" 4 "float zmax" 3.975 ` +
		quad([3]float64{-30, -30, -1}, [3]float64{60, 0, 0}, [3]float64{0, 60, 0}) +
		`Material "coateddiffuse" Translate 0.8 0.3 -0.7 Shape "sphere" "float radius" 0.3`,
}

// movingCellar has a pebble that moves, so no paths are reused and its light is left to chains and guiding.
var movingCellar = set{
	depth: cellar.depth, view: cellar.view,
	world: cellar.world + ` Translate 0 -2 0 ActiveTransform EndTime Translate 0.1 0 0 ActiveTransform All Shape "sphere" "float radius" 0.05`,
}

// takes renders a scene with several seeds.
func takes(t testing.TB, s *scene.Scene, o render.Options, seeds, samples int) []*render.Image {
	t.Helper()
	if testing.Short() && seeds > 1 {
		t.Skip("statistics take many renders")
	}
	pictures := make([]*render.Image, seeds)
	for i := range pictures {
		o.Seed, o.SamplesPerPixel, o.Threads = uint64(i+1), samples, 1
		pictures[i] = renderWhole(t, s, o)
		if bad := pictures[i].Stats.BadSamples; bad > 0 {
			t.Errorf("%d samples were not numbers", bad)
		}
	}
	return pictures
}

// region picks some values of a picture.
type region func(x, y, channel int) bool

func everywhere(_, _, _ int) bool { return true }

// means returns the mean of each picture over a region.
func means(pictures []*render.Image, in region) []float64 {
	values := make([]float64, len(pictures))
	for i, m := range pictures {
		var count float64
		for j, value := range m.Pix {
			if in(j/3%m.Width, j/3/m.Width, j%3) {
				values[i], count = values[i]+float64(value), count+1
			}
		}
		values[i] /= count
	}
	return values
}

func average(values []float64) (sum float64) {
	for _, x := range values {
		sum += x / float64(len(values))
	}
	return sum
}

// checkCentred fails if the estimates' mean is off by more than chance allows at
// stattest.Significance and by more than colour rounding, or by more than limit at all.
func checkCentred(t *testing.T, what string, estimates []float64, want, limit float64) {
	t.Helper()
	const rounding = 0.002
	off := math.Abs(average(estimates)/want - 1)
	if p := stattest.Mean(estimates, want); !(off <= limit) || off > rounding && p < stattest.Significance {
		t.Errorf("%s is %.5g, want %.5g (p = %.2g)", what, average(estimates), want, p)
	}
}
