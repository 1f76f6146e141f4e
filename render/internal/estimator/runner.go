package estimator

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render/internal/film"
	"github.com/metrolight/metrolight/render/internal/path"
)

// splat is what a chain records about a path.
type splat struct {
	position  geom.Vec2
	colour    spectrum.RGB // for each unit of excess
	level     float32
	fromLight bool // it has a light subpath
}

// chainRunner runs chains over light paths, for one worker.
type chainRunner struct {
	*worker
	records *reservoir
	layer   *film.Writer // of the film that has the chains' light alone, or nil

	chain   mlt.Chain[splat]
	layouts []path.Layouts // by S, at the depth of the group

	group chainGroup
	start mlt.Point // of its chains
	seeds rng.Stream
	left  int64 // steps, of the chain that is running

	dispersion   bool // some steps are a WavelengthMutation
	depth        int
	overhead     path.Work // of a step
	stepWeight   float32   // the excess that one step carries
	pixelWeights pixelWeights
	survey       chainSurvey
}

func (k *chainRunner) init(w *worker, e *Estimator) {
	k.overhead, k.records = mutationWork+e.filmWork(), &e.state.Emission.Chains
	k.worker = w
	k.chain = mlt.Chain[splat]{Target: k.target, Mutation: e.Mutation, Record: k.record, Tuner: &e.state.Steps}
}

// For stratifying, strategies are told apart up to this many vertices on each side.
const (
	sides  = 8
	strata = sides * sides
)

func stratumOf(s path.Strategy) int {
	if s.IsMerge() {
		return 0 // that of S = 0 and T = 1, which is no strategy
	}
	return min(s.S, sides-1)*sides + min(s.T-1, sides-1)
}

// setDepth readies the runner for paths of some depth.
func (k *chainRunner) setDepth(depth int) {
	if depth != k.depth {
		k.depth, k.layouts = depth, k.layouts[:0]
	}
	for s := len(k.layouts); s <= depth+2; s++ {
		k.layouts = append(k.layouts, path.Strategy{S: s, T: depth + 2 - s}.Layouts())
	}
	for len(k.survey.Acceptance) <= depth {
		k.survey.Acceptance = append(k.survey.Acceptance, nil)
	}
}

// target is the function that the chains sample: the excess of one strategy,
// which a primary sample picks among those for the chain's depth (Hachisuka,
// Kaplanyan and Dachsbacher 2014). A chain that starts on a merge keeps to merging.
func (k *chainRunner) target(u *mlt.Sample, value *splat) float64 {
	strategy := k.group.strategy
	if !strategy.IsMerge() {
		strategy.S = int(u.At(path.DimStrategy) * float64(k.depth+2))
		strategy.T = k.depth + 2 - strategy.S
	}
	found := k.tracer.Evaluate(u, strategy)
	f := k.excess(found)
	if f == 0 {
		return 0
	}
	u.Describe(k.layouts[strategy.S].Of(&found[0]))
	recorded := f
	if strategy.IsMerge() && len(found) > 1 {
		found = k.chooseMerge(found, f)
		recorded = k.excess(found)
	}
	*value = splat{position: found[0].Position, level: found[0].Level, fromLight: strategy.S > 1}
	for i := range found {
		c := &found[i]
		value.colour = value.colour.Add(c.Colour.Scale(k.tracer.Plan.Excess(c) * c.Rate / recorded / c.Level))
	}
	if !geom.V(value.colour.R, value.colour.G, value.colour.B).IsFinite() {
		return 0
	}
	return float64(f)
}

// excess returns that of some contributions, as if the plain pass tried each once.
func (k *chainRunner) excess(found []path.Contribution) (sum float32) {
	for i := range found {
		sum += k.tracer.Plan.Excess(&found[i]) * found[i].Rate
	}
	return sum
}

// chooseMerge returns one of a vertex's merges, which fall on different points of the film, in proportion to its excess.
func (k *chainRunner) chooseMerge(found []path.Contribution, total float32) []path.Contribution {
	left := k.tracer.ChooseMerge() * total
	for len(found) > 1 {
		if left -= k.excess(found[:1]); left < 0 {
			break
		}
		found = found[1:]
	}
	return found[:1]
}

func (k *chainRunner) record(value *splat, weight float64) {
	colour := value.colour.Scale(k.stepWeight * float32(weight))
	if k.layer != nil {
		k.layer.Splat(value.position, colour)
	}
	if k.group.strategy.IsMerge() {
		k.film.Merge(value.position, colour)
	} else {
		k.film.Splat(value.position, colour)
	}
	k.survey.Autocorrelation += float64(k.pixelWeights.add(value.position, float32(weight)))
}

// run does one task.
func (k *chainRunner) run(groups []chainGroup, d *sampler, stepWeight float32, seed uint64) chainSurvey {
	k.stepWeight, k.survey, k.pixelWeights, k.seeds, k.tracer.Work = stepWeight, chainSurvey{}, pixelWeights{}, rng.Stream(seed), 0
	k.survey.emission.resampler = k.records.resampler(recordSteps, rng.Unit(seed))
	var id path.SampleID
	k.start = func(dim int) float64 {
		if dim == path.DimStrategy {
			return (float64(k.group.strategy.S) + 0.5) / float64(k.depth+2)
		}
		return k.tracer.Replay(&id, k.group.subpath, dim)
	}
	for _, k.group = range groups {
		k.setDepth(k.group.strategy.Depth())
		d.sampleID(&id, k.group.sample, k.group.split)
		k.survey.MixingVariance += k.runGroup()
	}
	k.survey.Work = k.tracer.Work
	return k.survey
}

// runGroup takes all the steps of a chainGroup, and returns the autocorrelation that grows
// in proportion to them. The rest grows as their square, and is the seed path's own
// variance. A look half way tells the two apart.
func (k *chainRunner) runGroup() float64 {
	steps := k.group.chains * k.group.length
	if k.left = 0; steps < 2*minChainLength {
		return k.runSteps(steps)
	}
	first := k.runSteps(steps / 2)
	whole := first + k.runSteps(steps-steps/2)
	seedVariance := 2 * (whole - 2*first)
	k.survey.SeedVariance += seedVariance * float64(k.stepWeight) * float64(k.stepWeight)
	return whole - seedVariance
}

// runSteps takes some of the group's steps, and returns the autocorrelation that they add.
func (k *chainRunner) runSteps(steps int64) float64 {
	autocorrelation := k.survey.Autocorrelation
	for range steps {
		if k.left == 0 {
			k.tracer.ClearCache()
			if k.chain.Start(k.start, k.seeds.Uint64()) == 0 {
				k.survey.FailedStarts++
			}
			k.tracer.Accept()
			k.left = k.group.length
		}
		k.step()
		if k.left--; k.left == 0 {
			k.chain.Flush()
		}
	}
	k.chain.Flush()
	return k.survey.Autocorrelation - autocorrelation
}

func (k *chainRunner) step() {
	before := k.tracer.Work
	usual := k.chain.Mutation
	if k.dispersion && k.left%wavelengthPeriod == 0 {
		k.chain.Mutation = path.WavelengthMutation{}
	}
	outcome := k.chain.Step()
	k.chain.Mutation = usual
	k.tracer.Work += k.overhead
	now := outcome.From
	if outcome.Accepted {
		k.tracer.Accept()
		now = outcome.To
	}
	if now.fromLight {
		k.survey.emission.recordStep(k.tracer, now.level, k.stepWeight)
	}
	k.survey.Acceptance[k.depth].Add(mlt.Tally{Kind: outcome.Kind, Proposed: 1, Accepted: outcome.Acceptance})
	k.survey.Scores.Add(outcome.Trial, stepGain(&outcome), float64(k.tracer.Work-before))
}

// mutationWork is what a step costs besides its path and the film.
const mutationWork = 6

// halfGainDistance is the distance, in pixels, at which a step is worth half as much as a long one.
const halfGainDistance = 1.5

// stepGain returns what a step was worth: its chance of leaving the neighbourhood of its pixel.
func stepGain(o *mlt.Outcome[splat]) float64 {
	if o.Acceptance == 0 {
		return 0
	}
	dx, dy := o.To.position.X-o.From.position.X, o.To.position.Y-o.From.position.Y
	distance2 := dx*dx + dy*dy
	return o.Acceptance * float64(distance2/(distance2+halfGainDistance*halfGainDistance))
}

// pixelWeights remembers the weight that has lately gone to each pixel.
type pixelWeights [32 * 32]struct {
	pixel  uint32
	weight float32
}

// maxAutocorrelation is to a chain that is stuck what maxLevel is to a sample.
const maxAutocorrelation = 512

// add notes a weight, and returns by how much it raises the sum of the squares of the pixels' weights.
func (v *pixelWeights) add(at geom.Vec2, weight float32) float32 {
	x, y := uint32(int32(at.X)), uint32(int32(at.Y))
	entry, pixel := &v[x%32+y%32*32], x|y<<16
	if entry.pixel != pixel {
		entry.pixel, entry.weight = pixel, 0
	}
	entry.weight += weight
	return weight * min(2*entry.weight-weight, maxAutocorrelation)
}
