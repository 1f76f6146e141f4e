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

	points  [2]point[S] // the current one and the proposed one
	current int         // which is which, in its lowest bit

	steps, accepted int
	err             error
}

// A point is a state with what the target gave for it.
type point[S any] struct {
	state S
	f     float64
	spare S // storage that a proposal may reuse: never the start, which is the caller's
}

// New returns a chain that samples the target by moves from the proposal, and
// takes all its random numbers from rng. If the target is no use at the start,
// the error wraps [ErrZero] or [ErrInvalid].
func New[S any](rng *rand.Rand, target Target[S], proposal Proposal[S], start Start[S]) (*Chain[S], error) {
	x, weight, err := start.choose(rng, target)
	if err != nil {
		return nil, err
	}
	c := &Chain[S]{rng: rng, target: target, proposal: proposal, weight: weight}
	c.points[0] = point[S]{state: x, f: target.eval(x)}
	return c, nil
}

// Run takes a number of steps, and after each calls record with the current
// state and the chain's weight. A rejected step records the same state again.
// If states are slices, record must copy any that it keeps.
func (c *Chain[S]) Run(steps int, record func(x S, weight float64)) error {
	for range steps {
		x, u := c.State(), c.rng.Float64()
		y, hastings := c.mutate(x)
		a := c.accept(y, hastings)
		c.moveIf(u < a)
		record(c.State(), c.weight)
	}
	return c.err
}

// RunExpected is like [Chain.Run], but shares the weight of each step between
// the current and the proposed state, by the chance that each has of coming
// next. The sums converge to the same values, and rejected proposals now tell
// of the places where the target is low (Veach 1997, section 11.5). A proposal
// that has no chance is not recorded, so record sees only states where f > 0.
func (c *Chain[S]) RunExpected(steps int, record func(x S, weight float64)) error {
	for range steps {
		x, u := c.State(), c.rng.Float64()
		y, hastings := c.mutate(x)
		a := c.accept(y, hastings)
		c.moveIf(u < a)
		record(x, (1-a)*c.weight)
		if a > 0 {
			record(y, a*c.weight)
		}
	}
	return c.err
}

// mutate proposes a state to follow x, with the logarithm of its Hastings ratio.
func (c *Chain[S]) mutate(x S) (y S, hastings float64) {
	return c.proposal(c.rng, x, c.points[^c.current&1].spare)
}

// accept makes y the proposed point, and returns the probability of moving there from x,
//
//	a = min(1, f(y) q(y→x) / (f(x) q(x→y)))    (Hastings 1970).
func (c *Chain[S]) accept(y S, hastings float64) float64 {
	if !(hastings >= -math.MaxFloat64) {
		return 0 // There is no way back, or a trajectory has diverged.
	}
	fy := c.target.eval(y)
	fx := c.points[c.current&1].f
	c.points[^c.current&1] = point[S]{state: y, f: fy, spare: y}
	switch {
	case !c.target.valid(fy):
		if c.err == nil {
			c.err = invalid(y, fy)
		}
		return 0
	case c.target.isLog:
		return Acceptance(1, math.Exp(fy-fx+hastings))
	case hastings != 0:
		return Acceptance(fx, fy*math.Exp(hastings))
	}
	return Acceptance(fx, fy)
}

// moveIf counts a step, and makes the proposed point current if it was accepted.
// It compiles without a branch, which the processor could not predict.
func (c *Chain[S]) moveIf(accepted bool) {
	moves := 0
	if accepted {
		moves = 1
	}
	c.current ^= moves
	c.accepted += moves
	c.steps++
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
func (c *Chain[S]) State() S { return c.points[c.current&1].state }

// Weight returns the weight that each step carries, which the [Start] chose.
func (c *Chain[S]) Weight() float64 { return c.weight }

// AcceptanceRate returns the fraction of proposals accepted, not counting any
// up to the end of [Chain.BurnIn] or [Chain.Tune]. It is 0 if there were none.
func (c *Chain[S]) AcceptanceRate() float64 {
	return float64(c.accepted) / float64(max(c.steps, 1))
}
