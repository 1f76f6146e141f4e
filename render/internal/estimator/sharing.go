package estimator

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/splitting"
)

// cameraSample is what one camera subpath has for its own pixel. It waits for its share of the batch's tails before it goes on the film.
type cameraSample struct {
	position geom.Vec2
	colour   spectrum.RGB
	splits   float32 // of its sample
	even     float32 // the part of its level that Sobol points even out
	work     int32
	receives bool
}

// beginBatch readies the worker for a batch of samples.
func (w *worker) beginBatch() {
	w.tails.Reset()
	if w.held = w.held[:0]; w.tracer.Plan.Spread > 0 {
		w.tracer.ShareTails(w.tails)
	}
}

// finishBatch shares the batch's tails, and puts its camera samples on the film. If there is
// a learner, it shows them to that, and returns the variance that sharing has removed from them.
func (w *worker) finishBatch(learner *splitting.Learner) (saved float64) {
	t, receivers := w.tracer, w.tails.Receivers
	var sharingWork int64 // for each receiver
	if before := t.Work; len(receivers) > 0 {
		t.Share()
		t.Effort.Subpaths[path.FromCamera][0] += t.Work - before
		sharingWork = int64(t.Work-before) / int64(len(receivers))
	}
	t.ShareTails(nil)
	for _, s := range w.held {
		work, alone := int64(s.work), s.colour
		if s.receives {
			s.colour, receivers, work = s.colour.Add(receivers[0].Light), receivers[1:], work+sharingWork
		}
		w.film.Split(s.position, s.colour, 1/s.splits)
		if learner != nil {
			sensitivity := t.Plan.Pilot.Sensitivity(s.position)
			level := s.colour.Size()*sensitivity - s.even
			learner.Record(s.position, level*s.splits, work)
			saved += square(min(alone.Size()*sensitivity-s.even, maxGuidedLevel)) - square(min(level, maxGuidedLevel))
		}
	}
	return saved
}

// evenPart returns the part of a camera subpath's level that adds no noise in the end: most of the direct light that is easily found.
func evenPart(found []path.Contribution, splits int) (even float32) {
	const share, easyLevel = 0.7, 2
	for i := range found {
		if c := &found[i]; c.Strategy.T > 1 && c.Strategy.Depth() <= 1 {
			even += share * min(c.Level, easyLevel/float32(splits))
		}
	}
	return even
}

const (
	// firstSpread is the plan's Spread before it is tuned.
	firstSpread = 6

	// receiverWorth is how many samples a tail is worth for each receiver that it is offered to. Some do not see it, and some have little use for it.
	receiverWorth = 0.25

	// The plan's Discount for sharing grows with the part of the indirect light that may be shared, and is whole once that is commonShare.
	sharingDiscount, commonShare = 0.68, 0.25
)

// worth returns how many samples a contribution counts as, once it has been shared.
func worth(plan *path.Plan, c *path.Contribution) float32 {
	return geom.Clamp(receiverWorth*plan.Spread*c.Level, 1, c.Reuse)
}

// spread returns the plan's Spread. Sharing a level l among n receivers leaves a variance of l²/n, for n times
// the work of a shadow ray. So the best n is in proportion to l, at the rate at which other work buys variance.
func (s *survey) spread() float32 {
	return geom.Clamp(geom.Sqrt(float32(float64(s.Work)/s.Variance)), 1, 150)
}

// updateSharing revises how widely tails are shared, and where samples are split. All else that a sample has keeps its share of the work.
func (s *State) updateSharing() {
	plan, survey, before := &s.Plan, &s.Balance.Survey, s.Splitting.Mean
	if plan.Spread > 0 {
		plan.Spread = survey.spread()
	}
	s.Splitting.Update()
	growth := s.Splitting.Mean / before
	plan.Splitting, s.Balance.Mutations = s.Splitting.Map, s.Balance.Mutations*growth
	plan.LightSubpaths = min(plan.LightSubpaths*float32(growth), maxLightSubpaths)
	plan.Connections = min(plan.Connections*float32(growth), plan.LightSubpaths)

	discount := sharingDiscount * min(survey.Shareable/(commonShare*survey.Indirect+1e-30), 1)
	plan.Discount = float32(1 - (1-discount)/s.Splitting.Mean)
}
