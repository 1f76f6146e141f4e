package selection

import (
	"fmt"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/render/internal/checkpoint"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/regions"
	"github.com/metrolight/metrolight/render/internal/tuning"
)

// Learner owns a plan's LightGuide.
type Learner struct {
	Tally Tally // since the last revision

	plan    *path.Plan
	tree    *regions.Tree
	moments regions.Moments // by region and bin; empty if there is nothing to learn
	counts  []*Counts       // which are yet to be added to the moments
	profit  tuning.Profit
	guide   *guide // the plan's, or nil
}

// Tally is the variance that the guide has removed.
type Tally struct{ saved float64 }

// Add takes in the tally of a batch.
func (t *Tally) Add(more *Tally) { t.saved += more.saved }

// Counts is one goroutine's share of the recent moments. Most samples go to a few of those, so threads that shared them would wait for each other.
type Counts [regionCount * bins]int64

// NewCounts returns some that l takes in whenever it is revised or saved.
func (l *Learner) NewCounts() *Counts {
	l.counts = append(l.counts, new(Counts))
	return l.counts[len(l.counts)-1]
}

func (l *Learner) collect() {
	for _, counts := range l.counts {
		l.moments.Take(counts[:])
	}
}

// New returns a Learner, which leaves the plan alone unless it is wanted.
func New(plan *path.Plan, tree *regions.Tree, wanted bool) *Learner {
	l := &Learner{plan: plan, tree: tree, profit: tuning.FirstProfit}
	if wanted {
		l.moments = regions.NewMoments(regionCount * bins)
	}
	l.fit()
	return l
}

// Note counts the variance of a sample's light samples, as it would have been with no guide. It may be called from many goroutines at once.
func (l *Learner) Note(tally *Tally, counts *Counts, found []path.Contribution) {
	if l.guide == nil {
		return
	}
	var saved float32
	most := max(l.plan.Ceiling, tuning.MaxLearntLevel)
	for i := range found {
		c := &found[i]
		if c.Rank == 0 {
			continue
		}
		count := l.plan.Worth(c)
		level := geom.Clamp(c.Level/count, 0, most)
		if c.Strategy.Depth() == 1 {
			level *= tuning.DirectNoise
		}
		guided := count * level * level
		unguided := guided
		if l.guide.densities != nil {
			unguided *= l.guide.densities[c.Region].PDF(c.Choice)
		}
		counts[int(c.Region)*bins+binOf(c.Choice)] += regions.Fixed(unguided)
		saved += unguided - guided
	}
	tally.saved += float64(saved)
}

// cost is the part of the time that the guide takes, as measured on the rooms.
const cost = 0.05

// Revise gives the plan the best guide after so many samples. It ends for good if that does not pay.
func (l *Learner) Revise(survey *tuning.Survey, samples int64) {
	l.collect()
	if tuning.IsSettled(samples) && !l.profit.Pays(survey, l.Tally.saved, cost) {
		l.moments = regions.Moments{}
	}
	l.moments.Fade()
	l.fit()
}

// Reset forgets the tally.
func (l *Learner) Reset() { l.Tally = Tally{} }

func (l *Learner) fit() {
	if l.guide, l.plan.LightGuide = nil, nil; len(l.moments.Faded) > 0 {
		l.guide = fit(l.tree, l.moments.Faded)
		l.plan.LightGuide = l.guide
	}
}

// Save writes the learner's part of a checkpoint.
func (l *Learner) Save(to *checkpoint.State) {
	l.collect()
	to.Lights = checkpoint.Selection{Variances: l.moments.Recent, Moments: l.moments.Faded}
	to.Balance.Profits.Selection, to.Balance.Survey.SelectionSaved = float64(l.profit), l.Tally.saved
}

// Restore takes up what Save wrote.
func (l *Learner) Restore(from *checkpoint.State) error {
	l.moments = regions.Moments{Recent: from.Lights.Variances, Faded: from.Lights.Moments}
	l.profit, l.Tally.saved = tuning.Profit(from.Balance.Profits.Selection), from.Balance.Survey.SelectionSaved
	if err := l.moments.Check(min(len(l.moments.Faded), 1) * regionCount * bins); err != nil {
		return fmt.Errorf("its light guide: %w", err)
	}
	l.fit()
	return nil
}
