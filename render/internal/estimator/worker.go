package estimator

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/render/internal/chains"
	"github.com/metrolight/metrolight/render/internal/guiding"
	"github.com/metrolight/metrolight/render/internal/highlights"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/picture"
	"github.com/metrolight/metrolight/render/internal/reuse"
	"github.com/metrolight/metrolight/render/internal/sampler"
	"github.com/metrolight/metrolight/render/internal/selection"
	"github.com/metrolight/metrolight/render/internal/splitting"
	"github.com/metrolight/metrolight/render/internal/tuning"
)

// worker takes batches of the plain pass, for one thread.
type worker struct {
	*learners
	plan     *path.Plan
	tuned    bool // the plan is ever revised
	picture  *picture.Picture
	film     *picture.Writer
	overhead path.Work // of a camera subpath, besides its paths

	tracer  *path.Tracer
	tails   *reuse.Batch
	scratch guiding.Scratch
	lights  *selection.Counts

	// Of the batch in hand.
	tally    tally // which is the worker's own until the end, so that threads share no cache line
	surveyed bool
	id       path.SampleID
	held     []cameraSample
}

// cameraSample is what one camera subpath has for its own pixel. It waits for its share of the batch's tails before it goes on the film.
type cameraSample struct {
	position geom.Vec2
	colour   spectrum.RGB
	splits   float32 // of its sample
	even     float32 // the part of its level that Sobol points even out
	work     int32
	receiver int32
}

// sampleWork is what a sample costs besides its paths and the film.
const sampleWork = 4

func newWorker(s *path.Scene, plan *path.Plan, l *learners, to *picture.Picture, thread int, tuned bool) *worker {
	w := &worker{learners: l, plan: plan, tuned: tuned, picture: to, overhead: sampleWork + to.SplatWork(), tracer: path.NewTracer(s, plan)}
	w.film, w.tails, w.scratch = to.Writer(thread), reuse.NewBatch(s, w.tracer), guiding.NewScratch(plan)
	w.lights = l.selection.NewCounts()
	return w
}

// run takes one batch of a round's samples.
func (w *worker) run(r *sampler.Round, batch int, result *tally) {
	from := int64(batch) * sampler.BatchSize
	to, phase := min(from+sampler.BatchSize, r.Samples), rng.Unit(rng.Hash(^r.Seed, uint64(from)))
	w.tally, w.surveyed, w.held = tally{candidates: result.candidates, emission: result.emission}, w.tuned && tuning.Surveys(r, batch), w.held[:0]
	w.tally.candidates.Begin(w.tuner.StepWeight(), phase)
	w.emission.Plain.Begin(&w.tally.emission, phase)
	w.tracer.Work, w.tracer.Effort = 0, path.Effort{}
	w.tails.Reset()
	w.tails.Itemise(w.picture.LightSlots())

	for i := from; i < to; i++ {
		for k, splits := 0, 1; k < splits; k++ {
			splits = r.SampleID(&w.id, i, k)
			w.takeSample(chains.Source{Sample: i, Split: k}, splits)
		}
	}
	w.shareTails()
	w.boxes.Trace(w.tracer, r, from, to, w.splatHighlight)
	w.film.Flush()

	survey := &w.tally.survey
	if w.tally.work, survey.Taken = w.tracer.Work, to-from; w.surveyed {
		survey.Samples, survey.Work, survey.Effort = to-from, w.tracer.Work, w.tracer.Effort
	}
	*result = w.tally
}

// takeSample traces one of a sample's camera subpaths, with what goes with it.
func (w *worker) takeSample(source chains.Source, splits int) {
	w.tracer.AddOverhead(w.overhead)
	s := w.tracer.Sample(&w.id, w.tails.Observer())
	rays := w.highlights.Share(&w.id, s.Found)
	if own := w.distribute(source, s.Found); !w.plan.ChainsOnly {
		w.held = append(w.held, cameraSample{s.Position, own, float32(splits), 0, int32(s.CameraWork + w.overhead), w.tails.Receiver()})
	}
	if w.surveyed {
		w.survey(s, splits)
	}
	if w.tuned && w.id.Subpaths > 0 {
		w.tally.emission.NoteSample(&w.id, s.Found)
	}
	if rays > 0 {
		highlights.Trace(w.tracer, w.id, rays, w.splatHighlight)
	}
}

func (w *worker) splatHighlight(group light.Group, at geom.Vec2, colour spectrum.RGB) {
	w.film.Splat(group, at, colour)
	w.tally.light.Plain += float64(colour.Luminance())
}

// distribute divides what a sample found between the film and the candidates. It returns the part that belongs to the sample's own pixel.
func (w *worker) distribute(source chains.Source, found []path.Contribution) (own spectrum.RGB) {
	light := &w.tally.light
	for i := range found {
		c := &found[i]
		kept := c.Colour
		if excess := w.plan.Excess(c); excess > 0 {
			kept = kept.Scale(w.plan.CeilingOf(c) / c.Level)
			luminance := float64(c.Colour.Luminance() - kept.Luminance())
			if light.Chains += luminance; c.Dispersed {
				light.Dispersed += luminance
			}
			w.tally.candidates.Offer(source, c, excess)
		}
		light.Plain += float64(kept.Luminance())
		switch {
		case c.Strategy.T > 1:
			own = own.Add(kept)
			w.film.Itemise(c.Group, c.Position, kept)
		case c.IsBlurred():
			w.film.Merge(c.Group, c.Position, kept)
			w.merging.Note(&w.tally.merging, c)
		case !w.plan.ChainsOnly:
			w.film.Splat(c.Group, c.Position, kept)
		}
		if c.Strategy.IsMerge() || c.Confirmed {
			if light.Merged += float64(c.Colour.Luminance()); c.Confirmed {
				light.Confirmed += float64(c.Colour.Luminance())
			}
			w.picture.NoteMerge(c)
		}
	}
	return own
}

// survey shows a sample to the learners that need only a part of them.
func (w *worker) survey(s *path.Sample, splits int) {
	t := &w.tally
	w.tuner.Note(&t.survey, s.Found)
	t.manifold.Note(s.Found)
	w.highlights.Note(&t.highlights, &w.id, s.SawSpecular)
	w.guiding.Note(&t.guiding, w.scratch, w.tracer, s.Found)
	if w.tuner.HasPilot() {
		w.selection.Note(&t.selection, w.lights, s.Found)
	}
	if !w.plan.ChainsOnly {
		t.reuse.NoteFound(w.plan, s.Found)
		w.held[len(w.held)-1].even = splitting.EvenPart(s.Found, splits)
	}
}

// shareTails shares those of the batch, and puts its camera samples on the film.
func (w *worker) shareTails() {
	work, each := w.tails.Share()
	if w.tracer.AddOverhead(work); w.surveyed {
		w.tally.reuse.Work = work
	}
	for i := range w.held { // which does nothing else, so that its misses of the cache overlap
		s := &w.held[i]
		w.film.Split(s.position, w.shared(s), 1/s.splits)
		if s.receiver != reuse.NoReceiver {
			w.film.ItemiseSlots(s.position, w.tails.Gains(s.receiver))
		}
	}
	if w.surveyed && w.tuner.HasPilot() {
		w.surveyShared(each)
	}
}

// shared returns what a camera sample has for its pixel, once the tails have been shared.
func (w *worker) shared(s *cameraSample) spectrum.RGB {
	if s.receiver == reuse.NoReceiver {
		return s.colour
	}
	return s.colour.Add(w.tails.Gain(s.receiver))
}

// surveyShared shows the batch's camera samples to splitting and to sharing, which has taken some work for each receiver.
func (w *worker) surveyShared(each path.Work) {
	for i := range w.held {
		s := &w.held[i]
		sensitivity, cost := w.plan.Pilot.Sensitivity(s.position), path.Work(s.work)
		if s.receiver != reuse.NoReceiver {
			cost += each
		}
		level := w.shared(s).Size()*sensitivity - s.even
		w.splitting.Note(s.position, level*s.splits, cost)
		w.tally.reuse.NoteShared(s.colour.Size()*sensitivity-s.even, level)
	}
}
