package published

import (
	"image"

	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render/internal/chains"
	"github.com/metrolight/metrolight/render/internal/film"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/picture"
	"github.com/metrolight/metrolight/render/internal/sampler"
	"github.com/metrolight/metrolight/render/internal/stepmap"
)

// seedPath is enough to find a path of the bootstrap again.
type seedPath struct {
	sample   int64 // of its round
	strategy path.Strategy
}

// candidate is a sample of the bootstrap that has found light.
type candidate struct {
	seedPath
	weight float64
}

// batch is what some samples of the bootstrap have found and cost.
type batch struct {
	candidates []candidate
	Bootstrap
}

// assignment is what all the chains of a round have in common.
type assignment struct {
	round  *sampler.Round
	length int64
	steps  *stepmap.Map // or nil

	stepWeight  float64 // the importance that a step carries
	stepSamples float64 // the samples of the round that a step stands for
	brightness  float64 // an estimate of the mean importance, which owes nothing to this round
}

// runner takes samples and runs chains, for one thread.
type runner struct {
	target
	method       *Method
	probe, chain mlt.Chain[value]
	point        mlt.Point // at, made once

	picture *picture.Picture
	window  image.Point
	thread  int
	film    *picture.Writer
	layer   *film.Writer // of the film that has the chains' light alone, or nil

	// Of the sample in hand.
	id     path.SampleID
	choice float64 // the primary sample that chooses the strategy, or -1 for the sample's own

	// Of the task in hand.
	assignment
	counts chains.Counts
	visits chains.PixelWeights
}

// overheadWork is what a sample or a step costs besides its paths and the film.
const overheadWork = 6

func newRunner(m *Method, s *path.Scene, plan *path.Plan, to *picture.Picture, thread int) *runner {
	r := &runner{method: m, picture: to, window: to.Window(), thread: thread, film: to.Writer(thread)}
	r.target = target{state: m.state, whole: path.NewTracer(s, plan), single: path.NewEvaluator(s, plan)}
	r.probe = mlt.Chain[value]{Target: r.evaluateAll}
	r.chain = mlt.Chain[value]{Target: r.evaluate, Mutation: m.mutation(r.window), Record: r.record}
	r.point = r.at
	return r
}

// at is the point of the sample in hand. It lies in that sample's pixel, and is otherwise uniform.
func (r *runner) at(dim int) float64 {
	switch u := r.uniform(uint64(dim)); {
	case dim == path.DimStrategy && r.choice >= 0:
		return r.choice
	case dim == path.DimFilm:
		return mlt.Wrap((float64(r.id.X) + u) / float64(r.window.X))
	case dim == path.DimFilm+1:
		return mlt.Wrap((float64(r.id.Y) + u) / float64(r.window.Y))
	default:
		return u
	}
}

// uniform returns one of the numbers of the sample in hand. Those below forSeedPath are its coordinates.
func (r *runner) uniform(name uint64) float64 { return rng.Unit(rng.Hash(r.id.Seed, name)) }

const forSeedPath = 1 << 62

// bootstrap takes one batch of a round's samples.
func (r *runner) bootstrap(round *sampler.Round, index int, b *batch) {
	*b, r.choice, r.whole.Work = batch{candidates: b.candidates[:0]}, -1, 0
	from := int64(index) * sampler.BatchSize
	for i := from; i < min(from+sampler.BatchSize, round.Samples); i++ {
		round.SampleID(&r.id, i, 0)
		if f := r.probe.Start(r.point, 0); f > 0 {
			b.candidates = append(b.candidates, candidate{seedPath{i, r.choose(f * r.uniform(forSeedPath))}, f})
		}
		r.whole.Work += overheadWork
	}
	b.Work = r.whole.Work
	b.Rays, b.Dropped = r.whole.TakeCounts()
}

// run runs a chain from each of some seed paths.
func (r *runner) run(starts []seedPath, a assignment, seeds rng.Stream) chains.Counts {
	r.assignment, r.counts, r.visits, r.whole.Work, r.single.Work = a, chains.Counts{}, chains.PixelWeights{}, 0, 0
	r.layer = r.picture.ChainWriter(r.thread)
	for _, start := range starts {
		r.start(start, &seeds)
		for range r.length {
			r.step()
		}
		r.chain.Flush()
	}
	r.film.Flush()

	c := &r.counts
	c.Mutations = int64(len(starts)) * r.length
	c.Work += r.whole.Work + r.single.Work + path.Work(c.Mutations)*overheadWork
	c.Rays, c.Dropped = r.whole.TakeCounts()
	rays, dropped := r.single.TakeCounts()
	c.Rays, c.Dropped = c.Rays+rays, c.Dropped+dropped
	return r.counts
}

// start puts the chain on a seed path.
func (r *runner) start(from seedPath, seeds *rng.Stream) {
	r.round.SampleID(&r.id, from.sample, 0)
	if s := from.strategy; r.state != allStrategies {
		r.startOn(s)
		r.choice = (float64(s.S) + seeds.Float64()) / float64(s.S+s.T)
	}
	if r.chain.Start(r.point, seeds.Uint64()) == 0 && r.stepWeight > 0 {
		r.counts.FailedStarts++
	}
	r.accept()
}

func (r *runner) accept() {
	if r.state != allStrategies {
		r.single.Accept()
	}
}

func (r *runner) step() {
	o := r.chain.Step()
	if o.Accepted {
		r.accept()
	}
	if large := r.method.reusedLargeSteps; large > 0 && o.Kind == "large" && o.Acceptance > 0 {
		r.splat(o.To, r.stepSamples/(o.To.importance/r.brightness+large))
	}
	if r.steps != nil && o.From.importance > 0 {
		r.steps.Note(o.Kind, o.From.position, o.Acceptance)
	}
	r.counts.Note(o.From.depth, o.Kind, o.Acceptance)
}

// record puts the weight that a point has accumulated on the film. Where large steps are samples too,
// the two share each point by the balance heuristic, and otherwise this is its light over its importance.
func (r *runner) record(v *value, weight float64) {
	r.splat(v, r.stepWeight*weight/(v.importance+r.method.reusedLargeSteps*r.brightness))
	r.counts.Autocorrelation += float64(r.visits.Add(v.position, float32(weight)))
}

// splat puts a value on the film, times a factor.
func (r *runner) splat(v *value, factor float64) {
	for _, s := range v.splats {
		colour := s.colour.Scale(float32(factor))
		if r.film.Splat(s.group, s.position, colour); r.layer != nil {
			r.layer.Splat(s.position, colour)
		}
	}
	r.counts.Work += path.Work(len(v.splats)) * r.picture.SplatWork()
}
