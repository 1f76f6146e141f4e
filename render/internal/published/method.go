// Package published has four Metropolis methods as their papers describe them, for new ones to be compared with.
// Nothing in them is tuned or guided. docs/published-methods.md says where each differs from its paper.
//
// All four work in rounds. A round bootstraps from bidirectional samples, resamples the starts
// of its chains from those, and runs the chains. They differ in what a [Method] holds.
package published

import (
	"image"
	"math"

	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render/internal/path"
)

// Method is a target, a mutation and a length of chains.
type Method struct {
	state    state
	mutation func(window image.Point) mlt.Mutation

	// reusedLargeSteps is the probability of a large step, if those also count as independent samples of the picture.
	reusedLargeSteps float64

	// chainLength is the number of steps of every chain. If it is zero, chains are as long as their round allows.
	chainLength int64
}

// state says which paths a point of primary sample space stands for.
type state uint8

const (
	allStrategies state = iota // those of a whole bidirectional sample
	oneDepth                   // one of the chain's depth, whose strategy a primary sample chooses
	oneStrategy                // one of the chain's strategy
)

// The methods.
var (
	// PSSMLT is that of Kelemen, Szirmay-Kalos, Antal and Csonka (2002).
	PSSMLT = Method{state: allStrategies, mutation: steps(largeSteps, 0), reusedLargeSteps: largeSteps}

	// MMLT is multiplexed MLT (Hachisuka, Kaplanyan and Dachsbacher 2014).
	MMLT = Method{state: oneDepth, mutation: steps(largeSteps, 0)}

	// RJMLT is reversible jump MLT (Bitterli, Jakob, Novák and Jarosz 2018).
	RJMLT = Method{state: oneDepth, mutation: steps(0.1, 0.05)}

	// ERPT is energy redistribution (Cline, Talbot and Egbert 2005), in primary sample space.
	ERPT = Method{state: oneStrategy, mutation: newPerturbation, chainLength: 100}
)

const largeSteps = 0.3

// smallStep is Kelemen's, which the later papers keep.
var smallStep = mlt.Kelemen{Min: 1.0 / 1024, Max: 1.0 / 64}

// steps returns a mixture of large steps and reversible jumps, with some probabilities, and small steps.
func steps(large, jump float64) func(image.Point) mlt.Mutation {
	return func(image.Point) mlt.Mutation {
		return mlt.Mixture{
			{Weight: large, Mutation: mlt.Large{}},
			{Weight: jump, Mutation: mlt.ReversibleJump{}},
			{Weight: 1 - large - jump, Mutation: smallStep},
		}
	}
}

// perturbation is the mutation of energy redistribution, which has no large steps. It moves the
// position on the film evenly within a square of pixels, and every other coordinate by a small step.
type perturbation struct {
	square [2]float64 // its sides, as shares of the film's
}

func newPerturbation(window image.Point) mlt.Mutation {
	const side = 9 // pixels
	return perturbation{[2]float64{math.Min(side/float64(window.X), 1), math.Min(side/float64(window.Y), 1)}}
}

// Mutate implements [mlt.Mutation].
func (m perturbation) Mutate(p *mlt.Proposal) {
	all := p.Coordinates
	for i := range all {
		if axis := all[i].Dim - path.DimFilm; axis == 0 || axis == 1 {
			all[i].X = mlt.Wrap(all[i].X + m.square[axis]*(p.Rand()-0.5))
		} else {
			p.Coordinates = all[i : i+1]
			smallStep.Mutate(p)
		}
	}
	p.Coordinates = all
}

// A round has this many chains, for threads to share, or more if they would be longer than maxLength.
const minChains, maxLength = 64, 4096

// divide returns how many chains take about so many steps, and the length of each.
func (m *Method) divide(mutations int64) (chains, length int64) {
	if length = min(m.chainLength, mutations); length == 0 {
		length = min(max(mutations/minChains, 1), maxLength)
	}
	return mutations / length, length
}
