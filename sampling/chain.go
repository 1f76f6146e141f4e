package sampling

import (
	"math"
	"math/rand/v2"
)

// A Chain is a Metropolis–Hastings Markov chain over states of type S. It is
// not safe for concurrent use: give each goroutine its own chain and its own
// random source.
//
// The chain never moves to a state where the target is negative, NaN or
// infinite. Once it has been offered one, every method that takes steps
// returns an error that wraps [ErrInvalid].
type Chain[S any] struct {
	rng      *rand.Rand
	target   Target[S]
	proposal Proposal[S]
	weight   float64

	x, y   S       // the current state and the proposed one
	fx, fy float64 // what the target gave for them
	moved  bool    // x is no longer the start

	steps, accepted int
	err             error
}

// New returns a chain that samples the target by moves from the proposal, and
// takes all its random numbers from rng. If the target is no use at the start,
// the error wraps [ErrZero] or [ErrInvalid].
func New[S any](rng *rand.Rand, target Target[S], proposal Proposal[S], start Start[S]) (*Chain[S], error) {
	x, weight, err := start.choose(rng, target)
	if err != nil {
		return nil, err
	}
	return &Chain[S]{rng: rng, target: target, proposal: proposal, weight: weight, x: x, fx: target.eval(x)}, nil
}

// Run takes a number of steps, and after each calls record with the current
// state and the chain's weight. A rejected step records the same state again.
// If states are slices, record must copy any that it keeps.
func (c *Chain[S]) Run(steps int, record func(x S, weight float64)) error {
	for range steps {
		hastings := c.mutate()
		a := c.accept(hastings)
		if c.rng.Float64() < a {
			c.move()
		}
		record(c.x, c.weight)
	}
	return c.err
}

// RunExpected is like [Chain.Run], but shares the weight of each step between
// the current and the proposed state, by the chance that each has of coming
// next. The sums converge to the same values, and rejected proposals now tell
// of the places where the target is low (Veach 1997, section 11.5). A state
// whose share is zero is not recorded.
func (c *Chain[S]) RunExpected(steps int, record func(x S, weight float64)) error {
	for range steps {
		hastings := c.mutate()
		a := c.accept(hastings)
		if a < 1 {
			record(c.x, (1-a)*c.weight)
		}
		if a > 0 {
			record(c.y, a*c.weight)
		}
		if c.rng.Float64() < a {
			c.move()
		}
	}
	return c.err
}

// mutate proposes a state y, and returns the logarithm of its Hastings ratio.
func (c *Chain[S]) mutate() (hastings float64) {
	c.steps++
	c.y, hastings = c.proposal(c.rng, c.x, c.y)
	return hastings
}

// accept returns the probability of moving from x to y,
//
//	a = min(1, f(y) q(y→x) / (f(x) q(x→y)))    (Hastings 1970).
func (c *Chain[S]) accept(hastings float64) float64 {
	if !(hastings >= -math.MaxFloat64) {
		return 0 // There is no way back, or a trajectory has diverged.
	}
	c.fy = c.target.eval(c.y)
	switch {
	case !c.target.valid(c.fy):
		if c.err == nil {
			c.err = invalid(c.y, c.fy)
		}
		return 0
	case c.target.isLog:
		return Acceptance(1, math.Exp(c.fy-c.fx+hastings))
	case hastings != 0:
		return Acceptance(c.fx, c.fy*math.Exp(hastings))
	}
	return Acceptance(c.fx, c.fy)
}

// move makes y the current state, and keeps the storage of x for the next proposal.
func (c *Chain[S]) move() {
	c.accepted++
	c.x, c.y, c.fx = c.y, c.x, c.fy
	if !c.moved {
		var none S
		c.y, c.moved = none, true // The start is the caller's, and is never overwritten.
	}
}

// Integrate takes a number of steps and returns the mean of g over them, by
// expected values, times the chain's weight. From a [Weighted] or [Resampled]
// start, whose weight estimates ∫f, that is an unbiased estimate of
//
//	∫f·g = (mean of g) × ∫f.
//
// From a start [At] a given state the weight is 1, and it is just the mean of g.
func (c *Chain[S]) Integrate(steps int, g func(x S) float64) (float64, error) {
	var sum float64
	err := c.RunExpected(steps, func(x S, weight float64) { sum += weight * g(x) })
	return sum / float64(steps), err
}

// State returns the current state. If it is a slice, it is valid until the
// next step and must not be changed.
func (c *Chain[S]) State() S { return c.x }

// Weight returns the weight that each step carries, which the [Start] chose.
func (c *Chain[S]) Weight() float64 { return c.weight }

// AcceptanceRate returns the fraction of proposals accepted, not counting any
// up to the end of [Chain.BurnIn] or [Chain.Tune]. It is 0 if there were none.
func (c *Chain[S]) AcceptanceRate() float64 {
	return float64(c.accepted) / float64(max(c.steps, 1))
}
