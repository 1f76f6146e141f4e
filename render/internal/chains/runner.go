package chains

import (
	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render/internal/emission"
	"github.com/metrolight/metrolight/render/internal/film"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/picture"
	"github.com/metrolight/metrolight/render/internal/tuning"
)

// runner runs chains over light paths, for one thread.
type runner struct {
	target
	chain mlt.Chain[splat]

	picture  *picture.Picture
	thread   int
	film     *picture.Writer
	layer    *film.Writer // of the film that has the chains' light alone, or nil
	overhead path.Work    // of a step

	// Of the task in hand.
	assignment
	result
	seeds        rng.Stream
	pixelWeights PixelWeights

	// Of the group in hand.
	group group
	id    path.SampleID
	left  int64 // steps, of the chain that is running
}

// assignment is what all the tasks of a pass have in common.
type assignment struct {
	*Pass
	stepWeight float32 // the excess that one step carries
	dispersion bool    // some steps are a WavelengthMutation
}

// result is what one task has done and measured.
type result struct {
	counts   Counts
	survey   tuning.ChainSurvey
	scores   mlt.Scores
	emission emission.Tally
}

const (
	// mutationWork is what a step costs besides its path and the film.
	mutationWork = 6

	// Where light is dispersed, one step in this many changes the wavelength.
	wavelengthPeriod = 3
)

func newRunner(paths *path.Evaluator, mutation mlt.Mutation, odds *mlt.Tuner, to *picture.Picture, thread int) *runner {
	r := &runner{target: target{paths: paths}, picture: to, thread: thread, overhead: mutationWork + to.SplatWork()}
	r.chain = mlt.Chain[splat]{Target: r.evaluate, Mutation: mutation, Record: r.record, Tuner: odds}
	r.film = to.Writer(thread)
	return r
}

// run does one task.
func (r *runner) run(groups []group, a assignment, seed uint64) result {
	r.assignment, r.result, r.seeds, r.pixelWeights, r.paths.Work = a, result{}, rng.Stream(seed), PixelWeights{}, 0
	r.layer, r.itemises = r.picture.ChainWriter(r.thread), r.picture.KeepsLights()
	a.Emission.Begin(&r.emission, rng.Unit(seed))
	start := mlt.Point(r.replay)
	for _, r.group = range groups {
		r.startOn(r.group.strategy)
		a.Round.SampleID(&r.id, r.group.Sample, r.group.Split)
		r.survey.MixingVariance += r.runGroup(start)
	}
	r.film.Flush()
	r.counts.Rays, r.counts.Dropped = r.paths.TakeCounts()
	r.counts.Work, r.survey.Work, r.survey.Mutations = r.paths.Work, r.paths.Work, r.counts.Mutations
	return r.result
}

// replay is the point of the group's seed path.
func (r *runner) replay(dim int) float64 {
	if dim == path.DimStrategy {
		return r.firstChoice()
	}
	return r.paths.Replay(&r.id, r.group.subpath, dim)
}

// runGroup takes all the steps of a group, and returns the autocorrelation that grows
// in proportion to them. The rest grows as their square, and is the seed path's own
// variance. A look half way tells the two apart.
func (r *runner) runGroup(start mlt.Point) float64 {
	steps := r.group.chains * r.group.length
	if r.left = 0; steps < 2*minLength {
		return r.runSteps(start, steps)
	}
	first := r.runSteps(start, steps/2)
	whole := first + r.runSteps(start, steps-steps/2)
	seedVariance := 2 * (whole - 2*first)
	r.survey.SeedVariance += seedVariance * float64(r.stepWeight) * float64(r.stepWeight)
	return whole - seedVariance
}

// runSteps takes some of the group's steps, and returns the autocorrelation that they add.
func (r *runner) runSteps(start mlt.Point, steps int64) float64 {
	before := r.counts.Autocorrelation
	for range steps {
		if r.left == 0 {
			r.paths.Forget()
			if r.chain.Start(start, r.seeds.Uint64()) == 0 {
				r.counts.FailedStarts++
			}
			r.paths.Accept()
			r.left = r.group.length
		}
		r.step()
		if r.left--; r.left == 0 {
			r.chain.Flush()
		}
	}
	r.chain.Flush()
	r.counts.Mutations += steps
	return r.counts.Autocorrelation - before
}

func (r *runner) step() {
	before, usual := r.paths.Work, r.chain.Mutation
	if r.dispersion && r.left%wavelengthPeriod == 0 {
		r.chain.Mutation = path.WavelengthMutation{}
	}
	outcome := r.chain.Step()
	r.chain.Mutation = usual
	r.paths.Work += r.overhead
	now := outcome.From
	if outcome.Accepted {
		r.paths.Accept()
		now = outcome.To
	}
	if now.fromLight {
		r.emission.NoteStep(r.paths, now.level, r.stepWeight)
	}
	r.counts.Note(r.first.Depth(), outcome.Kind, outcome.Acceptance)
	if r.Steps != nil {
		r.Steps.Note(outcome.Kind, outcome.From.position, outcome.Acceptance)
	}
	r.scores.Add(outcome.Trial, stepGain(&outcome), float64(r.paths.Work-before))
}

// record puts the weight that a path has accumulated on the film.
func (r *runner) record(value *splat, weight float64) {
	colour := value.colour.Scale(r.stepWeight * float32(weight))
	if r.layer != nil {
		r.layer.Splat(value.position, colour)
	}
	switch {
	case value.blurred:
		r.film.Merge(value.group, value.position, colour)
	case len(value.parts) > 0:
		r.film.SplatParts(value.position, colour, value.parts, r.stepWeight*float32(weight))
	default:
		r.film.Splat(value.group, value.position, colour)
	}
	r.counts.Autocorrelation += float64(r.pixelWeights.Add(value.position, float32(weight)))
}
