// Package manifold keeps the light pencils, through which camera vertices sample small lamps and the sun behind
// mirrors and smooth glass. It decides whether a scene has the caustics to pay for them, how
// fine they are, and when to fit them again. The light samples themselves are a strategy of package path.
package manifold

import (
	"fmt"
	"math"
	"sync/atomic"

	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/render/internal/checkpoint"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/pencil"
	"github.com/metrolight/metrolight/render/internal/sampler"
	"github.com/metrolight/metrolight/render/internal/tuning"
)

// Learner owns a plan's LightPencils. They follow from their recipe and the scene, so a checkpoint keeps only the recipe.
type Learner struct {
	Tally Tally // since the last revision

	plan      *path.Plan
	abandoned *atomic.Bool
	sources   []*light.Source
	pixels    float64 // of the window, over the number of shards

	pays   bool
	recipe checkpoint.LightPencils
	yield  float32 // of the last fit
}

// Tally is the sum of the levels of all contributions, and of those that are caustics of the sources.
type Tally struct{ all, caustic float64 }

// Add takes in the tally of a batch.
func (t *Tally) Add(more *Tally) { *t = Tally{t.all + more.all, t.caustic + more.caustic} }

// Note counts what a sample has found.
func (t *Tally) Note(found []path.Contribution) {
	for i := range found {
		c := &found[i]
		level := float64(min(c.Level, tuning.MaxLevel))
		if t.all += level; c.Caustic {
			t.caustic += level
		}
	}
}

// New returns a Learner for some sources, and for one of some shards of a window of so many pixels. A fit ends early once abandoned is set.
func New(plan *path.Plan, sources []*light.Source, pixels int64, shards uint64, abandoned *atomic.Bool) *Learner {
	return &Learner{plan: plan, abandoned: abandoned, sources: sources, yield: 1, pixels: float64(pixels) / float64(shards)}
}

const (
	// leastCaustics is the part of a picture's light that caustics must have, for pencils to pay for the look that every vertex takes at them.
	leastCaustics = 0.04

	// The pencils are fitted again whenever the work has grown by this factor.
	refitGrowth = 3

	// A fit may take this part of the work so far, or the smaller one if the last was not used.
	usedShare, unusedShare = 0.15, 0.025
	minWork, maxWork       = 1 << 18, 1 << 26

	// The precision is the first over the root of the samples that a pixel has had, so that it keeps pace with the noise.
	// On ripples, a first of 1.5 or of 0.3 has about a third more error than one of 0.5.
	precisionAtOneSample, worstPrecision = 0.6, 0.3

	// Pencils with less than this yield are not used, for what they miss would need as many light subpaths as all of it does without them.
	leastYield = 0.85
)

func (l *Learner) workShare() float64 {
	if l.yield < leastYield {
		return unusedShare
	}
	return usedShare
}

// Revise decides by the tally whether pencils pay.
func (l *Learner) Revise() {
	l.pays = len(l.sources) > 0 && l.Tally.caustic > leastCaustics*l.Tally.all
}

// Reset forgets the tally.
func (l *Learner) Reset() { l.Tally = Tally{} }

// Renew sees that the plan has the pencils for a round, after so much work. It has a tracer for each thread, and returns the work that it took.
func (l *Learner) Renew(r *sampler.Round, done path.Work, tracers []*path.Tracer) path.Work {
	if float64(done) > refitGrowth*float64(l.recipe.After) && (l.pays || l.recipe.After > 0) {
		l.recipe = checkpoint.LightPencils{After: int64(done), Seed: r.Seed}
		if l.pays {
			samples := float64(r.Start.Samples+r.Samples) * math.Sqrt(refitGrowth) / l.pixels // in the middle of their time
			l.recipe.Work = int64(min(max(l.workShare()*float64(done), minWork), maxWork))
			l.recipe.Precision = float32(min(precisionAtOneSample/math.Sqrt(samples), worstPrecision))
		}
		return l.Refit(tracers)
	}
	return 0
}

// Refit gives the plan the pencils of the recipe, and returns the work that it took.
func (l *Learner) Refit(tracers []*path.Tracer) (work path.Work) {
	if l.plan.LightPencils = (pencil.LightSet{}); l.recipe.Work > 0 {
		l.plan.LightPencils, l.yield, work = refine(l.sources, &l.recipe, tracers, l.abandoned)
	}
	return work
}

// Pencils returns how many the plan has.
func (l *Learner) Pencils() int { return len(l.plan.LightPencils.List) }

// Save writes the learner's part of a checkpoint.
func (l *Learner) Save(to *checkpoint.State) {
	to.Manifold = checkpoint.Manifold{Pays: l.pays, Pencils: l.recipe, Yield: l.yield, All: l.Tally.all, Caustic: l.Tally.caustic}
}

// Restore takes up what Save wrote.
func (l *Learner) Restore(from *checkpoint.State) error {
	m := &from.Manifold
	l.pays, l.recipe, l.Tally = m.Pays, m.Pencils, Tally{m.All, m.Caustic}
	if m.Pencils.After > 0 {
		l.yield = m.Yield
	}
	if r := &l.recipe; r.Work != 0 && !(r.Work > 0 && r.Work <= maxWork && r.Precision > 0 && r.Precision <= worstPrecision) {
		return fmt.Errorf("its light pencils take a work of %d, for a precision of %v", r.Work, r.Precision)
	}
	return nil
}
