package guiding

import (
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/tuning"
)

// Tally is the variance of the samples that have trained the guide, against which its saving is measured.
type Tally struct{ variance float64 }

// Add takes in the tally of a batch.
func (t *Tally) Add(more *Tally) { t.variance += more.variance }

// Scratch is the memory that Note needs, for one goroutine. It is left zero.
type Scratch []float32

// NewScratch returns enough for the paths of a plan.
func NewScratch(plan *path.Plan) Scratch { return make(Scratch, plan.MaxDepth+3) }

// Note counts the variance that followed each bounce of a tracer's last sample. It may be called from many goroutines at once.
func (l *Learner) Note(tally *Tally, byT Scratch, t *path.Tracer, found []path.Contribution) {
	if !l.active {
		return
	}
	var total float32
	deepest := 0
	for i := range found {
		if c := &found[i]; !c.Emitter {
			variance := l.plan.ClampedVariance(c.Level, tuning.MaxLearntLevel)
			byT[c.Strategy.T] += variance
			total, deepest = total+variance, max(deepest, c.Strategy.T)
		}
	}
	if tally.variance += float64(total); deepest > 2 && len(l.mixture) > 0 {
		for t := deepest - 1; t > 2; t-- {
			byT[t] += byT[t+1]
		}
		for bounce := range t.Bounces() {
			if bounce.LeastT <= deepest {
				l.record(&bounce, byT[bounce.LeastT])
			}
		}
	}
	clear(byT[:deepest+1])
}

// record counts the variance that followed a bounce, as it would have been with no guide.
func (l *Learner) record(b *path.Bounce, variance float32) {
	region, x, y := l.tree.Region(&b.Site, len(l.mixture)), int(b.U.X*side), int(b.U.Y*side)
	if l.guide != nil && l.guide.densities[region] != nil {
		variance *= l.guide.densities[region].Density(x, y)
	}
	l.moments.Add(region*cells+y*side+x, variance)
}
