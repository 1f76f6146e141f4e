package target

import (
	"cmp"
	"context"
	"math"
	"time"

	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/sampling"
)

// A function is estimated as a scene is, in rounds that are each unbiased. A
// quarter of a round is its bootstrap, which is told nothing of the answer.
const (
	roundSize   = 8192 // samples and mutations
	chainLength = 1024
	traceLength = 16 * chainLength // how many of the last steps give the autocorrelation time
)

// estimate is an estimate of a function in progress.
type estimate struct {
	*function
	chain  mlt.Chain[splat]
	random rng.Stream

	countsSteps bool // the size of a round is in samples and steps, and not in evaluations

	sums  []float64 // of each channel of each pixel
	spent int64     // the samples and mutations of all rounds, each of which counts for its size
	scale float64   // what a unit of weight adds to the sums

	stats mlt.Stats
	steps int64

	evaluations, ofSteps int64                // of f: in all, and by the steps of chains
	trace                [traceLength]float64 // a ring of the chains' x
}

// Calibrate returns b, for a function counts its evaluations as it goes.
func (t *function) Calibrate(_ context.Context, _ Sampler, b Budget) (Budget, error) { return b, nil }

func (t *function) Run(ctx context.Context, s Sampler, b Budget, seed uint64) (*Run, error) {
	pixels := t.size.X * t.size.Y
	w := &estimate{function: t, random: rng.Stream(seed), sums: make([]float64, 3*pixels), countsSteps: b.SamplesPerPixel > 0}
	w.chain = mlt.Chain[splat]{Target: w.evaluate, Mutation: s.Mutation, Record: w.record, Tuner: new(mlt.Tuner)}
	round := w.chainRound
	if s.Mutation == nil {
		round = w.plainRound
	}

	clock, limit := recorder{start: time.Now()}, int64(b.SamplesPerPixel+b.Work)*int64(pixels)
	for done := 0.0; done < 1; clock.advance(done, w.develop) {
		size := int64(roundSize)
		if limit > 0 {
			size = min(size, max(limit/16, 64), limit-w.used())
		}
		// The first rounds are short, for they know neither the cost of a step nor how to tune it.
		size = min(size, max(size/8, w.spent/2, 1))
		round(int(size))
		if err := cmp.Or(ctx.Err(), t.fault); err != nil {
			return nil, err
		}
		if w.spent += size; limit > 0 {
			done = float64(w.used()) / float64(limit)
		} else {
			done = float64(clock.elapsed()) / float64(b.Time)
		}
	}
	run := &Run{Snapshots: clock.finish(w.develop()), Mutations: w.steps, ByKind: w.stats}
	run.Autocorrelation = sampling.AutocorrelationTime(w.trace[:min(w.steps, traceLength)])
	return run, nil
}

// used returns how much of a budget that is not one of time has been used.
func (w *estimate) used() int64 {
	if w.countsSteps {
		return w.spent
	}
	return w.evaluations
}

func (w *estimate) evaluate(u *mlt.Sample, s *splat) float64 {
	w.evaluations++
	return w.f(u, s)
}

// plainRound takes independent samples.
func (w *estimate) plainRound(size int) {
	var s splat
	probe := mlt.Chain[splat]{Target: func(u *mlt.Sample, _ *splat) float64 { return w.evaluate(u, &s) }}
	uniform := func(int) float64 { return w.random.Float64() }
	w.scale = 1
	for range size {
		if f := probe.Start(uniform, 0); f > 0 {
			w.record(&s, f)
		}
	}
}

// chainRound bootstraps some chains, runs them, and tunes the next round by how they did.
func (w *estimate) chainRound(size int) {
	cost := 1.0 // of a step
	if !w.countsSteps && w.steps > 0 {
		cost = float64(w.ofSteps) / float64(w.steps)
	}
	steps := max(int(float64(size)*0.75/cost), 1)
	chains := max(int(math.Round(float64(steps)/chainLength)), 1)
	length := steps / chains
	starts, integral, err := mlt.Starts(w.evaluate, max(size/4, 1), chains, w.random.Uint64())
	if err != nil {
		return // no candidate found anything, and this round's estimate is zero
	}
	w.scale = integral * float64(size) / float64(chains*length)
	var scores mlt.Scores
	for _, start := range starts {
		w.chain.Start(start, w.random.Uint64())
		for range length {
			w.step(&scores)
		}
		w.chain.Flush()
	}
	w.chain.Tuner.Learn(&scores)
}

// halfGainDistance is the distance across the film at which a step has half the gain of one that goes anywhere.
const halfGainDistance = 1.0 / 16

func (w *estimate) step(scores *mlt.Scores) {
	before := w.evaluations
	o := w.chain.Step()
	w.ofSteps += w.evaluations - before
	w.stats.Add(mlt.Tally{Kind: o.Kind, Proposed: 1, Accepted: o.Acceptance})
	w.trace[w.steps%traceLength] = o.From.x
	w.steps++
	var gain float64
	if o.Acceptance > 0 {
		dx, dy := o.To.x-o.From.x, o.To.y-o.From.y
		gain = o.Acceptance * (dx*dx + dy*dy) / (dx*dx + dy*dy + halfGainDistance*halfGainDistance)
	}
	scores.Add(o.Trial, gain, 1)
}

func (w *estimate) record(s *splat, weight float64) {
	sum, weight := w.sums[3*pixelAt(w.size, s.x, s.y):][:3], weight*w.scale
	sum[0] += weight * float64(s.colour.R)
	sum[1] += weight * float64(s.colour.G)
	sum[2] += weight * float64(s.colour.B)
}

func (w *estimate) develop() Snapshot {
	m := newImage(w.size)
	scale := float64(m.Width*m.Height) / float64(w.spent)
	for i, sum := range w.sums {
		m.Floats[i] = float32(sum * scale)
	}
	return Snapshot{Work: float64(w.evaluations) / float64(m.Width*m.Height), Picture: m}
}
