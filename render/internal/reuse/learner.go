package reuse

import (
	"fmt"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/render/internal/checkpoint"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/tuning"
)

// Learner owns a plan's Spread.
type Learner struct {
	Tally Tally // since the last revision

	plan   *path.Plan
	profit tuning.Profit
}

// firstSpread is the plan's Spread before it is tuned.
const firstSpread = 6

// New returns a Learner, which leaves the plan alone unless it is wanted.
func New(plan *path.Plan, wanted bool) *Learner {
	if wanted {
		plan.Spread = firstSpread
	}
	return &Learner{plan: plan, profit: tuning.FirstProfit}
}

// Tally is what sharing could do for the surveyed samples, and what it has done.
type Tally struct {
	Work path.Work // of sharing

	saved               float64 // the variance that it has removed
	indirect, shareable float64 // the sum of the levels of light that has scattered more than once, and the part that may be shared
}

// Add takes in the tally of a batch.
func (t *Tally) Add(more *Tally) {
	*t = Tally{t.Work + more.Work, t.saved + more.saved, t.indirect + more.indirect, t.shareable + more.shareable}
}

// NoteFound counts what a sample has found.
func (t *Tally) NoteFound(plan *path.Plan, found []path.Contribution) {
	if plan.Spread == 0 {
		return
	}
	for i := range found {
		if c := &found[i]; !c.Emitter && (c.Strategy.Depth() > 1 || c.Strategy.IsMerge()) {
			count, level := tuning.Level(plan, c)
			if t.indirect += float64(count * level); c.Reuse > 1 {
				t.shareable += float64(count * level)
			}
		}
	}
}

// NoteShared counts the level of a camera subpath before sharing, and after.
func (t *Tally) NoteShared(alone, shared float32) {
	t.saved += tuning.Square(min(alone, tuning.MaxLearntLevel)) - tuning.Square(min(shared, tuning.MaxLearntLevel))
}

const (
	// Sharing must save so many times its counted work, since a Survey sees only a part of the variance that it leaves.
	// At one it goes on in glass-of-water, and costs a tenth there.
	cost = 1.6

	// The discount grows with the part of the indirect light that may be shared, and is whole once that is commonShare. Both were fitted on the rooms.
	wholeDiscount, commonShare = 0.68, 0.25
)

// Revise sets how widely tails are shared after so many samples, and ends sharing for good if it does not pay.
// It returns the discount that sharing earns against the strategies that compete with it.
//
// Sharing a level l among n receivers leaves a variance of l²/n, for n times the work of a
// shadow ray. So the best n is in proportion to l, at the rate at which other work buys variance.
func (l *Learner) Revise(survey *tuning.Survey, samples int64) (discount float64) {
	if tuning.IsSettled(samples) && !l.profit.Pays(survey, l.Tally.saved, cost*float64(l.Tally.Work+1)/float64(survey.Work)) {
		l.plan.Spread = 0
	}
	if l.plan.Spread > 0 {
		l.plan.Spread = geom.Clamp(geom.Sqrt(float32(float64(survey.Work)/survey.Variance)), 1, 150)
	}
	return wholeDiscount * min(l.Tally.shareable/(commonShare*l.Tally.indirect+1e-30), 1)
}

// Reset forgets the tally.
func (l *Learner) Reset() { l.Tally = Tally{} }

// Save writes the learner's part of a checkpoint.
func (l *Learner) Save(to *checkpoint.State) {
	t, s := &l.Tally, &to.Balance.Survey
	to.Plan.Spread, to.Balance.Profits.Sharing = l.plan.Spread, float64(l.profit)
	s.SharingWork, s.SharingSaved, s.Indirect, s.Shareable = int64(t.Work), t.saved, t.indirect, t.shareable
}

// Restore takes up what Save wrote.
func (l *Learner) Restore(from *checkpoint.State) error {
	s := &from.Balance.Survey
	l.plan.Spread, l.profit = from.Plan.Spread, tuning.Profit(from.Balance.Profits.Sharing)
	if l.Tally = (Tally{path.Work(s.SharingWork), s.SharingSaved, s.Indirect, s.Shareable}); !(l.plan.Spread >= 0) {
		return fmt.Errorf("its plan has a spread of %v", l.plan.Spread)
	}
	return nil
}
