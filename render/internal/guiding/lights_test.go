package guiding_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/metrolight/metrolight/internal/testkit/stattest"
	"github.com/metrolight/metrolight/render/internal/guiding"
)

// learnLights returns a guide for a floor that is lit by the first third of the lights, and a wall that is lit by the last.
func learnLights() (*guiding.LightLearner, *guiding.LightGuide) {
	random, tree, l := rand.New(rand.NewPCG(5, 6)), guiding.NewTree([]guiding.Site{floor, wall}), guiding.NewLightLearner()
	g := l.Guide(tree)
	for range 4 {
		for i := range 4000 {
			region, selection := g.At([2]*guiding.Site{&floor, &wall}[i%2])
			if u := selection.Warp(random.Float32()); int(3*u) == 2*(i%2) {
				l.Record(g, guiding.ChoiceOf(region, u), 1/(selection.PDF(u)*selection.PDF(u)))
			}
		}
		l.Update()
		g = l.Guide(tree)
	}
	return &l, g
}

func TestEachRegionChoosesTheLightsThatReachIt(t *testing.T) {
	_, g := learnLights()
	_, onFloor := g.At(&floor)
	_, onWall := g.At(&wall)
	for _, lit := range []float32{onFloor.PDF(0.1), onWall.PDF(0.9)} {
		if lit < 2.2 {
			t.Errorf("a light that reaches a region has a density of %v there", lit)
		}
	}
	for _, dark := range []float32{onFloor.PDF(0.5), onFloor.PDF(0.9), onWall.PDF(0.1)} {
		if dark < 0.19 || dark > 0.4 {
			t.Errorf("a light that does not has a density of %v", dark)
		}
	}
}

func TestSelectionHasItsDensity(t *testing.T) {
	const samples, bins = 100_000, 96
	_, g := learnLights()
	_, selection := g.At(&wall)
	observed, expected, random := make([]float64, bins), make([]float64, bins), rand.New(rand.NewPCG(7, 8))
	for range samples {
		observed[int(selection.Warp(random.Float32())*bins)]++
	}
	for i := range expected {
		expected[i] = samples * float64(selection.PDF((float32(i)+0.5)/bins)) / bins
	}
	if p := stattest.ChiSquare(observed, expected); p < stattest.Significance {
		t.Errorf("p = %g", p)
	}
}

func TestDamageToLightSelectionIsFound(t *testing.T) {
	for name, damage := range map[string]func(*guiding.LightLearner){
		"short table": func(l *guiding.LightLearner) { l.Variances = l.Variances[1:] },
		"no number":   func(l *guiding.LightLearner) { l.Moments[3] = float32(math.NaN()) },
	} {
		l, _ := learnLights()
		if err := l.Check(); err != nil {
			t.Fatal(err)
		}
		if damage(l); l.Check() == nil {
			t.Errorf("%s: no error", name)
		}
	}
}
