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
	split    int // which of its camera subpaths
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

	surveyed bool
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
	t.Work, t.Effort = 0, path.Effort{}

	b := batch{candidates: result.candidates[:0]} // a local, so that threads share no cache line
	phase := rng.Unit(rng.Hash(^d.seed, uint64(from)))
	b.resampler, b.emission = newResampler(balance.resamplingThreshold(), phase), emissionRecorder{e.state.Emission.Plain.resampler(recordVariance, phase), result.emission.records[:0]}

	// Once samples are plenty, a quarter of them tell the tuning enough.
	b.surveyed = e.Method.hasChains() && (d.first < 1<<19 || from/batchSize%4 == 0)
	w.beginBatch()
	var id path.SampleID
	for i := from; i < to; i++ {
		for k, splits := 0, 1; k < splits; k++ {
			splits = d.sampleID(&id, i, k)
			e.takeSample(w, &b, &id, seedPath{sample: i, split: k}, splits)
		}
	}
	traced := t.Work
	if b.surveyed && e.Method == Hybrid && balance.Piloted > 0 {
		b.SharingSaved = w.finishBatch(&e.state.Splitting)
	} else {
		w.finishBatch(nil)
	}
	if b.work, b.Taken = t.Work, to-from; b.surveyed {
		b.Samples, b.Work, b.Effort, b.SharingWork = to-from, t.Work, t.Effort, t.Work-traced
	}
	*result = b
}

// takeSample traces one of a sample's camera subpaths, with what goes with it.
func (e *Estimator) takeSample(w *worker, b *batch, id *path.SampleID, seed seedPath, splits int) {
	t, balance, overhead := w.tracer, &e.state.Balance, sampleWork+e.filmWork()
	t.Work += overhead
	t.Effort.Subpaths[path.FromCamera][0] += overhead

	position, found := t.Sample(id)
	var highlightRays int
	if e.hasHighlights {
		cell := e.state.Splitting.Cell(geom.Vec2{X: float32(id.X), Y: float32(id.Y)})
		if highlightRays = int(e.state.Highlights.Rays[cell]); highlightRays > 0 {
			shareHighlights(found, highlightRays)
		}
		if b.surveyed {
			e.state.Highlights.note(cell, t.SawSpecular)
		}
	}
	if own := b.distribute(w, seed, found); t.Plan.Ceiling > 0 {
		w.held = append(w.held, cameraSample{position, own, float32(splits), evenPart(found, splits), int32(t.CameraWork + overhead), t.Received()})
	}
	if t.Plan.Merging.Count > 0 && id.Subpaths > 0 {
		e.noteMerges(b, found)
	}
	if b.surveyed {
		b.note(found, &t.Plan, float32(balance.SeedVariance))
		b.noteLightSamples(found, &t.Plan)
		if e.state.wantsGuide() {
			b.Guided += float64(e.trainGuide(w, found))
		}
		if t.Plan.LightGuide != nil && balance.Piloted > 0 {
			b.SelectionSaved += float64(e.trainLightGuide(&t.Plan, found))
		}
		if t.SawSpecular {
			b.Specular++
		}
	}
	if id.Subpaths > 0 && e.Method.hasChains() {
		b.emission.recordSample(t, id, found)
	}
	if highlightRays > 0 {
		b.sampleHighlights(w, *id, highlightRays)
	}
}

// distribute divides what a sample found between the film and the candidates. It returns the part that belongs to the sample's own pixel.
func (b *batch) distribute(w *worker, seed seedPath, found []path.Contribution) (own spectrum.RGB) {
	plan := &w.tracer.Plan
	for i := range found {
		c := &found[i]
		kept := c.Colour
		if excess := plan.Excess(c); excess > 0 {
			kept = kept.Scale(plan.CeilingOf(c) / c.Level)
			luminance := float64(c.Colour.Luminance() - kept.Luminance())
			if b.light.Chains += luminance; c.Dispersed {
				b.light.Dispersed += luminance
			}
			if weight := b.resampler.resample(excess); weight > 0 {
				seed.subpath, seed.strategy = c.Subpath, c.Strategy
				b.candidates = append(b.candidates, candidate{seed, weight})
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
	return own
}
