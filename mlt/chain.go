package mlt

import (
	"math"
	"math/rand/v2"

	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/sampling"
)

// Target is the function f that a chain samples. It returns f(u), and where that
// is positive it writes to value what is to be recorded about the point. Both
// must depend only on the coordinates that it reads. A result that is negative,
// infinite or NaN counts as zero.
type Target[T any] func(u *Sample, value *T) float64

// Chain is a Metropolis chain that records expected values: each step shares a
// weight of one between the proposed point and the current one, by the
// probability of acceptance. Its steps allocate nothing, and it can be started
// again and again. It must not be copied, or used by two goroutines at once.
type Chain[T any] struct {
	Target   Target[T]
	Mutation Mutation

	// Record receives the weight that a point has accumulated, once, when the chain
	// is done with it. It must not keep the pointer. It may be nil.
	Record func(value *T, weight float64)

	// Tuner, if it is set, guides the mutations Adaptive and Langevin.
	Tuner *Tuner

	sample                     Sample
	proposal                   Proposal
	current, proposed, scratch *state[T]

	stale  bool // the current point may not be the last that was evaluated before it was accepted
	ladder ladder[T]
}

// state is a point at which the target has been evaluated.
type state[T any] struct {
	coordinates []Coordinate
	layout      *Layout
	value       T
	f           float64
	weight      float64 // accumulated and not yet recorded
	outside     bool    // the unit cube
	gradient    gradient
}

// Outcome describes one step of a chain. Its pointers are good until the next.
type Outcome[T any] struct {
	Kind       string  // of the proposal; of the second one, if it was Delayed
	Acceptance float64 // the probability with which it was accepted
	Accepted   bool
	From, To   *T // the values before the step and as proposed; To means nothing if Acceptance is zero
	Trial      Trial
}

// Start puts the chain at a point and returns f there. The seed decides every
// random choice from here on. Weight that was not flushed is dropped.
func (c *Chain[T]) Start(at Point, seed uint64) float64 {
	if c.current == nil {
		c.current, c.proposed, c.scratch = new(state[T]), new(state[T]), new(state[T])
		c.proposal.random, c.proposal.normal = &c.sample.random, rand.New(&c.sample.random)
	}
	c.sample.random = rng.Stream(rng.Hash(seed, math.MaxUint64)) // apart from RandomPoint(seed)
	c.sample.start = at
	c.evaluate(c.current, nil, noRequest)
	c.sample.start, c.stale, c.ladder.started = nil, false, 0
	return c.current.f
}

// Step proposes a point, and moves there or stays. The chain must have been started.
func (c *Chain[T]) Step() Outcome[T] {
	c.mutate(c.current, c.Mutation)
	simple := c.proposal.kernel == simpleKernel
	a := c.acceptance()
	x, y := c.current, c.proposed
	x.weight += 1 - a
	y.weight += a
	accepted := a > 0 && c.proposal.Rand() < a
	if accepted {
		c.current, c.proposed, c.stale = y, x, !simple
	}
	c.record(c.proposed)
	if l := &c.ladder; l.exchanging { // the replica takes the point that the chain did not keep
		c.proposed, l.replicas[0], l.exchanging = l.replicas[0], c.proposed, false
	}
	return Outcome[T]{c.proposal.Kind, a, accepted, &x.value, &y.value, c.proposal.trial}
}

// acceptance evaluates the step's proposal, and returns the probability of accepting it.
func (c *Chain[T]) acceptance() float64 {
	p := &c.proposal
	switch p.kernel {
	case delayedKernel:
		return c.delay(p.delayed)
	case multipleTryKernel:
		return c.tryMany(p.multipleTry)
	case temperingKernel:
		return c.temper(p.tempering)
	case langevinKernel:
		return c.drift(p.langevin)
	}
	if _, alone := c.Mutation.(Adaptive); p.trial.made && !alone {
		p.request = noRequest
	}
	if p.request != noRequest && c.stale {
		c.evaluate(c.scratch, c.current.coordinates, currentRequest)
		c.stale = false
	}
	return sampling.Acceptance(c.current.f, c.evaluateProposal(c.proposed, p.request))
}

// Flush records the weight that the current point has accumulated so far.
func (c *Chain[T]) Flush() { c.record(c.current) }

// Run takes some steps, flushes, and returns their statistics.
func (c *Chain[T]) Run(steps int) Stats {
	var stats Stats
	for range steps {
		outcome := c.Step()
		stats.Add(Tally{Kind: outcome.Kind, Proposed: 1, Accepted: outcome.Acceptance})
	}
	c.Flush()
	return stats
}

// mutate makes the proposal a mutation of a state.
func (c *Chain[T]) mutate(from *state[T], m Mutation) {
	p := &c.proposal
	p.Coordinates, p.Layout = append(p.Coordinates[:0], from.coordinates...), from.layout
	p.Hastings, p.Kind, p.tuner, p.trial, p.request, p.kernel = 1, "small", c.Tuner, Trial{}, noRequest, simpleKernel
	m.Mutate(p)
}

// propose is mutate and evaluateProposal, for a part of a compound mutation.
func (c *Chain[T]) propose(to, from *state[T], m Mutation) float64 {
	c.mutate(from, m)
	return c.evaluateProposal(to, noRequest)
}

// evaluateProposal puts the proposal in a state, and returns f there times the Hastings ratio.
func (c *Chain[T]) evaluateProposal(to *state[T], r request) float64 {
	p := &c.proposal
	c.evaluate(to, p.Coordinates, r)
	p.Hastings *= c.sample.jacobian
	if p.trial.made && to.layout.Class != p.trial.class { // the reverse move has another probability
		p.Hastings *= c.Tuner.probability(to.layout.Class, p.trial.move) / c.Tuner.probability(p.trial.class, p.trial.move)
	}
	if f := to.f * p.Hastings; f > 0 {
		return f
	}
	return 0
}

func (c *Chain[T]) evaluate(s *state[T], proposed []Coordinate, r request) {
	c.sample.reset(proposed, r)
	s.f, s.weight, s.gradient.known = c.Target(&c.sample, &s.value), 0, false
	if s.outside = c.sample.outside; s.outside || !isPositiveFinite(s.f) {
		s.f = 0
	}
	s.coordinates, s.layout, c.sample.read = c.sample.read, c.sample.layout, s.coordinates
}

func (c *Chain[T]) record(s *state[T]) {
	if s.weight > 0 && s.f > 0 && c.Record != nil {
		c.Record(&s.value, s.weight)
	}
	s.weight = 0
}

// isPositiveFinite reports whether f is positive and finite.
func isPositiveFinite(f float64) bool { return f > 0 && f <= math.MaxFloat64 }
