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

// seedPath is enough to find a contribution of this round again.
type seedPath struct {
	sample   int64
	subpath  uint64
	strategy path.Strategy
}

// candidate is a contribution that has an excess.
type candidate struct {
	seedPath
	weight float32
}

// batch is the result of one task.
type batch struct {
	survey
	resampler  resampler // keeps the number of candidates in proportion to the number of chains
	emission   emissionRecorder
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
	sampler := e.sampler(r)
	e.each(tasks, func(w *worker, task int) {
		from := int64(task) * batchSize
		e.runBatch(w, &e.batches[task], sampler, from, min(from+batchSize, r.samples))
	})

	s := &e.state
	s.Samples += r.samples
	s.Subpaths += int64(sampler.subpathsBefore(r.samples))
	for i := range e.batches[:tasks] {
		b := &e.batches[i]
		s.Balance.Survey.add(&b.survey)
		s.Light.add(b.light)
		s.PlainWork += b.work
		s.Emission.Plain.add(b.emission.records)
		for _, c := range b.candidates {
			stratum := &e.strata[stratumOf(c.strategy)]
			*stratum = append(*stratum, c)
		}
	}
	s.Emission.Plain.trim()
}

// runBatch takes some of the round's samples.
func (e *Estimator) runBatch(w *worker, result *batch, d *sampler, from, to int64) {
	t, balance := w.tracer, &e.state.Balance
	overhead := (sampleWork + e.filmWork()) * path.Work(to-from)
	t.Work, t.Effort = overhead, path.Effort{}
	t.Effort.Subpaths[path.FromCamera][0] = overhead

	b := batch{candidates: result.candidates[:0]} // a local, so that threads share no cache line
	phase := rng.Unit(rng.Hash(^d.seed, uint64(from)))
	b.resampler, b.emission = newResampler(balance.resamplingThreshold(), phase), emissionRecorder{e.state.Emission.Plain.resampler(recordVariance, phase), result.emission.records[:0]}

	// Once samples are plenty, a quarter of them tell the tuning enough.
	surveyed := e.Method.hasChains() && (d.first < 1<<19 || from/batchSize%4 == 0)
	guiding := surveyed && e.state.wantsGuide()
	var id path.SampleID
	var highlightRays int
	var specular int64
	for i := from; i < to; i++ {
		d.sampleID(&id, i)
		position, found := t.Sample(&id)
		if highlightRays > 0 {
			shareHighlights(found, highlightRays)
		}
		b.split(w, i, position, found)
		if t.Plan.Merging.Count > 0 && id.Subpaths > 0 {
			e.noteMerges(&b, found)
		}
		if surveyed {
			b.note(found, t.Plan.Ceiling, float32(balance.SeedVariance))
		}
		if guiding {
			b.Guided += float64(e.trainGuide(w, found))
		}
		if id.Subpaths > 0 && e.Method.hasChains() {
			b.emission.recordSample(t, &id, found)
		}
		if highlightRays > 0 {
			b.sampleHighlights(w, id, highlightRays)
		}
		// The next sample goes by this one, its neighbour. To go by its own would bias it.
		if highlightRays = 0; t.SawSpecular {
			highlightRays, specular = balance.HighlightRays, specular+1
		}
	}
	if b.work, b.Taken = t.Work, to-from; surveyed {
		b.Samples, b.Specular, b.Work, b.Effort = to-from, specular, t.Work, t.Effort
	}
	*result = b
}

// split shares what a sample found between the film and the candidates.
func (b *batch) split(w *worker, sample int64, position geom.Vec2, found []path.Contribution) {
	plan := &w.tracer.Plan
	var own spectrum.RGB
	for i := range found {
		c := &found[i]
		kept := c.Colour
		if excess := plan.Excess(c); excess > 0 {
			kept = kept.Scale(plan.Ceiling / c.Level)
			luminance := float64(c.Colour.Luminance() - kept.Luminance())
			if b.light.Chains += luminance; c.Dispersed {
				b.light.Dispersed += luminance
			}
			if weight := b.resampler.resample(excess); weight > 0 {
				b.candidates = append(b.candidates, candidate{seedPath{sample, c.Subpath, c.Strategy}, weight})
			}
		}
		b.light.Plain += float64(kept.Luminance())
		switch {
		case c.Strategy.T > 1:
			own = own.Add(kept)
		case c.Strategy.IsMerge():
			w.film.Merge(c.Position, kept)
		case plan.Ceiling > 0:
			w.film.Splat(c.Position, kept)
		}
	}
	if plan.Ceiling > 0 {
		w.film.Sample(position, own)
	}
}
