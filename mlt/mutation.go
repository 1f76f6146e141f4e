package mlt

import (
	"math"
	"math/rand/v2"

	"github.com/metrolight/metrolight/internal/numeric/rng"
)

// Mutation proposes a chain's next point.
//
// Unless it sets Proposal.Hastings, it must be symmetric: as likely to propose x
// from y as y from x. How it moves one coordinate must not depend on which others
// the target happened to read. Many chains may share a Mutation, so it should not
// change itself.
//
// Most mutations are simple: they make one proposal. [Delayed], [MultipleTry],
// [Tempering] and [Langevin] are compound, and evaluate the target several times in a
// step or keep more than one point. They may be parts of a [Mixture], but not of one another.
type Mutation interface {
	Mutate(p *Proposal)
}

// Proposal starts as a copy of a chain's current point, for a Mutation to change.
type Proposal struct {
	// Coordinates are those that the target read. A Mutation changes their X in
	// place. The target is zero wherever an X lies outside [0, 1).
	Coordinates []Coordinate

	// Layout is what the target said of the current point. A Mutation that goes
	// by its Lens or Vertices must leave the Fixed dimensions alone.
	Layout *Layout

	// Hastings starts as one. A move that is not symmetric sets it to the density of
	// the move back over that of this move: a plain ratio, not its logarithm. Such a move must keep to
	// coordinates that the target always reads.
	Hastings float64

	// Kind names the move in the chain's statistics. It starts as "small".
	Kind string

	random  *rng.Stream
	normal  *rand.Rand // on the same stream
	tuner   *Tuner
	trial   Trial
	request request

	// A compound mutation sets the kernel, and leaves itself in the field that goes with it.
	kernel      kernel
	delayed     Delayed
	multipleTry MultipleTry
	tempering   Tempering
	langevin    Langevin
}

// kernel says how a step finds its proposal and the probability of accepting it.
type kernel uint8

const (
	simpleKernel kernel = iota
	delayedKernel
	multipleTryKernel
	temperingKernel
	langevinKernel
)

// Rand returns a uniform number in [0, 1).
func (p *Proposal) Rand() float64 { return p.random.Float64() }

// Normal returns a number from the standard normal distribution.
func (p *Proposal) Normal() float64 { return p.normal.NormFloat64() }

// Resample replaces the whole point with a uniform one, and calls the move "large".
func (p *Proposal) Resample() { p.Coordinates, p.Kind = p.Coordinates[:0], "large" }

// Wrap returns x mod 1, in [0, 1).
func Wrap(x float64) float64 {
	if x -= math.Floor(x); x < 1 {
		return x
	}
	return 0 // x was just below a whole number, and the difference rounded up to one
}

// Large proposes a uniform point, whatever the current one.
type Large struct{}

// Mutate implements [Mutation].
func (Large) Mutate(p *Proposal) { p.Resample() }

// Mixture chooses one of its mutations at each step, in proportion to their
// weights. It must not be empty.
type Mixture []Weighted

// Weighted is a part of a Mixture.
type Weighted struct {
	Weight   float64
	Mutation Mutation
}

// Mutate implements [Mutation].
func (m Mixture) Mutate(p *Proposal) {
	var total float64
	for _, part := range m {
		total += part.Weight
	}
	left, i := total*p.Rand(), 0
	for ; i < len(m)-1 && left >= m[i].Weight; i++ {
		left -= m[i].Weight
	}
	m[i].Mutation.Mutate(p)
}
