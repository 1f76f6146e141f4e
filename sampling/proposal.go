package sampling

import (
	"math"
	"math/rand/v2"
	"slices"
)

// A Proposal, or mutation, draws a state y to follow x with some density
// q(x→y). With y it returns the logarithm of the Hastings ratio,
//
//	hastings = log q(y→x) − log q(x→y),
//
// which is 0 if the proposal is symmetric. A move with hastings = −∞ or NaN is
// rejected, and one with +∞ is accepted unless the target is zero at y.
//
// A proposal must not change x, and y must share no storage with x. To save an
// allocation it may build y in spare, which is a state that the chain has done
// with, or the zero value: y = append(spare[:0], x...). Proposals for numbers
// and other plain values ignore spare.
//
// The proposals of this package hold no state, so chains may share them.
type Proposal[S any] func(rng *rand.Rand, x, spare S) (y S, hastings float64)

// The uniform proposals are marked noinline because the compiler, having copied
// a closure into its caller, no longer inlines the calls within it.

// UniformResample proposes a uniform draw from [lo, hi), whatever x is: the
// textbook's mutate₁, and a renderer's large step. It panics unless lo < hi.
//
//go:noinline
func UniformResample(lo, hi float64) Proposal[float64] {
	require(positive(hi-lo), "UniformResample needs lo < hi")
	return func(rng *rand.Rand, x, _ float64) (y, hastings float64) {
		return lo + (hi-lo)*rng.Float64(), boundedHastings(x, lo, hi)
	}
}

// UniformStep proposes a uniform draw from x ± radius. The textbook's mutate₂
// is UniformStep(0.05). It panics unless the radius is positive.
//
//go:noinline
func UniformStep(radius float64) Proposal[float64] {
	require(positive(radius), "UniformStep needs a positive radius")
	return func(rng *rand.Rand, x, _ float64) (y, hastings float64) {
		return x + radius*(2*rng.Float64()-1), 0
	}
}

// WrappedStep is [UniformStep] on [lo, hi) with the two ends joined in a
// circle. It panics unless the radius is positive and lo < hi.
//
//go:noinline
func WrappedStep(radius, lo, hi float64) Proposal[float64] {
	require(positive(radius) && positive(hi-lo), "WrappedStep needs a positive radius and lo < hi")
	return func(rng *rand.Rand, x, _ float64) (y, hastings float64) {
		y = x + radius*(2*rng.Float64()-1)
		if y < lo || y >= hi {
			y -= (hi - lo) * math.Floor((y-lo)/(hi-lo))
			if y < lo || y >= hi { // rounded to just outside
				y = lo
			}
		}
		return y, boundedHastings(x, lo, hi)
	}
}

// boundedHastings returns the log Hastings ratio of a proposal that is symmetric on
// [lo, hi] and never leaves it, so that it could not return to an x outside.
func boundedHastings(x, lo, hi float64) float64 {
	if x < lo || x > hi {
		return math.Inf(-1)
	}
	return 0
}

// GaussianStep proposes a normal draw of mean x and standard deviation sigma.
// It panics unless sigma is positive.
func GaussianStep(sigma float64) Proposal[float64] {
	require(positive(sigma), "GaussianStep needs a positive sigma")
	return func(rng *rand.Rand, x, _ float64) (y, hastings float64) {
		return x + sigma*rng.NormFloat64(), 0
	}
}

// DiscreteStep proposes x plus or minus one of the sizes, all with the same
// probability: DiscreteStep(1, 2) steps by −2, −1, 1 or 2. It panics if there
// are no sizes.
func DiscreteStep[N ~int | ~int32 | ~int64 | ~float32 | ~float64](sizes ...N) Proposal[N] {
	require(len(sizes) > 0, "DiscreteStep needs at least one size")
	var steps []N
	for _, size := range sizes {
		steps = append(steps, -size, size)
	}
	return func(rng *rand.Rand, x, _ N) (y N, hastings float64) {
		return x + steps[rng.IntN(len(steps))], 0
	}
}

// Independent proposes a draw from p, whatever x is. It works well if p is
// like the target and has tails that are no lighter.
func Independent[S any](p Distribution[S]) Proposal[S] {
	return func(rng *rand.Rand, x, spare S) (y S, hastings float64) {
		y = p.Draw(rng, spare)
		return y, p.LogDensity(x) - p.LogDensity(y)
	}
}

// Mixture picks one of the proposals at each step, in proportion to its
// weight. Each keeps the target's distribution by itself, so the mixture does
// too (Tierney 1994). Mixture panics unless there is one weight for each
// proposal, none is negative and some are positive.
func Mixture[S any](weights []float64, proposals ...Proposal[S]) Proposal[S] {
	require(len(weights) == len(proposals), "Mixture needs one weight for each proposal")
	choice, ok := newChoice(weights)
	require(ok, "Mixture needs weights that are finite, not negative and not all zero")
	proposals = slices.Clone(proposals)
	return func(rng *rand.Rand, x, spare S) (y S, hastings float64) {
		return proposals[choice.pick(rng.Float64())](rng, x, spare)
	}
}

// A choice is a cumulative distribution over a few indices. Its last entry is exactly 1.
type choice []float64

// newChoice returns the choice in proportion to weights, if they allow one.
func newChoice(weights []float64) (c choice, ok bool) {
	total := 0.0
	for _, w := range weights {
		if w < 0 {
			return nil, false
		}
		total += w
		c = append(c, total)
	}
	for i := range c {
		c[i] /= total
	}
	return c, positive(total)
}

// pick returns the index that a uniform u in [0, 1) chooses.
func (c choice) pick(u float64) int {
	i := 0
	for c[i] <= u {
		i++
	}
	return i
}
