package tuning

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/render/internal/path"
)

func TestHistogramTellsWhatACeilingDoes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		ceiling := edge(rapid.IntRange(1, len(histogram{})-1).Draw(t, "bin"))
		var h histogram
		var want cut
		for _, level := range rapid.SliceOf(rapid.Float32Range(0, MaxLevel)).Draw(t, "levels") {
			h.add(level, 1)
			excess := max(float64(level)-float64(ceiling), 0)
			want = cut{want.kept2 + Square(min(level, ceiling)), want.excess + excess, want.excess2 + excess*excess}
		}
		got := h.cut(ceiling)
		if miss := math.Abs(got.kept2-want.kept2) + math.Abs(got.excess-want.excess) + math.Abs(got.excess2-want.excess2); miss > 1e-4 {
			t.Fatalf("got %+v, want %+v", got, want)
		}
	})
}

// surveyOf returns the survey of samples that all have a mean level of one, found once in so many.
func surveyOf(rarity int) Survey {
	s, tuner := Survey{Samples: 100_000, Taken: 100_000, Work: 5_000_000}, New(new(path.Plan), Hybrid)
	tuner.plan.Ceiling = 1
	for i := range int(s.Samples) {
		var found []path.Contribution
		if i%rarity == 0 {
			found = append(found, path.Contribution{Reuse: 1, Strategy: path.Strategy{S: 1, T: 3}, Level: float32(rarity)})
		}
		tuner.Note(&s, found)
	}
	return s
}

func TestChainsGetOnlyTheLightThatIsHardToFind(t *testing.T) {
	for rarity, want := range map[int]float64{1: 0, 2: 0, 500: 1} {
		b := New(new(path.Plan), Hybrid)
		b.Survey = surveyOf(rarity)
		if b.splitLight(new(ChainSurvey), 1e9); math.Abs(b.excess-want) > 0.05 {
			t.Errorf("of light that one sample in %d finds, chains get %.2f, want %v", rarity, b.excess, want)
		}
	}
}

func TestEffortLeavesWhatCarriesNothing(t *testing.T) {
	for workEach, want := range map[float32]float32{200: minLightSubpaths, 5: minLightWork * 50 / 5} {
		plan := new(path.Plan)
		tuner := New(plan, Hybrid)
		s := surveyOf(2) // in which a sample takes 50
		s.Effort.Subpaths[path.FromCamera][0], s.Effort.Connections[path.FromLight][0] = 2e6, 1e6
		for range 10 {
			s.Effort.Subpaths[path.FromLight][0] = path.Work(float32(s.Samples) * plan.LightSubpaths * workEach)
			tuner.Survey = s
			tuner.allocate(0)
		}
		if math.Abs(float64(plan.LightSubpaths/want-1)) > 0.01 || plan.Connections != minConnections {
			t.Errorf("light subpaths that find nothing for %v are left at %v a sample, and joins at %v", workEach, plan.LightSubpaths, plan.Connections)
		}
	}
}

func TestChainsWaitForTheBrightness(t *testing.T) {
	for taken, want := range map[int64]float64{1e5: 1.5, 1e10: 3} {
		b := New(new(path.Plan), Hybrid)
		b.Survey = surveyOf(500)
		if b.splitLight(new(ChainSurvey), taken); math.Abs(b.chainWorkRatio-want) > 1e-6 {
			t.Errorf("after %d samples, chains take %v times the work of the plain pass, want %v", taken, b.chainWorkRatio, want)
		}
	}
}

func TestLightSamplesGoWhereTheyDiffer(t *testing.T) {
	for unshadowed, want := range map[float64][2]int{1: {1, 1}, 0.3: {3, path.MaxLightSamples}} {
		plan := new(path.Plan)
		tuner := New(plan, Hybrid)
		random := rng.Stream(1)
		for range 5 {
			const samples = 10_000
			n := plan.LightSamplesAt(1)
			s := Survey{Work: path.Work(samples * (60 + 3*n))}
			s.Effort.LightSamples[0] = path.Work(samples * 3 * n)
			for range samples {
				var found []path.Contribution
				for range n {
					if random.Float64() < unshadowed {
						found = append(found, path.Contribution{Rank: 1, Reuse: 1, Level: float32(1 / unshadowed / float64(n))})
					}
				}
				tuner.Note(&s, found)
			}
			s.Variance = 0.2 * samples // as if most came from elsewhere
			tuner.Survey = s
			tuner.allocateLightSamples()
		}
		if got := plan.LightSamplesAt(1); got < want[0] || got > want[1] {
			t.Errorf("where %v of the light samples arrive, a vertex takes %d, want from %d to %d", unshadowed, got, want[0], want[1])
		}
	}
}

func TestOnlyWhatNeverPaysIsEnded(t *testing.T) {
	for name, c := range map[string]struct {
		saved []float64 // at each revision, over the variance that is left
		kept  bool
	}{
		"useless":            {[]float64{0.01, 0.01}, false},
		"useful":             {[]float64{1, 1, 1, 1}, true},
		"upset by fireflies": {[]float64{0.01, 1, 0.01, 1, 0.01}, true},
	} {
		profit, kept := FirstProfit, true
		for _, saved := range c.saved {
			kept = profit.Pays(&Survey{Variances: Variances{Variance: 1}}, saved, 0.3) && kept
		}
		if kept != c.kept {
			t.Errorf("%s: it is kept: %v", name, kept)
		}
	}
}
