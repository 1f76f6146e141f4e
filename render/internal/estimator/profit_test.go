package estimator

import (
	"testing"

	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/render/internal/guiding"
	"github.com/metrolight/metrolight/render/internal/path"
)

func TestOnlyWhatNeverPaysIsDropped(t *testing.T) {
	for name, c := range map[string]struct {
		saved []float64 // at each revision, over the variance that is left
		kept  bool
	}{
		"useless":            {[]float64{0.01, 0.01}, false},
		"useful":             {[]float64{1, 1, 1, 1}, true},
		"upset by fireflies": {[]float64{0.01, 1, 0.01, 1, 0.01}, true},
	} {
		s := State{Lights: guiding.NewLightLearner()}
		s.Plan, s.Balance = firstPlan(Hybrid, 5)
		for _, saved := range c.saved {
			s.Balance.Survey = survey{Variance: 1, Work: 1000, SharingWork: 150, SharingSaved: saved, SelectionSaved: saved}
			s.dropUnprofitable()
		}
		if shares, selects := s.Plan.Spread > 0, len(s.Lights.Moments) > 0; shares != c.kept || selects != c.kept {
			t.Errorf("%s: sharing is kept: %v, and light selection: %v", name, shares, selects)
		}
	}
}

func TestSharingYieldsOnlyToChainsThatWereAlwaysNear(t *testing.T) {
	for first, kept := range map[float64]bool{2: false, 9: true} {
		var s State
		s.Plan, s.Balance = firstPlan(Hybrid, 5)
		s.Samples, s.Balance.Survey = 1e5, survey{Variance: 1, SharingSaved: 5}
		s.preferChains(first)
		if s.preferChains(2); s.Plan.Spread > 0 != kept {
			t.Errorf("after leads of %v and 2, the spread is %v", first, s.Plan.Spread)
		}
	}
}

func TestLightSamplesGoWhereTheyDiffer(t *testing.T) {
	for unshadowed, want := range map[float64][2]int{1: {1, 1}, 0.3: {3, path.MaxLightSamples}} {
		plan, _ := firstPlan(Hybrid, 5)
		random := rng.Stream(1)
		for range 5 {
			const samples = 10_000
			n := plan.LightSamplesAt(1)
			s := survey{Work: path.Work(samples * (60 + 3*n)), Variance: 0.2 * samples}
			s.Effort.LightSamples[0] = path.Work(samples * 3 * n)
			for range samples {
				var found []path.Contribution
				for range n {
					if random.Float64() < unshadowed {
						found = append(found, path.Contribution{Rank: 1, Reuse: 1, Level: float32(1 / unshadowed / float64(n))})
					}
				}
				s.noteLightSamples(found, &plan)
			}
			s.allocateLightSamples(&plan)
		}
		if got := plan.LightSamplesAt(1); got < want[0] || got > want[1] {
			t.Errorf("where %v of the light samples arrive, a vertex takes %d, want from %d to %d", unshadowed, got, want[0], want[1])
		}
	}
}
