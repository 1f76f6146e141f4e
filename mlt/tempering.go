package mlt

import (
	"math"

	"github.com/metrolight/metrolight/sampling"
)

// Tempering is replica exchange (Kitaoka, Kitamura and Kishino 2009). Beside the
// chain run some Replicas on ever flatter targets, which cross between the modes
// of f with ease. Replica k, counting from one, has the target
//
//	fₖ = clamp(f/scale, 2⁻¹⁶, 1)^(2⁻ᵏ),
//
// where the scale is the greatest f at 16 uniform points. That is bounded, so each
// replica starts at an exact sample, found by rejection, and needs no burn-in.
// That costs a chain some 300 evaluations if f is zero nearly everywhere, and fewer otherwise.
//
// Half of the steps move the chain by the Mutation. The others, of the kind "exchange", move
// every replica by it, the flattest first, and offer each one's point to the next and at last to the chain.
// The Mutation must be a simple one: see [Mutation].
type Tempering struct {
	Replicas int
	Mutation Mutation
}

// Mutate implements [Mutation].
func (m Tempering) Mutate(p *Proposal) { p.kernel, p.tempering = temperingKernel, m }

const (
	flatFloor    = 1.0 / (1 << 16)
	scaleSamples = 16
)

// ladder is a chain's replicas, the least flat first.
type ladder[T any] struct {
	replicas []*state[T]
	started  int // how many of them, since the chain itself started
	scale    float64

	exchanging bool // the first replica's point is the chain's proposal
}

// flattened returns the target of replicas[k] at a state.
func (l *ladder[T]) flattened(k int, s *state[T]) float64 {
	f := flatFloor
	switch {
	case s.outside:
		return 0
	case s.f > 0:
		f = min(max(s.f/l.scale, flatFloor), 1)
	}
	for range k + 1 {
		f = math.Sqrt(f)
	}
	return f
}

// startReplicas makes sure that n replicas are running. Nothing here may depend on the chain's own point.
func (c *Chain[T]) startReplicas(n int) {
	l := &c.ladder
	if l.started == 0 {
		l.scale = 0
		for range scaleSamples {
			c.evaluate(c.scratch, nil, noRequest)
			l.scale = max(l.scale, c.scratch.f)
		}
	}
	for ; l.started < n; l.started++ {
		if l.started == len(l.replicas) {
			l.replicas = append(l.replicas, new(state[T]))
		}
		for s, accepted := l.replicas[l.started], false; !accepted; {
			c.evaluate(s, nil, noRequest)
			accepted = c.proposal.Rand() < l.flattened(l.started, s)
		}
	}
}

// temper moves the chain or its replicas. Two targets f and g exchange their points x and y
// with the probability min(1, f(y)·g(x) / (f(x)·g(y))).
func (c *Chain[T]) temper(m Tempering) float64 {
	p, l, x := &c.proposal, &c.ladder, c.current
	if m.Replicas < 1 || p.Rand() < 0.5 {
		return sampling.Acceptance(x.f, c.propose(c.proposed, x, m.Mutation))
	}
	c.startReplicas(m.Replicas)
	for k := m.Replicas - 1; k >= 0; k-- {
		r := l.replicas[k:]
		if c.propose(c.scratch, r[0], m.Mutation); p.Rand()*l.flattened(k, r[0]) < l.flattened(k, c.scratch)*p.Hastings {
			r[0], c.scratch = c.scratch, r[0]
		}
		if k+1 < m.Replicas && p.Rand()*l.flattened(k, r[0])*l.flattened(k+1, r[1]) < l.flattened(k, r[1])*l.flattened(k+1, r[0]) {
			r[0], r[1] = r[1], r[0]
		}
	}
	y := l.replicas[0]
	c.proposed, l.replicas[0], l.exchanging = y, c.proposed, true
	p.Kind, p.trial = "exchange", Trial{}
	return sampling.Acceptance(x.f*l.flattened(0, y), y.f*l.flattened(0, x))
}
