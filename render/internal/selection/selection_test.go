package selection_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/testkit/stattest"
	"github.com/metrolight/metrolight/render/internal/checkpoint"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/regions"
	"github.com/metrolight/metrolight/render/internal/selection"
	"github.com/metrolight/metrolight/render/internal/tuning"
)

var floor, wall = path.Site{Normal: geom.V(0, 1, 0)}, path.Site{Normal: geom.V(1, 0, 0)}

// learn returns a guide for a floor that is lit by the first third of the lights, and a wall that is lit by the last.
func learn() (*selection.Learner, path.LightGuide) {
	random, plan := rand.New(rand.NewPCG(5, 6)), new(path.Plan)
	l := selection.New(plan, regions.NewTree([]path.Site{floor, wall}), true)
	counts := [...]*selection.Counts{l.NewCounts(), l.NewCounts()}
	for range 4 {
		for i := range 4000 {
			c := path.Contribution{Strategy: path.Strategy{S: 1, T: 3}, Rank: 2, Reuse: 1, Level: 1, Choice: random.Float32()}
			var density path.Selection
			if c.Region, density = plan.LightGuide.At([2]path.Site{floor, wall}[i%2]); density != nil {
				c.Choice = density.Warp(c.Choice)
				c.Level /= density.PDF(c.Choice)
			}
			if int(3*c.Choice) == 2*(i%2) {
				l.Note(&l.Tally, counts[i%2], []path.Contribution{c})
			}
		}
		l.Revise(new(tuning.Survey), 0)
	}
	return l, plan.LightGuide
}

func TestEachRegionChoosesTheLightsThatReachIt(t *testing.T) {
	_, g := learn()
	_, onFloor := g.At(floor)
	_, onWall := g.At(wall)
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
	_, g := learn()
	_, onWall := g.At(wall)
	observed, expected, random := make([]float64, bins), make([]float64, bins), rand.New(rand.NewPCG(7, 8))
	for range samples {
		observed[int(onWall.Warp(random.Float32())*bins)]++
	}
	for i := range expected {
		expected[i] = samples * float64(onWall.PDF((float32(i)+0.5)/bins)) / bins
	}
	if p := stattest.ChiSquare(observed, expected); p < stattest.Significance {
		t.Errorf("p = %g", p)
	}
}

func TestDamageToLightSelectionIsFound(t *testing.T) {
	for name, damage := range map[string]func(*checkpoint.Selection){
		"short table": func(l *checkpoint.Selection) { l.Variances = l.Variances[1:] },
		"no number":   func(l *checkpoint.Selection) { l.Moments[3] = float32(math.NaN()) },
	} {
		var saved checkpoint.State
		l, _ := learn()
		l.Save(&saved)
		if err := l.Restore(&saved); err != nil {
			t.Fatal(err)
		}
		if damage(&saved.Lights); l.Restore(&saved) == nil {
			t.Errorf("%s: no error", name)
		}
	}
}
