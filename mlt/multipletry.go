package mlt

import (
	"math"

	"github.com/metrolight/metrolight/sampling"
)

// MultipleTry draws several proposals from a Mutation and picks among them (Liu,
// Liang and Wong 2000), so that longer steps are accepted. A step costs up to
// 2·Tries − 1 evaluations, and counts as the kind "multiple-try".
//
// The Mutation must be a simple one: see [Mutation].
type MultipleTry struct {
	Tries    int
	Mutation Mutation
}

// Mutate implements [Mutation].
func (m MultipleTry) Mutate(p *Proposal) { p.kernel, p.multipleTry = multipleTryKernel, m }

// tryMany picks one proposal y of the k tries yᵢ from x, in proportion to their weights, and
// draws k − 1 reference points xᵢ from y. It returns the probability of acceptance,
//
//	min(1, Σ w(yᵢ) / (w(x) + Σ w(xᵢ))).
//
// A point's weight w is f times the root of the Hastings ratio of the move to it.
func (c *Chain[T]) tryMany(m MultipleTry) float64 {
	p, x := &c.proposal, c.current
	try := func(from *state[T]) (weight float64) {
		if c.propose(c.scratch, from, m.Mutation) == 0 {
			return 0
		}
		return c.scratch.f * math.Sqrt(p.Hastings)
	}
	var forward, backward float64
	for range m.Tries {
		weight := try(x)
		if forward += weight; p.Rand()*forward < weight {
			c.proposed, c.scratch, backward = c.scratch, c.proposed, x.f/math.Sqrt(p.Hastings)
		}
	}
	for i := 1; i < m.Tries && forward > 0; i++ {
		backward += try(c.proposed)
	}
	p.Kind, p.trial = "multiple-try", Trial{}
	return sampling.Acceptance(backward, forward)
}
