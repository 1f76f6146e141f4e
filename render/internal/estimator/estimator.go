// Package estimator renders a picture in rounds, each of which is an estimate of it by itself.
//
// A round has three passes. The gather pass finds where the camera and the lamps look through glass or
// into mirrors. The plain pass takes low-discrepancy samples, and puts on the film what each
// contribution has up to a ceiling. The excess over the ceiling is the light that such sampling finds hard.
// It becomes the weight of a candidate in a bootstrap, and the chain pass spreads it with Metropolis chains.
//
// Whatever is tuned, is tuned between rounds, from counted work and from sums
// taken in a fixed order. So the picture depends on the seed and on the sizes of
// the rounds, and not on the clock or the number of threads.
//
// This package only puts the steps in order. Each mechanism is a package of its own, which owns its part
// of the [path.Plan], the tally that it learns from, and its part of a checkpoint.
package estimator

import (
	"math"
	"sync/atomic"

	"github.com/metrolight/metrolight/internal/optics/camera"
	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render/internal/cells"
	"github.com/metrolight/metrolight/render/internal/chains"
	"github.com/metrolight/metrolight/render/internal/checkpoint"
	"github.com/metrolight/metrolight/render/internal/emission"
	"github.com/metrolight/metrolight/render/internal/guiding"
	"github.com/metrolight/metrolight/render/internal/highlights"
	"github.com/metrolight/metrolight/render/internal/manifold"
	"github.com/metrolight/metrolight/render/internal/merging"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/picture"
	"github.com/metrolight/metrolight/render/internal/pilot"
	"github.com/metrolight/metrolight/render/internal/probe"
	"github.com/metrolight/metrolight/render/internal/published"
	"github.com/metrolight/metrolight/render/internal/reuse"
	"github.com/metrolight/metrolight/render/internal/sampler"
	"github.com/metrolight/metrolight/render/internal/selection"
	"github.com/metrolight/metrolight/render/internal/splitting"
	"github.com/metrolight/metrolight/render/internal/stepmap"
	"github.com/metrolight/metrolight/render/internal/tuning"
)

// Settings say what to render. They must be valid.
type Settings struct {
	picture.Settings
	Method   tuning.Method
	Mutation mlt.Mutation
	Unbiased bool // no merging
	MinDepth int
	MapSteps bool // see Estimator.Steps
	Seed     uint64
	Shard    sampler.Shard

	Published *published.Method // if that is the Method
}

func (s *Settings) merges() bool { return s.Method.HasChains() && s.Published == nil && !s.Unbiased }

// Pencils and highlight boxes are for so many sources at most, each of which has some least share of the light subpaths.
const maxSources, leastSourceShare = 8, 0.02

// Estimator is a render in progress.
type Estimator struct {
	*picture.Picture
	method  tuning.Method
	plan    *path.Plan
	sampler *sampler.Sampler
	learners
	plain  plainPass
	ledger ledger
	end    int64 // the samples at which to stop, or zero: see PlanLastSweep

	Steps *stepmap.Map // where the chains of this run have stepped, if the settings ask for that

	published *published.Integrator // takes the place of the passes, or is nil

	restored  bool // from a checkpoint, and nothing has been refitted since
	abandoned atomic.Bool
}

// learners are the mechanisms. One that a method or a scene has no use for leaves the plan alone.
type learners struct {
	tuner      *tuning.Tuner
	chains     *chains.Chains
	merging    *merging.Merger
	manifold   *manifold.Learner
	reuse      *reuse.Learner
	splitting  *splitting.Learner
	highlights *highlights.Learner
	boxes      *highlights.Finder
	emission   *emission.Learner
	guiding    *guiding.Learner
	selection  *selection.Learner
}

// learner is what they have in common. Each is revised by a method of its own, whose arguments say what it needs of the others.
type learner interface {
	Reset() // forgets what has been tallied for a revision
	Save(to *checkpoint.State)
	Restore(from *checkpoint.State) error
}

func (l *learners) all() []learner {
	return []learner{l.tuner, l.chains, l.merging, l.manifold, l.reuse, l.splitting, l.highlights, l.boxes, l.emission, l.guiding, l.selection}
}

// New returns an Estimator that has done no work yet.
func New(w *world.World, s Settings) *Estimator {
	layout, plan, hybrid := s.Layout(), &path.Plan{MinDepth: s.MinDepth, MaxDepth: s.MaxDepth}, s.Method == tuning.Hybrid
	window := layout.Window.Size()
	e := &Estimator{method: s.Method, plan: plan, sampler: sampler.New(window, s.Seed, s.Shard)}
	e.tuner = tuning.New(plan, s.Method)
	if s.MapSteps {
		e.Steps = stepmap.New(layout.Picture())
	}

	scene := &path.Scene{World: w, Camera: camera.New(&s.Camera, layout.Size, layout.Window), Lights: w.Lights, HideSky: s.Transparent}
	look := probe.New(scene, window, plan)
	scene.Lights, plan.Pilot, s.ChainsOnly = look.Focus(w.Lights), pilot.Flat(look.Radiance), plan.ChainsOnly
	e.Picture = picture.New(s.Settings, look.Radiance)
	if s.Published != nil {
		scene.Lights = w.Lights // which are not focused
		e.published = published.New(s.Published, scene, plan, e.Picture, look.Radiance)
	}

	e.chains = chains.New(scene, plan, s.Mutation, e.Picture)
	e.merging = merging.New(plan, window, s.Shard.Total())
	sources := scene.Lights.Sources(maxSources, leastSourceShare)
	e.manifold = manifold.New(plan, sources, e.Pixels(), s.Shard.Total(), &e.abandoned)
	// Each sample sees a scene that moves at a time of its own. And a tail that is too short for one receiver may not be for another.
	e.reuse = reuse.New(plan, hybrid && !w.Moves && s.MinDepth == 0)
	e.splitting = splitting.New(plan, cells.New(window), hybrid)
	e.highlights = highlights.New(cells.New(window), hybrid && (w.Lights.HasAreaLights() || w.Lights.HasSkyImage()))
	e.boxes = highlights.NewFinder(plan, sources, window, hybrid)
	e.emission = emission.New(plan, scene.Lights, look.Sites)
	e.guiding = guiding.New(plan, look.Regions)
	e.selection = selection.New(plan, look.Regions, hybrid && w.Lights.Len() > 1)
	if s.Method.HasChains() {
		e.emission.Start()
	}
	if s.merges() {
		e.merging.Start(look.GatherPoints())
	}
	e.plain = newPlainPass(scene, plan, &e.learners, e.Picture, s.Method.HasChains())
	return e
}

// Abandon cuts short the round in progress, after which e is of no more use. Any goroutine may call it.
func (e *Estimator) Abandon() { e.abandoned.Store(true) }

// Noise returns an estimate of the picture's relative error: the root of the relative
// MSE of package compare, with the bias of merging. It is zero for a black picture, and unknown at first.
func (e *Estimator) Noise() (noise float64, known bool) {
	variance, known := e.RelativeVariance()
	if !known {
		return 0, false
	}
	return math.Sqrt(variance + e.merging.SquaredBias()), true
}
