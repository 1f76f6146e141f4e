package estimator

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/render/internal/path"
)

// batchSize is the number of samples in one task of the plain pass.
const batchSize = 512

// sampleWork is what a sample costs besides its paths and the film.
const sampleWork = 4

// filmWork returns what it costs to put one thing on the film.
func (e *Estimator) filmWork() path.Work { return path.Work(e.layout.Footprint() / 2) }

// origin is enough to find a contribution of this round again.
type origin struct {
	sample   int64
	subpath  uint64
	strategy path.Strategy
}

// candidate is a contribution that has an excess.
type candidate struct {
	origin
	weight float32
}

// batch is the result of one task.
type batch struct {
	survey
	sieve      sieve // keeps the number of candidates in proportion to the number of chains
	finder     finder
	candidates []candidate
	light      Light
	work       path.Work
}

// plainPass takes the round's samples, and sorts the candidates that they give into strata.
func (e *Estimator) plainPass(r *round) {
	tasks := int((r.samples + batchSize - 1) / batchSize)
	for len(e.batches) < tasks {
		e.batches = append(e.batches, batch{})
	}
	dealer := e.dealer(r)
	e.each(tasks, func(w *worker, task int) {
		from := int64(task) * batchSize
		e.runBatch(w, &e.batches[task], dealer, from, min(from+batchSize, r.samples))
	})

	s := &e.state
	s.Samples += r.samples
	s.Subpaths += int64(dealer.subpathsBefore(r.samples))
	for i := range e.batches[:tasks] {
		b := &e.batches[i]
		s.Balance.Survey.add(&b.survey)
		s.Light.Plain, s.Light.Chains = s.Light.Plain+b.light.Plain, s.Light.Chains+b.light.Chains
		s.PlainWork += b.work
		s.Focus.Plain.add(b.finder.finds)
		for _, c := range b.candidates {
			stratum := &e.strata[stratumOf(c.strategy)]
			*stratum = append(*stratum, c)
		}
	}
	s.Focus.Plain.trim()
}

// runBatch takes some of the round's samples.
func (e *Estimator) runBatch(w *worker, result *batch, d *dealer, from, to int64) {
	t, balance := w.tracer, &e.state.Balance
	overhead := (sampleWork + e.filmWork()) * path.Work(to-from)
	t.Work, t.Effort = overhead, path.Effort{}
	t.Effort.Subpaths[path.FromCamera][0] = overhead

	b := batch{candidates: result.candidates[:0]} // a local, so that threads share no cache line
	phase := rng.Unit(rng.Hash(^d.seed, uint64(from)))
	b.sieve, b.finder = newSieve(balance.grain(), phase), finder{e.state.Focus.Plain.sieve(findYield, phase), result.finder.finds[:0]}

	// Once samples are plenty, a quarter of them tell the tuning enough.
	surveyed := e.Method.hasChains() && (d.first < 1<<19 || from/batchSize%4 == 0)
	guiding := surveyed && e.state.wantsGuide()
	var draw path.Draw
	var glints int
	var mirrors int64
	for i := from; i < to; i++ {
		d.deal(&draw, i)
		position, found := t.Sample(&draw)
		if glints > 0 {
			shareHighlights(found, glints)
		}
		b.divide(w, i, position, found)
		if surveyed {
			b.note(found, t.Plan.Ceiling, float32(balance.Lingering))
		}
		if guiding {
			b.Guided += float64(e.teachGuide(w, found))
		}
		if draw.Subpaths > 0 && e.Method.hasChains() {
			b.finder.noteSample(t, &draw, found)
		}
		if glints > 0 {
			b.glint(w, draw, glints)
		}
		// The next sample goes by this one, its neighbour. To go by its own would bias it.
		if glints = 0; t.Mirror {
			glints, mirrors = balance.Glints, mirrors+1
		}
	}
	if b.work, b.Taken = t.Work, to-from; surveyed {
		b.Samples, b.Mirrors, b.Work, b.Effort = to-from, mirrors, t.Work, t.Effort
	}
	*result = b
}

// divide shares what a sample found between the film and the candidates.
func (b *batch) divide(w *worker, sample int64, position geom.Vec2, found []path.Contribution) {
	plan := &w.tracer.Plan
	var own spectrum.RGB
	for i := range found {
		c := &found[i]
		kept := c.Colour
		if excess := plan.Excess(c); excess > 0 {
			kept = kept.Scale(plan.Ceiling / c.Level)
			b.light.Chains += float64(c.Colour.Luminance() - kept.Luminance())
			if weight := b.sieve.sift(excess); weight > 0 {
				b.candidates = append(b.candidates, candidate{origin{sample, c.Subpath, c.Strategy}, weight})
			}
		}
		b.light.Plain += float64(kept.Luminance())
		if c.Strategy.T > 1 {
			own = own.Add(kept)
		} else if plan.Ceiling > 0 {
			w.film.Splat(c.Position, kept)
		}
	}
	if plan.Ceiling > 0 {
		w.film.Sample(position, own)
	}
}
