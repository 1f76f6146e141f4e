package mlt

import (
	"errors"

	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/sampling"
)

// Bootstrap gathers independent candidates, each with its weight f/p, and
// resamples starting points from them. The mean weight of the candidates
// estimates ∫f. If every start carries that mean, it is distributed as f in
// expectation, and so is every later point of its chain: there is no start-up
// bias (Veach 1997, section 11.3.1).
//
// C is whatever the caller needs to find the point again. The zero value is empty.
type Bootstrap[C any] struct {
	candidates []C
	weights    []float64
	total      float64
	picks      []int
}

// Offer adds a candidate. One whose weight is not positive and finite is not kept.
func (b *Bootstrap[C]) Offer(candidate C, weight float64) {
	if isPositiveFinite(weight) {
		b.candidates, b.weights = append(b.candidates, candidate), append(b.weights, weight)
		b.total += weight
	}
}

// Total returns the sum of the weights.
func (b *Bootstrap[C]) Total() float64 { return b.total }

// Resample returns n starts, or none if there is no candidate. They are evenly
// spaced in weight from the uniform number u, in the order of offering, so
// candidates that were offered together get their share to within one start.
func (b *Bootstrap[C]) Resample(n int, u float64) []C {
	if b.total == 0 {
		return nil
	}
	b.picks = append(b.picks[:0], make([]int, n)...)
	sampling.Resample(b.picks, b.weights, u)
	starts := make([]C, n)
	for i, pick := range b.picks {
		starts[i] = b.candidates[pick]
	}
	return starts
}

// Reset empties b and keeps its memory.
func (b *Bootstrap[C]) Reset() { b.candidates, b.weights, b.total = b.candidates[:0], b.weights[:0], 0 }

// ErrNoStart says that a bootstrap found nowhere for a chain to start.
var ErrNoStart = errors.New("mlt: the target is zero, negative or NaN at every candidate")

// Starts bootstraps from a number of uniform candidates. It returns a start for
// each of a number of chains, and the estimate of ∫f that each of them carries.
func Starts[T any](target Target[T], candidates, chains int, seed uint64) (starts []Point, integral float64, err error) {
	var bootstrap Bootstrap[Point]
	probe := Chain[T]{Target: target}
	random := rng.Stream(rng.Hash(seed, 0))
	for range candidates {
		point := RandomPoint(random.Uint64())
		bootstrap.Offer(point, probe.Start(point, 0))
	}
	if bootstrap.Total() == 0 {
		return nil, 0, ErrNoStart
	}
	return bootstrap.Resample(chains, random.Float64()), bootstrap.Total() / float64(candidates), nil
}
