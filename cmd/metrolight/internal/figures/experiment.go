package figures

import (
	"context"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/floats"

	"github.com/metrolight/metrolight/sampling"
)

// An experiment is all that a figure is computed with.
type experiment struct {
	ctx     context.Context
	heading string
	seed    uint64
	rng     *rand.Rand // the first stream of the seed
	sizes

	// These are for the figures in one dimension.
	Changes
	target density
}

// sizes says how large an experiment is. It has no use for any that is zero.
type sizes struct{ steps, buckets, runs int }

// parallel calls run n times, on all cores, and returns the results in order.
// Each call has its own random stream, so the results do not depend on scheduling.
func parallel[T any](l experiment, n int, run func(i int, rng *rand.Rand) (T, error)) ([]T, error) {
	results, seed := make([]T, n), l.rng.Uint64()
	group, ctx := errgroup.WithContext(l.ctx)
	workers := runtime.GOMAXPROCS(0)
	for first := range workers {
		group.Go(func() (err error) {
			for i := first; i < n && err == nil; i += workers {
				if err = ctx.Err(); err == nil {
					results[i], err = run(i, stream(seed, uint64(i)))
				}
			}
			return err
		})
	}
	return results, group.Wait()
}

// stream returns the random source that belongs to a seed and an index.
func stream(seed, index uint64) *rand.Rand {
	mixer := rand.NewPCG(seed, index)
	return rand.New(rand.NewPCG(mixer.Uint64(), mixer.Uint64()))
}

// logSpacedSteps returns about n step counts from first to last, evenly spaced on a logarithmic axis.
func logSpacedSteps(first, last, n int) []int {
	spaced := floats.LogSpan(make([]float64, n), float64(max(min(first, last/10), 1)), float64(last))
	return slices.Compact(mapSlice(spaced, func(x float64) int { return int(math.Round(x)) }))
}

// traceOf runs a chain, and returns a value of each state in turn.
func traceOf[S any](chain *sampling.Chain[S], steps int, value func(S) float64) ([]float64, error) {
	trace := make([]float64, 0, steps)
	err := chain.Run(steps, func(x S, _ float64) { trace = append(trace, value(x)) })
	return trace, err
}

// pathOf runs a chain over vectors, and returns the trace of each coordinate, with the start first.
func pathOf(chain *sampling.Chain[[]float64], steps int) ([][]float64, error) {
	path := mapSlice(chain.State(), func(x float64) []float64 { return append(make([]float64, 0, steps+1), x) })
	err := chain.Run(steps, func(x []float64, _ float64) {
		for i := range x {
			path[i] = append(path[i], x[i])
		}
	})
	return path, err
}
