package render_test

import (
	"math"
	"testing"

	"github.com/metrolight/metrolight/internal/testkit/testenv"
)

// paneTransmittance is that of thin glass of index 1.5, head on: (1 − R)/(1 + R).
const paneTransmittance = 0.96 / 1.04

// behindPanes is a floor of albedo ½ under the sun, with two tinted panes behind the camera and a clear one before it.
func behindPanes(depth int) set {
	return set{depth: depth, view: `Camera "orthographic"`, world: sunOverhead +
		block(`Material "thindielectric" "rgb transmittance" [0.5 0.5 0.5] `+level(-40, 3)+level(-20, 3)) +
		block(`Material "thindielectric" `+level(1, 3)) + `Material "diffuse" ` + level(2.5, 3)}
}

// No ray can run into this sun, so without shadow rays that pass through panes only merging would find its light.
func TestShadowRaysPassThroughPanes(t *testing.T) {
	want := 0.5 / math.Pi * 0.25 * math.Pow(paneTransmittance, 4)
	for name, o := range methods {
		o.Unbiased = o.Integrator == ""
		if got := means(takes(t, behindPanes(5).load(t), o, 1, 200), everywhere)[0]; math.Abs(got/want-1) > 0.03 {
			t.Errorf("%s: the floor has a radiance of %.5f, want %.5f", name, got, want)
		}
	}
}

// As in pbrt, each passage through a pane counts as a bounce. That path has five.
func TestPanesCountTowardsTheDepth(t *testing.T) {
	for name, o := range methods {
		if !takes(t, behindPanes(4).load(t), o, 1, 20)[0].IsBlack() {
			t.Errorf("%s finds light that is too deep", name)
		}
	}
}

// A pane that is a little dispersive is no cut-out: it is a vertex of its own, which connections cannot pass.
func TestPassingThroughAPaneKeepsThePicture(t *testing.T) {
	testenv.Slow(t)
	withPane := func(eta string) set {
		return set{depth: 5, world: room + lamp + `MakeNamedMedium "fog" "string type" "homogeneous" "rgb sigma_s" [0.2 0.3 0.4] "rgb sigma_a" [0 0 0] ` +
			block(`Material "thindielectric" `+eta+quad([3]float64{-3, 1.5, -1}, [3]float64{6, 0, 0}, [3]float64{0, 0, 4})) +
			`MediumInterface "fog" "" Material "thindielectric" ` + eta + ` Translate 0.3 0 2 Shape "sphere" "float radius" 0.8`}
	}
	want := means(takes(t, withPane(`"spectrum eta" [300 1.5 900 1.5001] `).load(t), methods["path"], 6, 3000), everywhere)
	for _, name := range []string{"path", "bdpt", "mlt"} {
		ratios := means(takes(t, withPane(`"float eta" 1.5 `).load(t), methods[name], 6, 400), everywhere)
		for i := range ratios {
			ratios[i] = 1 + (ratios[i]-want[i])/average(want)
		}
		checkCentred(t, name+" through panes, over the same as vertices", ratios, 1, 0.02)
	}
}
