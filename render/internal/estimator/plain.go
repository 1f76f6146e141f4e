package estimator

import (
	"sync/atomic"

	"github.com/metrolight/metrolight/internal/system/parallel"
	"github.com/metrolight/metrolight/render/internal/chains"
	"github.com/metrolight/metrolight/render/internal/emission"
	"github.com/metrolight/metrolight/render/internal/guiding"
	"github.com/metrolight/metrolight/render/internal/highlights"
	"github.com/metrolight/metrolight/render/internal/manifold"
	"github.com/metrolight/metrolight/render/internal/merging"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/picture"
	"github.com/metrolight/metrolight/render/internal/reuse"
	"github.com/metrolight/metrolight/render/internal/sampler"
	"github.com/metrolight/metrolight/render/internal/selection"
	"github.com/metrolight/metrolight/render/internal/tuning"
)

// plainPass takes a round's samples in batches, and shows each mechanism what they have found.
type plainPass struct {
	learners *learners
	workers  []*worker      // by thread
	tracers  []*path.Tracer // theirs
	tallies  []tally        // by batch, and kept for the sake of their memory
}

// tally is what one batch has for the totals, for the chains and for each learner.
type tally struct {
	work  path.Work
	light Light

	candidates chains.Candidates
	survey     tuning.Survey
	merging    merging.Tally
	manifold   manifold.Tally
	reuse      reuse.Tally
	highlights highlights.Tally
	emission   emission.Tally
	guiding    guiding.Tally
	selection  selection.Tally
}

func newPlainPass(s *path.Scene, plan *path.Plan, l *learners, to *picture.Picture, tuned bool) plainPass {
	p := plainPass{learners: l}
	for thread := range to.Threads {
		w := newWorker(s, plan, l, to, thread, tuned)
		p.workers, p.tracers = append(p.workers, w), append(p.tracers, w.tracer)
	}
	return p
}

// run takes the samples, and adds their work to some totals.
func (p *plainPass) run(r *sampler.Round, totals *Totals, abandoned *atomic.Bool) {
	batches := r.Batches()
	for len(p.tallies) < batches {
		p.tallies = append(p.tallies, tally{})
	}
	order := parallel.LongestFirst(batches, r.CameraSubpaths)
	if !parallel.ForUnless(abandoned, batches, len(p.workers), func(thread, i int) { p.workers[thread].run(r, order[i], &p.tallies[order[i]]) }) {
		return
	}

	p.sum(p.tallies[:batches], totals)
	totals.Samples, totals.Subpaths = totals.Samples+r.Samples, totals.Subpaths+r.Subpaths(r.Samples)
	for _, t := range p.tracers {
		rays, dropped := t.TakeCounts()
		totals.Rays, totals.Dropped = totals.Rays+rays, totals.Dropped+dropped
	}
}

// sum hands out some tallies. Each sum takes them in order, so that its rounding does not depend on the threads.
func (p *plainPass) sum(tallies []tally, totals *Totals) {
	each := func(add func(t *tally)) {
		for i := range tallies {
			add(&tallies[i])
		}
	}
	l := p.learners
	parallel.Do(len(p.workers), func() {
		each(func(t *tally) { l.emission.Plain.Add(&t.emission) })
		l.emission.Plain.Trim()
	}, func() {
		each(func(t *tally) { l.chains.Add(&t.candidates) })
	}, func() {
		each(func(t *tally) { l.merging.Tally.Add(&t.merging) })
		l.merging.EndRound()
	}, func() {
		each(func(t *tally) {
			totals.PlainWork += t.work
			totals.Light.add(t.light)
			l.tuner.Survey.Add(&t.survey)
			l.manifold.Tally.Add(&t.manifold)
			l.reuse.Tally.Add(&t.reuse)
			l.highlights.Tally.Add(&t.highlights)
			l.guiding.Tally.Add(&t.guiding)
			l.selection.Tally.Add(&t.selection)
		})
	})
}
