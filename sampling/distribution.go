package sampling

import (
	"math"
	"math/rand/v2"
)

// A Distribution can be drawn from directly. It gives a chain its start
// ([Weighted], [Resampled]) or its proposals ([Independent]).
type Distribution[S any] struct {
	// Draw returns a sample. It may reuse the storage of spare, as a [Proposal] may.
	Draw func(rng *rand.Rand, spare S) S
	// LogDensity returns the logarithm of the normalised density of Draw.
	LogDensity func(x S) float64
}

// Uniform returns the uniform distribution on [lo, hi). It panics unless lo < hi.
func Uniform(lo, hi float64) Distribution[float64] {
	require(positive(hi-lo), "Uniform needs lo < hi")
	inside := -math.Log(hi - lo)
	return Distribution[float64]{
		Draw: func(rng *rand.Rand, _ float64) float64 { return lo + (hi-lo)*rng.Float64() },
		LogDensity: func(x float64) float64 {
			if x < lo || x > hi {
				return math.Inf(-1)
			}
			return inside
		},
	}
}
