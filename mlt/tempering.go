package mlt

import (
	"math"

	"github.com/metrolight/metrolight/sampling"
)

// Tempering is replica exchange (Kitaoka, Kitamura and Kishino 2009). Beside the
// chain run some Replicas on ever flatter targets, which cross between the modes
// of f with ease. Replica k, counting from one, has the target
//
//	fₖ = clamp(f/scale, 2⁻¹², 1)^(2⁻ᵏ),
//
// where the scale is the greatest f at 16 uniform points. That is bounded, so each
// replica starts at an exact sample, found by rejection, and needs no burn-in.
// Starting them costs a chain at most 96 evaluations on average, for two replicas.
//
// Each step costs one evaluation: it moves the chain or one replica by the Mutation.
// A replica's point is then offered to the chain, in a step of the kind "exchange".
// The Mutation must be a simple one: see [Mutation].
type Tempering struct {
	Replicas int
	Mutation Mutation
}

// Mutate implements [Mutation].
func (m Tempering) Mutate(p *Proposal) { p.kernel, p.tempering = temperingKernel, m }

const (
	flatFloor    = 1.0 / 4096
	scaleSamples = 16
)

// ladder is a chain's replicas, the least flat first.
type ladder[T any] struct {
	replicas []*state[T]
	started  int // how many of them, since the chain itself started
	scale    float64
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

// temper moves the chain or a replica. Two targets f and g exchange their points x and y
// with the probability min(1, f(y)·g(x) / (f(x)·g(y))).
func (c *Chain[T]) temper(m Tempering) float64 {
	p, l, x := &c.proposal, &c.ladder, c.current
	k := int(p.Rand()*float64(m.Replicas+1)) - 1
	if k < 0 {
		return sampling.Acceptance(x.f, c.propose(c.proposed, x, m.Mutation))
	}
	c.startReplicas(m.Replicas)
	hot := &l.replicas[k]
	if c.propose(c.scratch, *hot, m.Mutation); p.Rand()*l.flattened(k, *hot) < l.flattened(k, c.scratch)*p.Hastings {
		*hot, c.scratch = c.scratch, *hot
	}
	if k > 0 {
		cooler := &l.replicas[k-1]
		if p.Rand()*l.flattened(k-1, *cooler)*l.flattened(k, *hot) < l.flattened(k-1, *hot)*l.flattened(k, *cooler) {
			*hot, *cooler = *cooler, *hot
		}
	}
	y := *hot
	c.proposed, *hot, c.partner = y, c.proposed, hot
	p.Kind, p.trial = "exchange", Trial{}
	return sampling.Acceptance(x.f*l.flattened(k, y), y.f*l.flattened(k, x))
}
