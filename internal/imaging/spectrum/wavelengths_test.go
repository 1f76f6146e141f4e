package spectrum

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/metrolight/metrolight/internal/testkit/stattest"
)

// nanometres is the spectrum whose value is the wavelength.
var nanometres = polyline{{shortest, shortest}, {longest, longest}}.table()

func TestHeroWavelengthFollowsTheVisibleDensity(t *testing.T) {
	const samples, width = 400_000, 10.0
	observed, expected := make([]float64, 47), make([]float64, 47)
	random := rand.New(rand.NewPCG(1, 1))
	for range samples {
		observed[int((nanometres.Hero(Sample(random.Float32()))-shortest)/width)]++
	}
	for nm := shortest + 0.05; nm < longest; nm += 0.1 {
		density := 0.0039398042 / math.Pow(math.Cosh(0.0072*(nm-538)), 2)
		expected[int((nm-shortest)/width)] += samples * density * 0.1
	}
	if p := stattest.ChiSquare(observed, expected); p < stattest.Significance {
		t.Errorf("p = %g", p)
	}
}

func TestHeroIsContinuousAndInItsLane(t *testing.T) {
	const steps = 1 << 16
	previous := nanometres.Hero(Sample(0))
	for i := range steps {
		w := Sample(float32(i) / steps)
		nm, n := nanometres.Hero(w), i*cells/steps
		if nm < previous || nm > previous+0.1 {
			t.Fatalf("at u = %g the hero jumps from %g to %g nm", w.U, previous, nm)
		}
		if lane := nanometres.At(w)[w.Hero]; !near(lane, float32(centre(n)), 1e-3) || !near(nm, lane, 0.52*(edges[n+1]-edges[n])) {
			t.Fatalf("at u = %g the hero is %g nm and its lane %g nm, want about %g nm", w.U, nm, lane, centre(n))
		}
		previous = nm
	}
}

func TestEstimatesAverageToTheColour(t *testing.T) {
	lamp := named["stdillum-F11"]()
	var all, hero RGB
	for n := range cells {
		w := Sample((float32(n) + 0.5) / cells)
		all = all.Add(w.RGB(lamp.At(w)).Scale(1.0 / cells))
		hero = hero.Add(Observer.HeroRGB(w, lamp.At(w)[w.Hero]).Scale(1.0 / cells))
	}
	checkRGB(t, "all lanes", all, lamp.RGB(), 1e-5)
	checkRGB(t, "hero lane", hero, lamp.RGB(), 1e-5)
}

// Four wavelengths would give about 0.12 for white and 0.4 for red.
func TestEightWavelengthsLeaveLittleColourNoise(t *testing.T) {
	for _, c := range []RGB{{1, 1, 1}, {0.63, 0.065, 0.05}} {
		paint := SRGB.Table(c, Albedo)
		var variance float64
		for set := range uint8(sets) {
			w := Wavelengths{Set: set}
			var s Sampled
			s.Mul(paint.At(w), SRGB.illuminant.At(w))
			miss := w.RGB(&s).Add(c.Scale(-1))
			variance += float64(miss.Mul(miss).Mean()/c.Mul(c).Mean()) / sets
		}
		t.Logf("%v: relative variance %.4f", c, variance)
		if !(variance < 0.005) {
			t.Errorf("%v has a relative variance of %g", c, variance)
		}
	}
}
