package pilot_test

import (
	"image"
	"testing"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/testkit/geomtest"
	"github.com/metrolight/metrolight/render/internal/pilot"
)

var (
	window  = image.Pt(70, 45)
	covered = image.Rect(2, 2, 68, 43)
)

func grey(x float32) spectrum.RGB { return spectrum.RGB{R: x, G: x, B: x} }

func pilotOf(t *testing.T, samples float64, brightness func(x, y int) float32) *pilot.Pilot {
	return pilot.New(window, covered, func(x, y int) spectrum.RGB {
		if !image.Pt(x, y).Add(covered.Min).In(covered) {
			t.Fatalf("the picture has no pixel (%d, %d)", x, y)
		}
		return grey(brightness(x, y))
	}, samples, 3)
}

func TestFlatPictureIsLevelAtAnyExposure(t *testing.T) {
	want := pilot.Flat(2).Level(geom.Vec2{X: 500, Y: 500}, grey(2))
	for _, samples := range []float64{0.001, 1, 1000} {
		for _, x := range []float32{1e-20, 1, 1e20} {
			p := pilotOf(t, samples, func(_, _ int) float32 { return x })
			for _, at := range []geom.Vec2{{}, {X: 30, Y: 20}, {X: 70, Y: 45}} {
				if got := p.Level(at, grey(x)); !geomtest.Close(got, want, 0.25) {
					t.Errorf("%g after %g samples has the level %g at %v, want about %g", x, samples, got, at, want)
				}
			}
		}
	}
}

func TestBlackPictureHasNoPilot(t *testing.T) {
	if p := pilotOf(t, 4, func(_, _ int) float32 { return 0 }); p != nil {
		t.Errorf("got %v", p)
	}
}

func TestLampDoesNotHideItsSurroundings(t *testing.T) {
	p := pilotOf(t, 1000, func(x, y int) float32 {
		switch {
		case x == 40 && y == 20:
			return 1e6
		case x < 20:
			return 0
		}
		return 1
	})
	level := func(x, value float32) float32 { return p.Level(geom.Vec2{X: x, Y: 22.5}, grey(value)) }
	if lamp, beside := level(42.5, 1e6), level(43.5, 1); !(lamp > 0.25 && lamp < 2 && beside > 0.25) {
		t.Errorf("the lamp has the level %g, and the wall beside it %g", lamp, beside)
	}
	if dark := level(5, 1); !(dark > 2 && dark < 1000) {
		t.Errorf("in the dark, the wall's brightness has the level %g", dark)
	}
}
