package hashgrid

import (
	"sync/atomic"

	"github.com/metrolight/metrolight/internal/system/parallel"
)

// Shares gives each ball a weight, which sits at its centre, and returns the share that each has of all the weight inside it.
// If points are looked up where the weight is, a ball with a small share is found often for little.
func (g *Grid) Shares(weight func(ball int) float32, threads int) []float32 {
	// The sums are in fixed point, so that their order does not matter.
	weights, most := make([]float32, len(g.balls)), float32(1e-30)
	for i := range weights {
		weights[i] = weight(i)
		most = max(most, weights[i])
	}
	const ballsPerTask, unit = 128, 1 << 32
	inside := make([]atomic.Int64, len(g.balls))
	parallel.ForRuns(len(g.balls), ballsPerTask, threads, func(_, from, to int) {
		var holding []uint32
		for i := from; i < to; i++ {
			holding, _ = g.Holding(holding[:0], g.balls[i].Centre)
			for _, k := range holding {
				inside[k].Add(int64(weights[i] / most * unit))
			}
		}
	})
	for i := range weights {
		weights[i] = weights[i] / most * unit / float32(inside[i].Load()+1)
	}
	return weights
}
