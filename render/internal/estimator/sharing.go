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

// finishBatch shares the batch's tails, and puts its camera samples on the film. It shows them to a learner, if there is one.
func (w *worker) finishBatch(learner *splitting.Learner) {
	t, receivers := w.tracer, w.tails.Receivers
	var sharingWork int64 // for each receiver
	if before := t.Work; len(receivers) > 0 {
		t.Share()
		t.Effort.Subpaths[path.FromCamera][0] += t.Work - before
		sharingWork = int64(t.Work-before) / int64(len(receivers))
	}
	t.ShareTails(nil)
	for _, s := range w.held {
		work := int64(s.work)
		if s.receives {
			s.colour, receivers, work = s.colour.Add(receivers[0].Light), receivers[1:], work+sharingWork
		}
		w.film.Split(s.position, s.colour, 1/s.splits)
		if learner != nil {
			learner.Record(s.position, (s.colour.Size()*t.Plan.Pilot.Sensitivity(s.position)-s.even)*s.splits, work)
		}
	}
}

var (
	KSpread, KEff          = float32(1.5), float32(0.25)
	KFixed, KGuide float32 = 0, 1
	KSplit         float32 = 1
)

var KDirect = float32(0.3)

// evenPart returns the part of a camera subpath's level that adds no noise in the end: most of the direct light that is easily found.
func evenPart(found []path.Contribution, splits int) (even float32) {
	for i := range found {
		if c := &found[i]; c.Strategy.T > 1 && c.Strategy.Depth() <= 1 {
			even += (1 - KDirect) * min(c.Level, 2/float32(splits))
		}
	}
	return even
}

// worth returns how many samples a contribution counts as, once it has been shared.
func worth(plan *path.Plan, c *path.Contribution) float32 {
	return geom.Clamp(KEff*plan.Spread*c.Level, 1, c.Reuse)
}

// spread returns the plan's Spread. Sharing a level l among n receivers leaves a variance of l²/n, for n
// times the work of a pair. So the best n is in proportion to l, at the rate at which other work buys variance.
func (s *survey) spread() float32 {
	if KFixed > 0 {
		return KFixed
	}
	return KSpread * geom.Clamp(geom.Sqrt(float32(float64(s.Work)/(s.Variance*float64(path.PairWork)))), 1, 100)
}

var maxDiscount = float32(0.8)

// discount returns the plan's Discount, which is as high as sharing is common.
func (s *survey) discount() float32 { return maxDiscount * float32(s.Shareable/(s.Indirect+1e-30)) }

// updateSplitting revises where samples are split. All else that a sample has keeps its share of the work.
func (s *State) updateSplitting() {
	before := s.Splitting.Mean
	s.Splitting.Update()
	growth := float32(s.Splitting.Mean / before)
	s.Plan.Splitting = s.Splitting.Map
	s.Plan.LightSubpaths = min(s.Plan.LightSubpaths*growth, maxLightSubpaths)
	s.Plan.Connections = min(s.Plan.Connections*growth, s.Plan.LightSubpaths)
	s.Balance.Mutations *= float64(growth)
}
