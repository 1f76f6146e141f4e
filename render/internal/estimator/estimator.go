// Package estimator renders a picture in rounds, each of which is an unbiased
// estimate by itself.
//
// A round has two passes. The plain pass takes low-discrepancy samples, and puts
// on the film what each contribution has up to a ceiling. The excess over the
// ceiling is the light that such sampling finds hard. It becomes the weight of a
// candidate in a bootstrap, and the chain pass spreads it with Metropolis chains.
// With no ceiling this is path tracing, bidirectional or not. With a ceiling of
// zero the chains carry all the light.
//
// Whatever is tuned, is tuned between rounds, from counted work and from sums
// taken in a fixed order. So the picture depends on the seed and on the sizes of
// the rounds, and not on the clock or the number of threads.
package estimator

import (
	"image"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/internal/optics/camera"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/internal/system/parallel"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render/internal/film"
	"github.com/metrolight/metrolight/render/internal/guiding"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/pilot"
	"github.com/metrolight/metrolight/render/internal/reuse"
	"github.com/metrolight/metrolight/render/internal/splitting"
)

// Method says how the light is shared between the passes.
type Method uint8

// The methods.
const (
	Hybrid        Method = iota // chains take the excess, and everything is tuned
	ChainsOnly                  // chains take it all
	Bidirectional               // no chains
	PathTracing                 // no chains, and no light subpaths
)

func (m Method) hasChains() bool { return m == Hybrid || m == ChainsOnly }

// Settings say what to render. They must be valid.
type Settings struct {
	Camera   model.Camera
	Film     model.Film
	MaxDepth int
	Method   Method
	Mutation mlt.Mutation
	Unbiased bool // no merging
	Seed     uint64
	Shard    Shard
	Threads  int

	Transparent bool // the sky does not show where the camera sees it directly
	Keep        Keep
}

func (s *Settings) merges() bool { return s.Method == Hybrid && !s.Unbiased }

// Estimator is a render in progress.
type Estimator struct {
	Settings
	layout        *film.Layout
	pixels        pixelOrder
	film          *film.Film
	extras        extras
	workers       []*worker
	state         State
	noise         noiseEstimator
	regions       *guiding.Tree
	lights        *light.Set     // focused on what the camera sees
	sites         []guiding.Site // where it does
	gatherer      gatherer
	hasHighlights bool  // lamps or a sun may show in specular surfaces, and chains leave that light to the plain pass
	overlap       int64 // merged samples, which may have missed the same pixels as the rest

	// Kept from round to round for the sake of their memory.
	batches   []batch
	strata    [strata][]candidate
	bootstrap mlt.Bootstrap[seedPath]
}

// State is all that one round leaves for the next, besides the film.
//
// Checkpoints store it, and all that it holds, by the JSON names, which must never change.
type State struct {
	Totals
	Plan       path.Plan
	Balance    balance
	Steps      mlt.Tuner
	Lengths    chainLengths
	Emission   emissionLearner `json:"Focus"`
	Directions guiding.Learner `json:"Guide"`
	Lights     guiding.LightLearner
	Splitting  splitting.Learner
	Highlights highlightMap
	Merging    merging
	Bias       biasEstimator
	Inherited  *inheritance `json:",omitzero"`
	Extras     savedExtras  `json:",omitzero"` // only in a checkpoint
}

// worker is what one goroutine needs.
type worker struct {
	tracer *path.Tracer
	film   film.Queue
	chains chainRunner

	// Scratch space.
	varianceByT []float32 // left zero
	tails       *reuse.Batch
	held        []cameraSample
}

// What the seed is hashed with, to get independent numbers for each purpose.
const (
	forPixels = iota
	forLights
	forOrder
	forRounds
	forGathers
)

// seedFor returns the seed of some purpose. Samples that follow inherited ones have seeds of their own.
func (e *Estimator) seedFor(purpose uint64) uint64 {
	if e.state.Inherited != nil {
		purpose = ^purpose
	}
	return rng.Hash(e.Seed, purpose)
}

// New returns an Estimator that has done no work yet.
func New(w *world.World, s Settings) *Estimator {
	e := &Estimator{Settings: s, layout: film.NewLayout(&s.Film, camera.HasSurround(&s.Camera))}
	e.pixels = newPixelOrder(e.layout.Window.Size(), rng.Hash(s.Seed, forOrder), s.Shard)
	lens := camera.New(&s.Camera, e.layout.Size, e.layout.Window)
	for range s.Threads {
		e.workers = append(e.workers, &worker{tracer: path.NewTracer(w, lens, s.MaxDepth), tails: reuse.NewBatch(w.Sensor), varianceByT: make([]float32, s.MaxDepth+3)})
	}

	e.state.Plan, e.state.Balance = firstPlan(s.Method, s.MaxDepth)
	e.state.Bias.init(e.layout.Window.Size())
	if w.Moves { // each sample sees the scene at a time of its own
		e.state.Plan.Spread = 0
	}
	if s.Method == Hybrid {
		e.state.Splitting = splitting.NewLearner(e.layout.Window.Size())
		e.state.Highlights = newHighlightMap(len(e.state.Splitting.Cells))
	}
	e.hasHighlights = s.Method == Hybrid && (w.Lights.HasAreaLights() || w.Lights.HasSkyImage())
	typical := e.probe(w)
	e.state.Plan.Pilot, e.regions = pilot.Flat(typical), guiding.NewTree(e.sites)
	e.focusLights(w.Lights)
	if s.Method.hasChains() {
		if s.Method == Hybrid && w.Lights.Len() > 1 {
			e.state.Lights = guiding.NewLightLearner()
		}
		e.state.Emission.seed(e.lights, e.sites, 512, 16, nil)
		e.fitGuides()
	}
	if s.merges() && !w.ShapesMove { // a gather point and a light subpath would be at different times
		e.probeGatherPoints()
	}
	e.film = film.New(e.layout, typical, s.Threads)
	for i, worker := range e.workers {
		worker.film.Writer, worker.tracer.HideSky = e.film.Writer(i), s.Transparent
		worker.chains.init(worker, e)
	}
	return e
}

// State returns the work so far, and what has been learnt from it.
func (e *Estimator) State() *State { return &e.state }

// Totals returns all the work in the picture. That of the State leaves out what was inherited.
func (e *Estimator) Totals() Totals {
	var sum Totals
	if sum.addTotals(&e.state.Totals); e.state.Inherited != nil {
		sum.addTotals(&e.state.Inherited.Totals)
	}
	return sum
}

// Pixels returns the number of pixels that samples are spread over.
func (e *Estimator) Pixels() int64 { return int64(e.pixels.count) }

// Size returns the size of the picture.
func (e *Estimator) Size() image.Point { return e.layout.Crop.Size() }

// Round takes about so many samples and mutations, and little more than limit at most.
func (e *Estimator) Round(size, limit int64) {
	s := &e.state
	r := round{
		seed:     rng.Hash(e.seedFor(forRounds), e.Shard.turn(uint64(s.Rounds))),
		first:    uint64(s.Samples),
		samples:  max(int64(float64(min(size, limit))/(1+s.Balance.Mutations)), 1),
		subpaths: uint64(s.Subpaths),
	}
	if e.Method.hasChains() { // the first samples are the worst tuned, so few are taken before each revision
		r.samples = min(r.samples, max(s.Samples/2, 2*batchSize))
	}
	if s.Merging.Gathers > 0 {
		e.gatherPass(&r) // which may shorten the round
	}
	e.prepareExtras(r.samples)
	e.plainPass(&r)
	e.chainPass(&r, max(limit-r.samples, 1))
	s.Balance.Survey.Gathering += e.gatherer.moment()
	s.Rounds++
	e.takeSnapshot()
	for _, w := range e.workers {
		s.collect(w.tracer)
	}
	if e.Method.hasChains() {
		e.tune()
	}
}

// round is where a round starts in each sequence of numbers, and how far it goes.
type round struct {
	seed            uint64
	first, subpaths uint64
	samples         int64
}

// each runs some tasks on the workers, in no particular order.
func (e *Estimator) each(tasks int, run func(w *worker, task int)) {
	for _, w := range e.workers {
		w.tracer.Plan = e.state.Plan
	}
	parallel.For(tasks, len(e.workers), func(thread, task int) {
		run(e.workers[thread], task)
		e.workers[thread].film.Flush()
	})
}

// exposure returns what the pixels of the film have had.
func (e *Estimator) exposure() film.Exposure {
	return film.Exposure{Samples: float64(e.state.Samples) / float64(e.Pixels()), Whole: e.state.Samples-e.overlap >= e.Pixels()}
}

// pixel returns the radiance of a pixel of the picture.
func (e *Estimator) pixel(x, y int) spectrum.RGB {
	s := &e.state
	c := e.film.Pixel(x, y, e.exposure())
	if s.Inherited != nil {
		return s.Inherited.blend(x, y, e.layout, c, s.Samples)
	}
	return c
}
