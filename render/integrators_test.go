package render_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/metrolight/metrolight/internal/testkit/testenv"
	"github.com/metrolight/metrolight/render"
)

func TestFurnaces(t *testing.T) {
	const ball = `Translate 0 0 2 Shape "sphere" "float radius" 0.8`
	const sky = `LightSource "infinite"` + "\n"
	const fog = `MediumInterface "fog" "" Material "interface" ` + ball
	for name, c := range map[string]struct {
		set
		want float64
	}{
		"emission alone":     {set{depth: 0, world: furnace(0.5)}, 1},
		"one bounce":         {set{depth: 1, world: furnace(0.5)}, 1.5},
		"five bounces":       {set{depth: 5, world: furnace(0.5)}, 2 - 1.0/32},
		"thin lens":          {set{depth: 1, world: furnace(0.5), view: `Camera "perspective" "float lensradius" 0.5 "float focaldistance" 2`}, 1.5},
		"orthographic":       {set{depth: 1, world: furnace(0.5), view: `Camera "orthographic"`}, 1.5},
		"spherical":          {set{depth: 1, world: furnace(0.5), view: `Camera "spherical"`, filter: "gaussian"}, 1.5},
		"glass":              {set{depth: 40, world: furnace(0) + `Material "dielectric" ` + ball}, 1},
		"white ball and sky": {set{depth: 3, world: sky + `Material "diffuse" "rgb reflectance" [1 1 1] ` + ball}, 1},
		"coloured fog": {set{depth: 60, world: sky +
			`MakeNamedMedium "fog" "string type" "homogeneous" "rgb sigma_a" [0 0 0] "rgb sigma_s" [0.3 1 3] "float g" 0.4 ` + fog}, 1},
		"patchy fog": {set{depth: 60, world: furnace(0) + `MakeNamedMedium "fog" "string type" "uniformgrid" "rgb sigma_a" [0 0 0]
			"rgb sigma_s" [2 2 2] "integer nx" 2 "integer ny" 1 "integer nz" 2 "float density" [1 0 0.3 2]
			"point3 p0" [-1 -1 1] "point3 p1" [1 1 3] ` + fog}, 1},
	} {
		t.Run(name, func(t *testing.T) {
			if c.depth > 5 {
				testenv.Slow(t)
			}
			t.Parallel()
			s := c.load(t)
			for method, o := range methods {
				checkCentred(t, method, means(takes(t, s, o, 8, 64), everywhere), c.want, 0.02)
			}
		})
	}
}

// Every strategy is weighed against the others, so a wrong density in any of them
// sets the integrators apart. Each half of the picture is held to the path tracer's.
func TestIntegratorsAgree(t *testing.T) {
	const ball = `Translate 0.2 0 2 Shape "sphere" "float radius" 0.7`
	screen := quad([3]float64{-1, -1, 1.5}, [3]float64{2, 0, 0.5}, [3]float64{0, 2, 0.8})
	var lamps string
	for i := range 9 {
		lamps += block(`AreaLightSource "diffuse" "rgb L" [%v 9 9] Translate %v 1.6 2 Shape "sphere" "float radius" 0.15`, float64(3*i), float64(i-4)/2)
	}
	for name, c := range map[string]set{
		"metal":       {world: room + lamp + `Material "conductor" "float uroughness" 0.05 "float vroughness" 0.4 ` + ball},
		"glass":       {world: room + lamp + `Material "dielectric" ` + ball},
		"rough prism": {world: room + lamp + `Material "dielectric" "spectrum eta" "glass-F11" "float roughness" 0.2 ` + ball},
		"smooth coat": {world: room + lamp + `Material "coateddiffuse" ` + ball},
		"bent normals": {world: room + lamp + `Material "diffuse" ` + screen +
			`"normal N" [0.6 0 -1  0 0.6 -1  -0.3 0.4 -1  0.5 0.5 -1]`},
		"half there": {world: room + lamp + `MakeNamedMaterial "a" "string type" "diffusetransmission" MakeNamedMaterial "b" "string type" "conductor"
			Material "mix" "string materials" ["a" "b"] ` + screen + `"float alpha" 0.6`},
		"many lamps":     {world: room + lamps + ball},
		"point and spot": {world: room + ball + ` Identity LightSource "point" "point3 from" [1 2 0] LightSource "spot" "point3 from" [-2 1 1] "point3 to" [0 0 2] "float scale" 9`},
		"sun and two skies": {world: `LightSource "distant" "point3 from" [1 2 -1] "point3 to" [0 0 0] LightSource "infinite" LightSource "infinite" "rgb L" [0 0 1] ` +
			screen + ball},
		"fog around the camera": {
			view:  `MakeNamedMedium "fog" "string type" "homogeneous" "rgb sigma_s" [0.1 0.2 0.5] "rgb sigma_a" [0.2 0.1 0] "float g" 0.5 MediumInterface "fog" Camera "perspective"`,
			world: `MediumInterface "fog" ` + room + lamp,
		},
	} {
		t.Run(name, func(t *testing.T) {
			if name != "glass" {
				testenv.Slow(t)
			}
			t.Parallel()
			c.depth = 4
			s := c.load(t)
			const seeds = 8
			reference := takes(t, s, methods["path"], seeds, 256)
			for _, method := range []string{"bdpt", "mlt", "chains-only"} {
				pictures := takes(t, s, methods[method], seeds, 128)
				for half := range 2 {
					in := func(_, y, _ int) bool { return 2*y/side == half }
					ratios, want := means(pictures, in), means(reference, in)
					for i := range ratios {
						ratios[i] = 1 + (ratios[i]-want[i])/average(want)
					}
					checkCentred(t, fmt.Sprintf("%s over path in half %d", method, half), ratios, 1, 0.05)
				}
			}
		})
	}
}

func TestThreadsDoNotChangeThePicture(t *testing.T) {
	s := set{depth: 6, filter: "mitchell", world: room + lamp + `Material "dielectric" Translate 0 0 2 Shape "sphere" "float radius" 0.7`}.load(t)
	for method, o := range methods {
		o.SamplesPerPixel, o.Threads = 200, 1
		want := renderWhole(t, s, o)
		for _, o.Threads = range []int{2, 7} {
			if !slices.Equal(renderWhole(t, s, o).Pix, want.Pix) {
				t.Errorf("%s gives another picture on %d threads", method, o.Threads)
			}
		}
		if o.Seed++; slices.Equal(renderWhole(t, s, o).Pix, want.Pix) {
			t.Errorf("%s gives the same picture for another seed", method)
		}
		if got := want.Stats.SamplesPerPixel; math.Abs(got-200) > 1 {
			t.Errorf("%s took %v samples a pixel, want 200", method, got)
		}
	}
}

func TestScaleAndPlaceDoNotMatter(t *testing.T) {
	picture := func(scale, shift float64) []float64 {
		place := fmt.Sprintf("Translate %[1]v %[1]v %[1]v\n", scale*shift)
		s := set{
			depth: 5, view: fmt.Sprintf(`Translate %[1]v %[1]v %[1]v Camera "perspective"`, -scale*shift),
			world: place + fmt.Sprintf("Scale %[1]v %[1]v %[1]v\n", scale) + room + lamp + `Material "dielectric" Translate 0 0 2 Shape "sphere"`,
		}
		return means(takes(t, s.load(t), methods["bdpt"], 1, 64), everywhere)
	}
	want := picture(1, 0)[0]
	for _, scale := range []float64{0.002 / 8, 2000.0 / 8} {
		if got := picture(scale, 80)[0]; math.Abs(got/want-1) > 0.005 { // the same numbers make all but the same paths
			t.Errorf("a room %v wide has a brightness of %v, want %v", 8*scale, got, want)
		}
	}
}

func TestCancellingLeavesAWholePicture(t *testing.T) {
	s := set{depth: 1, world: furnace(0.5)}.load(t)
	for method, o := range methods {
		for _, o.Width = range []int{20, 200} { // after several passes, and within the first
			ctx, cancel := context.WithCancel(t.Context())
			o.Height, o.SamplesPerPixel, o.Progress = o.Width, 1<<20, func(render.Progress) { cancel() }
			m, err := render.Render(ctx, s, o)
			if !errors.Is(err, context.Canceled) {
				t.Fatalf("%s: got %v, want the context's error", method, err)
			}
			if got := means([]*render.Image{m}, everywhere)[0]; math.Abs(got/1.5-1) > 0.05 {
				t.Errorf("%s, %d pixels wide: the brightness is %v, want 1.5", method, o.Width, got)
			}
		}
	}
}

func TestNoLightIsBlack(t *testing.T) {
	for name, world := range map[string]string{
		"empty": "", "no lamp": room, "lamp outside": room + `LightSource "point" "point3 from" [0 9 0]`,
	} {
		for method, o := range methods {
			if m := takes(t, set{depth: 5, world: world}.load(t), o, 1, 32)[0]; !m.IsBlack() {
				t.Errorf("%s, %s: the picture is not black", name, method)
			}
		}
	}
}

func TestBadSamplesAreDropped(t *testing.T) {
	// The light that this lamp sends, over the density of finding it, overflows.
	s := set{depth: 2, world: furnace(0.5) + `LightSource "point" "spectrum I" [360 1 830 1] "float scale" 3e38`}.load(t)
	for method, o := range methods {
		o.SamplesPerPixel = 64
		m := renderWhole(t, s, o)
		if slices.ContainsFunc(m.Pix, func(x float32) bool { return math.IsNaN(float64(x)) || math.IsInf(float64(x), 0) }) {
			t.Errorf("%s: a pixel is not a number", method)
		}
		if method != "path" && m.Stats.BadSamples == 0 {
			t.Errorf("%s: no bad sample was counted", method)
		}
	}
}

func TestViewMovesTheCamera(t *testing.T) {
	// A lamp to the right of a wall's middle, for a camera of either hand.
	world := block(`AreaLightSource "diffuse" "bool twosided" true ` + quad([3]float64{0.2, 0.2, 3}, [3]float64{1, 0, 0}, [3]float64{0, 1, 0}))
	for view, right := range map[string]bool{`Camera "perspective"`: true, `Scale -1 1 1 Camera "orthographic"`: false} {
		o := render.Options{View: render.View{From: &[3]float64{0, 0, 1}, At: &[3]float64{0, 0, 3}, FOV: 90}}
		pictures := takes(t, set{view: view, world: world}.load(t), o, 1, 64)
		quarter := means(pictures, func(x, y, _ int) bool { return (x >= side/2) == right && y < side/2 })[0]
		// The picture is four units wide at the lamp, which covers a quarter of one quarter.
		if all := means(pictures, everywhere)[0]; math.Abs(quarter-0.25) > 0.01 || math.Abs(all-0.0625) > 0.003 {
			t.Errorf("%s: the lamp covers %v of its quarter and %v of the picture", view, quarter, all)
		}
	}
}
