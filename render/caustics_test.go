package render_test

import (
	"math"
	"slices"
	"testing"

	"github.com/metrolight/metrolight/internal/testkit/testenv"
	"github.com/metrolight/metrolight/render"
)

// board is behind the camera, and shades half of the floor under water, up to the edge between two columns of pixels.
var board = `Material "diffuse" "rgb reflectance" [0 0 0] ` + quad([3]float64{0, -3, -1}, [3]float64{3, 0, 0}, [3]float64{0, 6, 0})

// Water that is a little rough has no pencils, so all light under it is merged. It would glint under a sun overhead. The floor has a cosine of the light.
const (
	roughWater    = slantedSun + water + `"float roughness" 1e-5 `
	slantedSun    = `LightSource "distant" "point3 from" [0 0.28 -0.96] "point3 to" [0 0 0] `
	slantedCosine = 0.96
)

// shadowsEdge returns the part of the sunlit floor's light that the first column of that shadow has.
func shadowsEdge(m *render.Image) float64 {
	return means([]*render.Image{m}, func(x, _, _ int) bool { return x == side/2 })[0] / sunlitFloor
}

func TestCausticThroughSmoothWaterIsSharp(t *testing.T) {
	s := underWater(3, 3, sunOverhead+board).load(t)
	for _, method := range []string{"mlt", "chains-only"} {
		m := takes(t, s, methods[method], 1, 150)[0]
		lit := means([]*render.Image{m}, func(x, _, _ int) bool { return x < side/2 })[0] / sunlitFloor
		if edge := shadowsEdge(m); edge > 0.01 || math.Abs(lit-1) > 0.1 || m.Stats.Merging.BlurredShare > 0.02 {
			t.Errorf("%s: the floor has %.3f of its light and the shadow's edge %.3f, with %+v", method, lit, edge, m.Stats.Merging)
		}
	}
}

// A wall parts the lit half of the floor from the other, which has a roof and is seen from under it.
func TestMergingDoesNotLeakThroughAWall(t *testing.T) {
	wall := quad([3]float64{0, -3, -1}, [3]float64{0, 6, 0}, [3]float64{0, 0, 4})
	s := set{depth: 3, view: `Camera "orthographic"`, world: board + wall + roughWater + level(2, 3) + `Material "diffuse" ` + level(2.5, 3)}.load(t)
	m := takes(t, s, render.Options{}, 1, 60)[0]
	if edge := shadowsEdge(m); edge > 1e-3 || m.Stats.Merging.BlurredShare < 0.5 {
		t.Errorf("the floor behind the wall has %.4f of the light, with %+v", edge, m.Stats.Merging)
	}
}

// The lamp lights a white corner only by way of a mirror or of glass, and light tracing finds all of that.
func TestLightPencilsAgreeWithBDPT(t *testing.T) {
	const at = `Translate 0.3 0.2 -1 `
	corner := `Material "diffuse" "rgb reflectance" [0.8 0.7 0.6] ` + level(3, 2) + quad([3]float64{-1, -2, 2}, [3]float64{0, 4, 0}, [3]float64{0, 0, 1})
	slab := block(`Material "dielectric" ` + level(-0.4, 4) + `ReverseOrientation ` + level(-0.2, 4))
	for name, world := range map[string]string{
		"point":  block(at+`LightSource "point" "float scale" 20`) + slab,
		"sphere": block(at+`AreaLightSource "diffuse" "float scale" 4e4 Shape "sphere" "float radius" 0.01`) + slab,
		"square": block(at+`AreaLightSource "diffuse" "float scale" 4e4 "bool twosided" true `+level(0, 0.01)) + slab,
		"sun":    `LightSource "distant" "point3 from" [0.2 0.1 -1] ` + slab,
		"mirror": block(at+`LightSource "spot" "point3 to" [0 0 -1] "float coneangle" 40 "float scale" 50`) + block(`Material "conductor" `+level(-2, 4)),
		"tinted": `MakeNamedMedium "tea" "string type" "homogeneous" "rgb sigma_a" [0.5 2 4] "rgb sigma_s" [0 0 0] ` +
			block(at+`LightSource "point" "float scale" 20`) + block(`MediumInterface "tea" "" `+slab),
	} {
		t.Run(name, func(t *testing.T) {
			testenv.Slow(t)
			t.Parallel()
			s := set{depth: 5, world: world + corner}.load(t)
			pictures, reference := takes(t, s, render.Options{}, 4, 400), takes(t, s, methods["bdpt"], 4, 1500)
			if m := pictures[0].Stats.Merging; m.LightPencils == 0 || m.LightShare < 0.3 {
				t.Fatalf("little light went through pencils: %+v", m)
			}
			ratios, want := means(pictures, everywhere), means(reference, everywhere)
			for i := range ratios {
				ratios[i] = 1 + (ratios[i]-want[i])/average(want)
			}
			checkCentred(t, "the light through pencils, over that by light tracing", ratios, 1, 0.01)
		})
	}
}

// The floor slides sideways and rises, which changes nothing in the picture.
func TestMergingFindsACausticInASceneThatMoves(t *testing.T) {
	testenv.Slow(t)
	for name, surface := range map[string]string{"smooth": slantedSun + water, "a little rough": roughWater} {
		s := set{depth: 3, view: `Camera "orthographic"`, world: surface + level(2, 3) +
			`Material "diffuse" ActiveTransform EndTime Translate 0.5 0 -0.2 ActiveTransform All ` + level(2.5, 3)}.load(t)
		if got := average(means(takes(t, s, render.Options{}, 4, 300), everywhere)) / slantedCosine; math.Abs(got/sunlitFloor-1) > 0.03 {
			t.Errorf("under water that is %s, the floor has %.3f of its light", name, got/sunlitFloor)
		}
	}
}

// A mirror ball of radius r sends the light that falls on it evenly in all directions. So it shows a lamp of
// intensity I at a distance d as a point of intensity I·r²/4d², which here covers a two-thousandth of a pixel.
func TestHighlightOfATinyLampIsSteady(t *testing.T) {
	const radius, radiance, ball, distance = 0.02, 1e7, 0.5, 20.0
	s := set{depth: 1, view: `Camera "orthographic"`, world: block(
		`AreaLightSource "diffuse" "float scale" %v Translate %v 0 2 Shape "sphere" "float radius" %v`, radiance, distance, radius) +
		`Material "conductor" "rgb reflectance" [1 1 1] Translate 0 0 2 Shape "sphere" "float radius" 0.5`}.load(t)
	const pixels = 96
	got := means(takes(t, s, render.Options{Width: pixels, Height: pixels}, 4, 8), everywhere)

	// The lamp is not so far that the ball's depth is nothing: the reflection is nearer to it than the centre, and spreads the faster.
	const window, nearer = 4, distance - ball*math.Sqrt2/2
	want := radiance * math.Pi * radius * radius * ball * ball / (4 * nearer * nearer) / window
	if mean := average(got); math.Abs(mean/want-1) > 0.05 || slices.Max(got)-slices.Min(got) > 0.04*mean {
		t.Errorf("the picture's mean is %v by seed, want %.4g", got, want)
	}
}

// The scene has both kinds of pencil and a highlight box, and each is fitted again as the render goes on.
func TestPencilsAndBoxesResumeExactly(t *testing.T) {
	s := underWater(4, 3, block(`AreaLightSource "diffuse" "float scale" 1e5 Translate 0.3 0.2 -3 Shape "sphere" "float radius" 0.01`)).load(t)
	o := render.Options{SamplesPerPixel: 400, Threads: 1}
	want := renderWhole(t, s, o)
	if want.Stats.Merging.LightPencils == 0 {
		t.Fatal("the render has no light pencils")
	}
	o.Threads = 3
	resumed := kept(t, o)
	for range 7 { // each of these does one round
		if m, _ := render.Render(cancelled(), s, resumed); m == nil {
			t.Fatal("the render did not go on")
		}
	}
	if got := renderWhole(t, s, resumed); !slices.Equal(got.Pix, want.Pix) || got.Stats.Rays != want.Stats.Rays {
		t.Errorf("a resumed render on three threads gives another picture, or has %d rays for %d", got.Stats.Rays, want.Stats.Rays)
	}
}
