package sampling

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
)

// A Start chooses a chain's first state, and the weight of all its samples.
// [At], [Weighted] and [Resampled] make one.
type Start[S any] struct {
	choose func(*rand.Rand, Target[S]) (x S, weight float64, err error)
}

// At starts at x, with weight 1. The first samples are biased toward x: skip
// them with [Chain.BurnIn] or [Chain.Tune]. The chain never changes x, so many
// chains may start at one slice.
func At[S any](x S) Start[S] {
	return Start[S]{func(_ *rand.Rand, target Target[S]) (S, float64, error) {
		v := target.eval(x)
		switch {
		case !target.valid(v):
			return x, 0, invalid(x, v)
		case math.IsInf(target.log(v), -1):
			return x, 0, fmt.Errorf("sampling: %w at the start, %v", ErrZero, x)
		}
		return x, 1, nil
	}}
}

// Weighted starts at one draw X₀ from p, with weight f(X₀)/p(X₀). The weighted
// samples have no start-up bias from the first step on, provided that p is
// positive wherever f is (Veach 1997, section 11.3.1). A draw where f is zero
// gives [ErrZero]: in a mean over many chains, count that chain as zero.
func Weighted[S any](p Distribution[S]) Start[S] {
	return Resampled(p, 1)
}

// Resampled draws n candidates from p, weights each by f/p, and starts at one
// that is picked in proportion to its weight. The chain carries the mean
// weight, which estimates ∫f. It is as unbiased as [Weighted], and its weight
// varies n times less. Resampled panics if n is less than 1.
func Resampled[S any](p Distribution[S], n int) Start[S] {
	require(n >= 1, "Resampled needs at least one candidate")
	return Start[S]{func(rng *rand.Rand, target Target[S]) (none S, _ float64, _ error) {
		candidates, logWeights := make([]S, n), make([]float64, n)
		for i := range n {
			x := p.Draw(rng, none)
			v, logP := target.eval(x), p.LogDensity(x)
			if !target.valid(v) {
				return none, 0, invalid(x, v)
			}
			if math.IsNaN(logP) || math.IsInf(logP, 0) {
				return none, 0, fmt.Errorf("sampling: the distribution drew %v, where its log density is %g", x, logP)
			}
			candidates[i], logWeights[i] = x, target.log(v)-logP
		}
		i, mean, err := resampleLogs(logWeights, rng.Float64())
		return candidates[i], mean, err
	}}
}

// resampleLogs picks one index by weights that are given as logarithms, which
// it overwrites, and returns it with the mean weight.
func resampleLogs(weights []float64, u float64) (index int, mean float64, err error) {
	top := slices.Max(weights)
	if math.IsInf(top, -1) {
		return 0, 0, fmt.Errorf("sampling: %w at every start (%d tried)", ErrZero, len(weights))
	}
	for i, w := range weights {
		weights[i] = math.Exp(w - top)
	}
	var pick [1]int
	mean = Resample(pick[:], weights, u) * math.Exp(top)
	if !positive(mean) {
		return 0, 0, fmt.Errorf("sampling: a start's weight of exp(%.0f) does not fit a float64: add %.0f to the log density", top, -top)
	}
	return pick[0], mean, nil
}
