package estimator

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/metrolight/metrolight/render/internal/path"
)

func TestHistogramTellsWhatACeilingDoes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		ceiling := edge(rapid.IntRange(1, len(histogram{})-1).Draw(t, "bin"))
		var h histogram
		var want cut
		for _, level := range rapid.SliceOf(rapid.Float32Range(0, mostLevel)).Draw(t, "levels") {
			h.add(level)
			excess := max(float64(level)-float64(ceiling), 0)
			want = cut{want.kept2 + square(min(level, ceiling)), want.excess + excess, want.excess2 + excess*excess}
		}
		got := h.cut(ceiling)
		if miss := math.Abs(got.kept2-want.kept2) + math.Abs(got.excess-want.excess) + math.Abs(got.excess2-want.excess2); miss > 1e-4 {
			t.Fatalf("got %+v, want %+v", got, want)
		}
	})
}

func TestSieveLosesLessThanAGrain(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := sieve{grain: 1}
		var in, out float32
		for _, w := range rapid.SliceOf(rapid.Float32Range(0, 3)).Draw(t, "weights") {
			in, out = in+w, out+s.sift(w)
		}
		if math.Abs(float64(in-out-s.filled)) > 1e-3 || s.filled >= s.grain {
			t.Fatalf("%v went in, %v came out, and %v is left", in, out, s.filled)
		}
	})
}

func TestScheduleGivesEveryStartItsSteps(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		counts := rapid.SliceOf(rapid.IntRange(0, 300)).Draw(t, "starts of each origin")
		var starts []origin
		for i, n := range counts {
			for range n {
				starts = append(starts, origin{sample: int64(i)})
			}
		}
		steps := make([]int64, len(counts))
		for _, task := range schedule(starts, func(path.Strategy) int64 { return leastLength }, leastTask) {
			for _, c := range task {
				steps[c.sample] += c.chains * c.length
			}
		}
		for i, n := range counts {
			if steps[i] != int64(n)*leastLength {
				t.Fatalf("origin %d has %d starts and %d steps", i, n, steps[i])
			}
		}
	})
}

// surveyOf returns the survey of samples that all have a mean level of one, found once in so many.
func surveyOf(rarity int) survey {
	s := survey{Samples: 100_000, Taken: 100_000, Work: 5_000_000}
	for i := range int(s.Samples) {
		var found []path.Contribution
		if i%rarity == 0 {
			found = append(found, path.Contribution{Strategy: path.Strategy{S: 1, T: 3}, Level: float32(rarity)})
		}
		s.note(found, 1, leastLingering)
	}
	return s
}

func TestChainsGetOnlyTheLightThatIsHardToFind(t *testing.T) {
	for rarity, want := range map[int]float64{1: 0, 2: 0, 500: 1} {
		plan, b := firstPlan(Hybrid, 5)
		b.Survey = surveyOf(rarity)
		if b.split(&plan, false); math.Abs(b.Excess-want) > 0.05 {
			t.Errorf("of light that one sample in %d finds, chains get %.2f, want %v", rarity, b.Excess, want)
		}
	}
}

func TestEffortLeavesWhatCarriesNothing(t *testing.T) {
	plan, _ := firstPlan(Hybrid, 5)
	s := surveyOf(2)
	s.Effort.Subpaths[path.FromCamera][0], s.Effort.Subpaths[path.FromLight][0], s.Effort.Joins[path.FromLight][0] = 2e6, 2e6, 1e6
	for range 10 {
		s.allot(&plan)
	}
	if plan.Lights != leastLights || plan.Joins != leastJoins {
		t.Errorf("light subpaths that find nothing are left at %v a sample, and joins at %v", plan.Lights, plan.Joins)
	}
}

func TestFocusFollowsTheYieldAndGivesUpNoCell(t *testing.T) {
	var f focusing
	f.Yields.note([]path.Contribution{{Strategy: path.Strategy{S: 2, T: 1}, Level: 1, Cells: path.FocusCells{3*path.FocusSide + 5, 0}}}, 1)
	f.revise(new(path.Focus))
	direction := f.focus()[0]
	if hot, cold := direction.Density(5, 3), direction.Density(12, 12); hot < 10 || math.Abs(float64(cold-evenShare)) > 1e-3 {
		t.Errorf("the density is %v where all the light went, and %v elsewhere", hot, cold)
	}
}
