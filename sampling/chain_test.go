package sampling_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/metrolight/metrolight/sampling"
)

func TestAcceptance(t *testing.T) {
	for _, c := range [][3]float64{{4, 1, 0.25}, {1, 4, 1}, {2, 2, 1}, {0, 1, 1}, {1, 0, 0}, {0, 0, 0}, {1, -1, 0}, {1, math.NaN(), 0}} {
		wantNear(t, fmt.Sprintf("Acceptance(%g, %g)", c[0], c[1]), sampling.Acceptance(c[0], c[1]), c[2], 0)
	}
}

// someWeights generates n weights, of which some but not all may be zero.
func someWeights(n int) *rapid.Generator[[]float64] {
	weight := rapid.OneOf(rapid.Just(0.0), rapid.Float64Range(0.001, 1000))
	return rapid.SliceOfN(weight, n, n).Filter(func(ws []float64) bool { return floats.Sum(ws) > 0 })
}

func TestResamplePicksEachIndexWithinOneOfItsShare(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		weights := someWeights(rapid.IntRange(1, 20).Draw(t, "n")).Draw(t, "weights")
		picks := make([]int, rapid.IntRange(0, 50).Draw(t, "picks"))
		below := math.Nextafter(1, 0)
		u := rapid.OneOf(rapid.Just(0.0), rapid.Just(below), rapid.Float64Range(0, below)).Draw(t, "u")
		mean, total := sampling.Resample(picks, weights, u), floats.Sum(weights)
		if math.Abs(mean*float64(len(weights))/total-1) > 1e-12 || !slices.IsSorted(picks) {
			t.Fatalf("mean %g, picks %v", mean, picks)
		}
		counts := make([]float64, len(weights))
		for _, i := range picks {
			counts[i]++
		}
		for i, w := range weights {
			if math.Abs(counts[i]-w/total*float64(len(picks))) > 1+1e-9 || w == 0 && counts[i] > 0 {
				t.Fatalf("index %d in %v", i, picks)
			}
		}
	})
}

func TestResampleOfNothingLeavesThePicks(t *testing.T) {
	for _, weights := range [][]float64{nil, {0, 0}} {
		picks := []int{7}
		if mean := sampling.Resample(picks, weights, 0.5); mean != 0 || picks[0] != 7 {
			t.Errorf("%v gives %g, %v", weights, mean, picks)
		}
	}
}

func TestATargetThatIsNoDensityIsNamed(t *testing.T) {
	constant := func(v float64) func(float64) float64 { return func(float64) float64 { return v } }
	for _, c := range []struct {
		f    sampling.Target[float64]
		is   error
		says string
	}{
		{sampling.Density(constant(0)), sampling.ErrZero, "zero"},
		{sampling.Density(constant(-2)), sampling.ErrInvalid, "negative (-2)"},
		{sampling.Density(constant(math.NaN())), sampling.ErrInvalid, "NaN"},
		{sampling.Density(constant(math.Inf(1))), sampling.ErrInvalid, "infinite"},
		{sampling.LogDensity(constant(math.Inf(-1))), sampling.ErrZero, "zero"},
		{sampling.LogDensity(constant(math.NaN())), sampling.ErrInvalid, "NaN"},
		{sampling.LogDensity(constant(math.Inf(1))), sampling.ErrInvalid, "infinite"},
	} {
		for _, start := range []sampling.Start[float64]{sampling.At(0.5), sampling.Weighted(ramp), sampling.Resampled(ramp, 9)} {
			_, err := sampling.New(seeded(1), c.f, sampling.UniformStep(1), start)
			if !errors.Is(err, c.is) || !strings.Contains(err.Error(), c.says) {
				t.Errorf("got %v, want an error that says %s", err, c.says)
			}
		}
	}
}

func TestAStartWhoseWeightIsUnusableIsRefused(t *testing.T) {
	tiny := sampling.LogDensity(func(float64) float64 { return -5000 })
	liar := sampling.Distribution[float64]{Draw: ramp.Draw, LogDensity: sampling.Uniform(5, 6).LogDensity}
	for want, p := range map[string]sampling.Distribution[float64]{"add 5000 to the log density": sampling.Uniform(0, 1), "its log density is -Inf": liar} {
		if _, err := sampling.New(seeded(1), tiny, sampling.UniformStep(1), sampling.Weighted(p)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestATargetThatGoesBadLaterIsAvoidedAndReported(t *testing.T) {
	for _, how := range recordings[float64]() {
		chain := newChain(t, seeded(1), sampling.Density(math.Sin), sampling.UniformStep(2), sampling.At(1.0))
		err := how.run(chain, 1000, func(x, _ float64) {
			if math.Sin(x) <= 0 {
				t.Fatalf("recorded %g", x)
			}
		})
		_, later := chain.Tune(100, 0.5, 1e-6, sampling.UniformStep)
		if !errors.Is(err, sampling.ErrInvalid) || !errors.Is(later, sampling.ErrInvalid) {
			t.Errorf("%s: got %v, then %v", how.name, err, later)
		}
	}
}

func TestAMoveWithNoWayBackIsRejected(t *testing.T) {
	flat := sampling.Density(func(float64) float64 { return 1 })
	for _, p := range []sampling.Proposal[float64]{sampling.UniformResample(0, 1), sampling.WrappedStep(1, 0, 1), sampling.Independent(sampling.Uniform(0, 1))} {
		chain := newChain(t, seeded(1), flat, p, sampling.At(1.5))
		check(t, chain.BurnIn(100))
		wantNear(t, "the state", chain.State(), 1.5, 0)
	}
}

func TestADivergentTrajectoryIsRejectedWithoutAnError(t *testing.T) {
	chain := newChain(t, seeded(1), bivariate, sampling.Hamiltonian(bivariateGradient, 50, 500), sampling.At([]float64{1, 2}))
	check(t, chain.BurnIn(10))
	if x := chain.State(); !slices.Equal(x, []float64{1, 2}) {
		t.Errorf("the chain moved to %v", x)
	}
}

func TestExpectedValuesShareOneWeight(t *testing.T) {
	halve := func(_ *rand.Rand, x, _ float64) (y, hastings float64) { return x / 2, math.Log(0.5) }
	chain := newChain(t, seeded(1), sampling.Density(math.Abs), halve, sampling.At(8.0))
	var got []float64
	check(t, chain.RunExpected(1, func(x, w float64) { got = append(got, x, w) }))
	if want := []float64{8, 0.75, 4, 0.25}; !floats.EqualApprox(got, want, 1e-15) {
		t.Errorf("recorded %v, want %v", got, want)
	}
}

func TestTheCallersStartIsNeverChanged(t *testing.T) {
	for name, proposal := range vectorProposals() {
		room := []float64{1, 2, 3, 4, 5, 6, 7}
		check(t, newChain(t, seeded(1), bivariate, proposal, sampling.At(room[:2])).BurnIn(100))
		if !slices.Equal(room, []float64{1, 2, 3, 4, 5, 6, 7}) {
			t.Errorf("%s left %v", name, room)
		}
	}
}

func wantNoAllocation[S any](t *testing.T, name string, chain *sampling.Chain[S], record func(S, float64)) {
	for _, how := range recordings[S]() {
		if n := testing.AllocsPerRun(10, func() { check(t, how.run(chain, 200, record)) }); n > 0 {
			t.Errorf("%s, %s: %g allocations in 200 steps", name, how.name, n)
		}
	}
}

func TestStepsDoNotAllocate(t *testing.T) {
	every := sampling.Mixture([]float64{1, 1, 1, 1, 1, 1}, sampling.UniformResample(0, 1), sampling.UniformStep(0.1),
		sampling.WrappedStep(0.1, 0, 1), sampling.GaussianStep(0.1), sampling.DiscreteStep(0.25), sampling.Independent(ramp))
	wantNoAllocation(t, "scalar", newChain(t, seeded(1), sampling.Density(parabola), every, sampling.At(0.9)), sampling.NewHistogram(0, 1, 50).Add)
	for name, proposal := range vectorProposals() {
		wantNoAllocation(t, name, newChain(t, seeded(1), bivariate, proposal, sampling.At([]float64{0, 0})), func([]float64, float64) {})
	}
}

// On the standard normal density, a Gaussian step σ is accepted at the rate (2/π) arctan(2/σ).
// The tolerances are over four standard deviations.
func TestTuneFindsTheRateFromAnyGuessAndFreezes(t *testing.T) {
	f := sampling.LogDensity(func(x float64) float64 { return -x * x / 2 })
	for _, rate := range []float64{0.23, 0.5} {
		for _, guess := range []float64{1e-8, 1, 1e8} {
			var made []float64
			family := func(sigma float64) sampling.Proposal[float64] {
				made = append(made, sigma)
				return sampling.GaussianStep(sigma)
			}
			chain := newChain(t, seeded(1), f, sampling.GaussianStep(1), sampling.At(0.0))
			sigma, err := chain.Tune(10_005, rate, guess, family)
			check(t, err)
			wantNear(t, "the rate after a burn-in", chain.AcceptanceRate(), 0, 0)
			exact := 2 / math.Pi * math.Atan(2/sigma)
			wantNear(t, fmt.Sprint("the rate from ", guess), exact, rate, 0.03)

			tuned := len(made)
			check(t, chain.Run(50_000, func(_, _ float64) {}))
			wantNear(t, "the measured rate", chain.AcceptanceRate(), exact, 0.012)
			if len(made) != tuned || made[tuned-1] != sigma {
				t.Error("the step is not frozen at the size returned")
			}
		}
	}
}

func TestTuneEndsWhereNoSizeGivesTheRate(t *testing.T) {
	flat := sampling.Density(func(float64) float64 { return 1 })
	size, err := newChain(t, seeded(1), flat, sampling.UniformStep(1), sampling.At(0.0)).Tune(100_000, 0.2, 1, sampling.UniformStep)
	if err != nil || math.IsInf(size, 0) {
		t.Errorf("got %g, %v", size, err)
	}
}

func TestImpossibleArgumentsPanicWithTheFunctionsName(t *testing.T) {
	step := sampling.UniformStep(1)
	for i, c := range []struct {
		name string
		call func()
	}{
		{"UniformResample", func() { sampling.UniformResample(1, 1) }},
		{"UniformStep", func() { sampling.UniformStep(0) }},
		{"WrappedStep", func() { sampling.WrappedStep(1, 2, 1) }},
		{"GaussianStep", func() { sampling.GaussianStep(math.NaN()) }},
		{"DiscreteStep", func() { sampling.DiscreteStep[int]() }},
		{"Mixture", func() { sampling.Mixture([]float64{1, 1}, step) }},
		{"Mixture", func() { sampling.Mixture([]float64{2, -1}, step, step) }},
		{"Mixture", func() { sampling.Mixture([]float64{0}, step) }},
		{"Langevin", func() { sampling.Langevin(bivariateGradient, -1) }},
		{"Hamiltonian", func() { sampling.Hamiltonian(bivariateGradient, 1, 0) }},
		{"Uniform", func() { sampling.Uniform(0, math.Inf(1)) }},
		{"Resampled", func() { sampling.Resampled(ramp, 0) }},
		{"NewHistogram", func() { sampling.NewHistogram(0, 1, 0) }},
		{"NRMSD", func() { sampling.NRMSD([]float64{1}, nil) }},
		{"Tune", func() { _, _ = new(sampling.Chain[float64]).Tune(10, 23, 1, sampling.UniformStep) }},
	} {
		func() {
			defer func() {
				if message := fmt.Sprint(recover()); !strings.HasPrefix(message, "sampling: "+c.name+" needs") {
					t.Errorf("case %d, %s: got %s", i, c.name, message)
				}
			}()
			c.call()
		}()
	}
}
