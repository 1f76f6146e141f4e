package estimator

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/metrolight/metrolight/render/internal/emission"
	"github.com/metrolight/metrolight/render/internal/path"
)

func TestHistogramTellsWhatACeilingDoes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		ceiling := edge(rapid.IntRange(1, len(histogram{})-1).Draw(t, "bin"))
		var h histogram
		var want cut
		for _, level := range rapid.SliceOf(rapid.Float32Range(0, maxLevel)).Draw(t, "levels") {
			h.add(level, 1)
			excess := max(float64(level)-float64(ceiling), 0)
			want = cut{want.kept2 + square(min(level, ceiling)), want.excess + excess, want.excess2 + excess*excess}
		}
		got := h.cut(ceiling)
		if miss := math.Abs(got.kept2-want.kept2) + math.Abs(got.excess-want.excess) + math.Abs(got.excess2-want.excess2); miss > 1e-4 {
			t.Fatalf("got %+v, want %+v", got, want)
		}
	})
}

func TestResamplerLosesLessThanItsThreshold(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := resampler{threshold: 1}
		var in, out float32
		for _, w := range rapid.SliceOf(rapid.Float32Range(0, 3)).Draw(t, "weights") {
			in, out = in+w, out+s.resample(w)
		}
		if math.Abs(float64(in-out-s.accumulated)) > 1e-3 || s.accumulated >= s.threshold {
			t.Fatalf("%v went in, %v came out, and %v is left", in, out, s.accumulated)
		}
	})
}

func TestScheduleGivesEveryStartItsSteps(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		counts := rapid.SliceOf(rapid.IntRange(0, 300)).Draw(t, "starts of each origin")
		var starts []seedPath
		for i, n := range counts {
			for range n {
				starts = append(starts, seedPath{sample: int64(i)})
			}
		}
		steps := make([]int64, len(counts))
		for _, task := range schedule(starts, func(path.Strategy) int64 { return minChainLength }, minTaskSteps) {
			for _, c := range task {
				steps[c.sample] += c.chains * c.length
			}
		}
		for i, n := range counts {
			if steps[i] != int64(n)*minChainLength {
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
			found = append(found, path.Contribution{Reuse: 1, Strategy: path.Strategy{S: 1, T: 3}, Level: float32(rarity)})
		}
		s.note(found, &path.Plan{Ceiling: 1}, minSeedVariance)
	}
	return s
}

func TestChainsGetOnlyTheLightThatIsHardToFind(t *testing.T) {
	for rarity, want := range map[int]float64{1: 0, 2: 0, 500: 1} {
		plan, b := firstPlan(Hybrid, 5)
		b.Survey = surveyOf(rarity)
		if b.split(&plan, 1e9, false); math.Abs(b.Excess-want) > 0.05 {
			t.Errorf("of light that one sample in %d finds, chains get %.2f, want %v", rarity, b.Excess, want)
		}
	}
}

func TestEffortLeavesWhatCarriesNothing(t *testing.T) {
	for workEach, want := range map[float32]float32{200: minLightSubpaths, 5: minLightWork * 50 / 5} {
		plan, _ := firstPlan(Hybrid, 5)
		s := surveyOf(2) // in which a sample takes 50
		s.Effort.Subpaths[path.FromCamera][0], s.Effort.Connections[path.FromLight][0] = 2e6, 1e6
		for range 10 {
			s.Effort.Subpaths[path.FromLight][0] = path.Work(float32(s.Samples) * plan.LightSubpaths * workEach)
			s.allocate(&plan, new(merging))
		}
		if math.Abs(float64(plan.LightSubpaths/want-1)) > 0.01 || plan.Connections != minConnections {
			t.Errorf("light subpaths that find nothing for %v are left at %v a sample, and joins at %v", workEach, plan.LightSubpaths, plan.Connections)
		}
	}
}

func TestChainsWaitForTheBrightness(t *testing.T) {
	for taken, want := range map[int64]float64{1e5: 1.5, 1e10: 3} {
		plan, b := firstPlan(Hybrid, 5)
		b.Survey = surveyOf(500)
		if b.split(&plan, taken, false); math.Abs(b.ChainWorkRatio-want) > 1e-6 {
			t.Errorf("after %d samples, chains take %v times the work of the plain pass, want %v", taken, b.ChainWorkRatio, want)
		}
	}
}

func TestReservoirStaysSmallAndKeepsItsWeight(t *testing.T) {
	var r reservoir
	const passes, each = 40, 5000
	for pass := range passes {
		f := emissionRecorder{resampler: r.resampler(1, (float64(pass)+0.5)/passes)}
		for range each {
			if weight := f.resampler.resample(1); weight > 0 {
				f.add(emission.Point{}, weight, new(path.Plan))
			}
		}
		r.add(f.records)
		r.trim()
	}
	var sum float64
	for _, record := range r.Records {
		sum += float64(record.Variance)
	}
	if len(r.Records) > maxRecords || math.Abs(sum/(passes*each)-1) > 0.01 {
		t.Errorf("%d finds weigh %v, want %v", len(r.Records), sum, passes*each)
	}
}
