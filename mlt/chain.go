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

	// Tuner, if it is set, guides the mutation Adaptive.
	Tuner *Tuner

	sample                     Sample
	proposal                   Proposal
	current, proposed, scratch *state[T]
}

// state is a point at which the target has been evaluated.
type state[T any] struct {
	coordinates []Coordinate
	layout      *Layout
	value       T
	f           float64
	weight      float64 // accumulated and not yet recorded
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
	c.evaluate(c.current, nil, false)
	c.sample.start = nil
	return c.current.f
}

// Step proposes a point, and moves there or stays. The chain must have been started.
func (c *Chain[T]) Step() Outcome[T] {
	x, y := c.current, c.proposed
	a := sampling.Acceptance(x.f, c.propose(y, x, c.Mutation))
	if c.proposal.retry.Timid != nil {
		a = c.delay(a)
	}
	x.weight += 1 - a
	y.weight += a
	accepted := a > 0 && c.proposal.Rand() < a
	if accepted {
		c.current, c.proposed = y, x
	}
	c.record(c.proposed)
	return Outcome[T]{c.proposal.Kind, a, accepted, &x.value, &y.value, c.proposal.trial}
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

// propose mutates the state from, and evaluates the result into the state to.
// It returns f there, times the Hastings ratio.
func (c *Chain[T]) propose(to, from *state[T], m Mutation) float64 {
	p := &c.proposal
	p.Coordinates, p.Layout = append(p.Coordinates[:0], from.coordinates...), from.layout
	p.Hastings, p.Kind, p.tuner, p.trial, p.retry.Timid = 1, "small", c.Tuner, Trial{}, nil
	m.Mutate(p)
	_, adaptive := c.Mutation.(Adaptive)
	c.evaluate(to, p.Coordinates, adaptive && p.trial.isAnchored())
	p.Hastings *= c.sample.jacobian
	if p.trial.made && to.layout.Class != p.trial.class { // the reverse move has another probability
		p.Hastings *= c.Tuner.probability(to.layout.Class, p.trial.move) / c.Tuner.probability(p.trial.class, p.trial.move)
	}
	if f := to.f * p.Hastings; f > 0 {
		return f
	}
	return 0
}

func (c *Chain[T]) evaluate(s *state[T], proposed []Coordinate, anchored bool) {
	c.sample.reset(proposed, anchored)
	s.f, s.weight = c.Target(&c.sample, &s.value), 0
	if c.sample.outside || !isPositiveFinite(s.f) {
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
