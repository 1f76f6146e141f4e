package estimator

import (
	"math"

	"github.com/metrolight/metrolight/internal/rng"
	"github.com/metrolight/metrolight/internal/sobol"
	"github.com/metrolight/metrolight/internal/spectrum"
	"github.com/metrolight/metrolight/internal/world"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/pilot"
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
	candidates []candidate
	light      Light
	work       path.Work
}

// plainPass takes the round's samples, and offers their excess to the bootstrap.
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

	s, weight := &e.state, float64(e.state.Balance.Weight)
	s.Samples += r.samples
	s.Weight += float64(r.samples) * weight
	s.Subpaths += int64(dealer.subpathsBefore(r.samples))
	for i := range e.batches[:tasks] {
		b := &e.batches[i]
		s.Balance.Survey.add(&b.survey)
		s.Light.Plain, s.Light.Chains = s.Light.Plain+b.light.Plain*weight, s.Light.Chains+b.light.Chains*weight
		s.PlainWork += b.work
		for _, c := range b.candidates {
			stratum := &e.strata[stratumOf(c.strategy)]
			*stratum = append(*stratum, c)
		}
	}

	// Offered stratum by stratum, each strategy gets its share of the chains.
	e.bootstrap.Reset()
	for i, stratum := range e.strata {
		for _, c := range stratum {
			e.bootstrap.Offer(c.origin, float64(c.weight))
		}
		e.strata[i] = stratum[:0]
	}
}

// runBatch takes some of the round's samples.
func (e *Estimator) runBatch(w *worker, result *batch, d *dealer, from, to int64) {
	t := w.tracer
	t.Work, t.Effort = 0, path.Effort{}
	b := batch{candidates: result.candidates[:0]} // a local, so that threads share no cache line
	sieve := sieve{grain: e.state.Balance.grain()}
	sieve.filled = sieve.grain * float32(rng.Unit(rng.Hash(^d.seed, uint64(from))))

	lingering := float32(e.state.Balance.Lingering)
	// Once samples are plenty, a quarter of them tell the tuning enough.
	surveyed := e.Method.hasChains() && (d.first < 1<<19 || from/batchSize%4 == 0)

	var draw path.Draw
	for i := from; i < to; i++ {
		d.deal(&draw, i)
		position, found := t.Sample(&draw)
		if surveyed {
			b.note(found, t.Plan.Ceiling, lingering)
		}
		var own spectrum.RGB
		for k := range found {
			c := &found[k]
			if surveyed && c.Strategy.S > 1 {
				w.yields.note(c, t.Plan.Ceiling)
			}
			kept, excess := c.Colour, t.Plan.Excess(c)
			if excess > 0 {
				kept = kept.Scale(t.Plan.Ceiling / c.Level)
				b.light.Chains += float64(c.Colour.Luminance() - kept.Luminance())
				if weight := sieve.sift(excess); weight > 0 {
					b.candidates = append(b.candidates, candidate{origin{i, c.Subpath, c.Strategy}, weight})
				}
			}
			b.light.Plain += float64(kept.Luminance())
			if c.Strategy.T > 1 {
				own = own.Add(kept)
			} else if t.Plan.Ceiling > 0 {
				w.film.Splat(c.Position, kept)
			}
		}
		if t.Plan.Ceiling > 0 {
			w.film.Sample(position, own)
		}
	}
	overhead := (sampleWork + e.filmWork()) * path.Work(to-from)
	t.Work, t.Effort.Subpaths[path.FromCamera][0] = t.Work+overhead, t.Effort.Subpaths[path.FromCamera][0]+overhead
	if b.work, b.Taken = t.Work, to-from; surveyed {
		b.Samples, b.Work, b.Effort = to-from, t.Work, t.Effort
	}
	*result = b
}

// sieve keeps the number of candidates in proportion to the number of chains. It
// lets heavy weights through as they are, and gathers light ones into grains.
type sieve struct{ grain, filled float32 }

// sift returns a weight whose expected value is w.
func (s *sieve) sift(w float32) float32 {
	if w >= s.grain {
		return w
	}
	if s.filled += w; s.filled < s.grain {
		return 0
	}
	s.filled -= s.grain
	return s.grain
}

// probe returns the order of magnitude of the picture's radiance, from a few
// samples that do not depend on the seed, or from the lights' power if they find nothing.
func (e *Estimator) probe(w *world.World) float32 {
	const samples = 1024
	size := e.layout.Window.Size()
	t, random := e.workers[0].tracer, rng.Stream(0)
	t.Plan = path.Plan{MaxDepth: min(e.MaxDepth, 16), Lights: 1, Joins: 1, Persistence: e.state.Plan.Persistence, Pilot: pilot.Flat(1)}
	var logSum, lit float64
	for i := range uint64(samples) {
		draw := path.Draw{
			X: int(random.Float64() * float64(size.X)), Y: int(random.Float64() * float64(size.Y)),
			Camera: sobol.At(0, i), LightSequence: 1, First: i, Subpaths: 1,
		}
		var sum float64
		_, found := t.Sample(&draw)
		for _, c := range found {
			sum += float64(c.Level)
		}
		if sum > 0 {
			logSum, lit = logSum+math.Log(sum), lit+1
		}
	}
	t.TakeCounts()
	typical := math.Exp(logSum/lit) * lit / samples
	if lit == 0 {
		typical = w.Lights.Power() / (100 * float64(w.Bounds().Size().Len2()))
	}
	if !(typical > 1e-25 && typical < 1e25) {
		return 1
	}
	return float32(typical)
}
