package guiding

import (
	"errors"
	"fmt"
	"math/bits"
	"slices"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/piecewise"
	"github.com/metrolight/metrolight/render/internal/checkpoint"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/regions"
)

// Learner owns a plan's DirectionGuide.
type Learner struct {
	Tally Tally // since the last revision

	plan *path.Plan
	tree *regions.Tree

	moments regions.Moments // by region and cell
	mixture []uint8         // by region: an index into shares
	helps   bool            // the last guide would have saved enough
	active  bool            // a guide is worth learning
	guide   *guide          // the plan's, or nil
}

// New returns a Learner that has no regions yet, and waits to be needed.
func New(plan *path.Plan, tree *regions.Tree) *Learner { return &Learner{plan: plan, tree: tree} }

const (
	blur = 0.04 // of a cell's moment goes to each neighbour

	samplesPerRegion = 1500

	// A guide is used if it saves so much of the variance. It takes time, and spoils some strata.
	minSaving = 0.15

	// Where chains take less than this multiple of the plain pass's work, the light is
	// easy to find. Strata then do more for it than a guide could.
	minChainWorkRatio = 0.4
)

// shares are how much of a region's density may be learnt. The rest is uniform.
var shares = [...]float32{0, 0.3, 0.6, 0.85}

// Revise gives the plan the best guide after so many samples, now that chains are to take some multiple of the plain pass's work.
func (l *Learner) Revise(samples int64, chainWorkRatio float64) {
	if l.active {
		l.update(samples)
	}
	l.fit(chainWorkRatio)
}

// Reset forgets the tally.
func (l *Learner) Reset() { l.Tally = Tally{} }

// update takes in what has been noted. It divides the regions as far as the number of samples can support.
func (l *Learner) update(samples int64) {
	if len(l.mixture) == 0 {
		l.moments, l.mixture = regions.NewMoments(cells), make([]uint8, 1)
	}
	var saved float64
	for region := range l.mixture {
		saved += l.crossValidate(region)
	}
	l.helps = saved > minSaving*l.Tally.variance
	l.moments.Fade()
	for 2*len(l.mixture) <= regions.Most && int64(2*len(l.mixture))*samplesPerRegion <= samples {
		l.divide()
	}
}

// crossValidate tries what a region had learnt on what it has yielded since, so that noise
// cannot flatter it. It sets the region's mixture, and returns the variance that this saves.
func (l *Learner) crossValidate(region int) float64 {
	var variances [len(shares)]float64
	for cell, learnt := range l.density(region) {
		for i, share := range shares {
			variances[i] += l.moments.RecentAt(region*cells+cell) / float64(geom.Lerp(share, 1, learnt))
		}
	}
	least := slices.Min(variances[:])
	l.mixture[region] = uint8(max(slices.Index(variances[:], least), 0))
	return variances[0] - least
}

// divide halves every region. Each half starts with what the whole knew.
func (l *Learner) divide() {
	moments, mixture := regions.NewMoments(2*len(l.mixture)*cells), make([]uint8, 2*len(l.mixture))
	for half := range mixture {
		mixture[half] = l.mixture[half/2]
		for cell := range cells {
			moments.Faded[half*cells+cell] = l.moments.Faded[half/2*cells+cell] / 2
		}
	}
	l.moments, l.mixture = moments, mixture
}

// density returns the roots of a region's blurred moments, with a mean of one.
func (l *Learner) density(region int) (density [cells]float32) {
	moments := l.moments.Faded[region*cells:][:cells]
	var sum float32
	for cell, moment := range moments {
		x, y := cell%side, cell/side
		around := moments[cell-min(x, 1)] + moments[cell+min(side-1-x, 1)] + moments[cell-side*min(y, 1)] + moments[cell+side*min(side-1-y, 1)]
		density[cell] = geom.Sqrt((1-4*blur)*moment+blur*around) + 1e-12
		sum += density[cell]
	}
	for cell := range density {
		density[cell] *= cells / sum
	}
	return density
}

// fit gives the plan a guide, if one is wanted and helps. One that helps has made the scene easier, and so is wanted for longer.
func (l *Learner) fit(chainWorkRatio float64) {
	l.active = chainWorkRatio > minChainWorkRatio || l.helps && chainWorkRatio > minChainWorkRatio/2
	if l.guide, l.plan.DirectionGuide = nil, nil; !l.active || !l.helps {
		return
	}
	l.guide = &guide{l.tree, make([]*piecewise.Square, len(l.mixture))}
	for region, mixture := range l.mixture {
		if mixture > 0 {
			learnt := l.density(region)
			l.guide.densities[region] = piecewise.NewSquare(side, side, func(x, y int) float32 {
				return geom.Lerp(shares[mixture], 1, learnt[y*side+x])
			})
		}
	}
	l.plan.DirectionGuide = l.guide
}

// GuidedRegions returns how many regions of the plan's guide are not uniform.
func (l *Learner) GuidedRegions() (n int) {
	for _, mixture := range l.mixture {
		if l.guide != nil && mixture > 0 {
			n++
		}
	}
	return n
}

// Save writes the learner's part of a checkpoint.
func (l *Learner) Save(to *checkpoint.State) {
	to.Directions = checkpoint.Directions{Variances: l.moments.Recent, Moments: l.moments.Faded, Mixture: l.mixture, Helps: l.helps}
	to.Balance.Survey.Guided = l.Tally.variance
}

// Restore takes up what Save wrote.
func (l *Learner) Restore(from *checkpoint.State) error {
	d := &from.Directions
	l.moments, l.mixture, l.helps = regions.Moments{Recent: d.Variances, Faded: d.Moments}, d.Mixture, d.Helps
	l.Tally.variance = from.Balance.Survey.Guided
	n := len(l.mixture)
	if bits.OnesCount(uint(n)) > 1 || n > regions.Most || n == 0 && l.helps || n > 0 && int(slices.Max(l.mixture)) >= len(shares) {
		return errors.New("its direction guide has impossible regions")
	}
	if err := l.moments.Check(n * cells); err != nil {
		return fmt.Errorf("its direction guide: %w", err)
	}
	l.fit(from.Balance.ChainWorkRatio)
	return nil
}
