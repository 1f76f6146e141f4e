package estimator

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render/internal/path"
)

// spot is what a chain records about a path.
type spot struct {
	position  geom.Vec2
	colour    spectrum.RGB // for each unit of excess
	level     float32
	fromLight bool // it has a light subpath
}

// walker runs chains over light paths, for one worker.
type walker struct {
	*worker
	finds   *reservoir
	chain   mlt.Chain[spot]
	layouts [][][path.TraitSets]mlt.Layout // by depth, S and traits, made when first needed

	brood brood
	start mlt.Point // of its chains
	seeds rng.Stream
	left  int64 // steps, of the chain that is running

	depth    int
	overhead path.Work // of a step
	worth    float32   // the excess that one step carries
	visits   visits
	survey   walkSurvey
}

func (k *walker) init(w *worker, e *Estimator) {
	k.overhead, k.finds = mutationWork+e.filmWork(), &e.state.Focus.Chains
	k.worker, k.layouts = w, make([][][path.TraitSets]mlt.Layout, e.MaxDepth+1)
	k.chain = mlt.Chain[spot]{Target: k.target, Mutation: e.Mutation, Record: k.record, Tuner: &e.state.Steps}
}

// For stratifying, strategies are told apart up to this many vertices on each side.
const (
	sides  = 8
	strata = sides * sides
)

func stratumOf(s path.Strategy) int { return min(s.S, sides-1)*sides + min(s.T-1, sides-1) }

// enter readies the walker for paths of some depth.
func (k *walker) enter(depth int) {
	k.depth = depth
	for s := len(k.layouts[depth]); s <= depth+1; s++ {
		k.layouts[depth] = append(k.layouts[depth], path.Strategy{S: s, T: depth + 2 - s}.Layouts())
	}
	for len(k.survey.Acceptance) <= depth {
		k.survey.Acceptance = append(k.survey.Acceptance, nil)
	}
}

// target is the function that the chains sample: the excess of one strategy,
// which a primary sample picks among those for the chain's depth (Hachisuka,
// Kaplanyan and Dachsbacher 2014).
func (k *walker) target(u *mlt.Sample, value *spot) float64 {
	s := int(u.At(path.DimStrategy) * float64(k.depth+2))
	found := k.tracer.Evaluate(u, path.Strategy{S: s, T: k.depth + 2 - s})
	if len(found) == 0 {
		return 0
	}
	u.Describe(&k.layouts[k.depth][s][found[0].Traits])
	value.level, value.fromLight = found[0].Level, s > 1
	var f float32
	var colour spectrum.RGB
	for i := range found {
		c := &found[i]
		share := k.tracer.Plan.Excess(c) * c.Rate
		f, colour, value.position = f+share, colour.Add(c.Colour.Scale(share/c.Level)), c.Position
	}
	value.colour = colour.Scale(1 / f)
	if !geom.V(value.colour.R, value.colour.G, value.colour.B).IsFinite() {
		return 0
	}
	return float64(f)
}

func (k *walker) record(value *spot, weight float64) {
	k.film.Splat(value.position, value.colour.Scale(k.worth*float32(weight)))
	k.survey.Crowding += float64(k.visits.add(value.position, float32(weight)))
}

// run does one task.
func (k *walker) run(broods []brood, d *dealer, worth float32, seed uint64) walkSurvey {
	k.worth, k.survey, k.visits, k.seeds, k.tracer.Work = worth, walkSurvey{}, visits{}, rng.Stream(seed), 0
	k.survey.finder.sieve = k.finds.sieve(findSteps, rng.Unit(seed))
	var draw path.Draw
	k.start = func(dim int) float64 {
		if dim == path.DimStrategy {
			return (float64(k.brood.strategy.S) + 0.5) / float64(k.depth+2)
		}
		return k.tracer.Replay(&draw, k.brood.subpath, dim)
	}
	for _, k.brood = range broods {
		k.enter(k.brood.strategy.Depth())
		d.deal(&draw, k.brood.sample)
		k.survey.Passing += k.walkBrood()
	}
	k.survey.Work = k.tracer.Work
	return k.survey
}

// walkBrood takes all the steps of a brood, and returns the crowding that grows
// in proportion to them. The rest grows as their square, and is the origin's own
// variance. A look half way tells the two apart.
func (k *walker) walkBrood() float64 {
	steps := k.brood.chains * k.brood.length
	if k.left = 0; steps < 2*leastLength {
		return k.walk(steps)
	}
	first := k.walk(steps / 2)
	whole := first + k.walk(steps-steps/2)
	lingering := 2 * (whole - 2*first)
	k.survey.Lingering += lingering * float64(k.worth) * float64(k.worth)
	return whole - lingering
}

// walk takes some of the brood's steps, and returns the crowding that they add.
func (k *walker) walk(steps int64) float64 {
	crowding := k.survey.Crowding
	for range steps {
		if k.left == 0 {
			k.tracer.Forget()
			k.chain.Start(k.start, k.seeds.Uint64())
			k.tracer.Keep()
			k.left = k.brood.length
		}
		k.step()
		if k.left--; k.left == 0 {
			k.chain.Flush()
		}
	}
	k.chain.Flush()
	return k.survey.Crowding - crowding
}

func (k *walker) step() {
	before := k.tracer.Work
	outcome := k.chain.Step()
	k.tracer.Work += k.overhead
	now := outcome.From
	if outcome.Accepted {
		k.tracer.Keep()
		now = outcome.To
	}
	if now.fromLight {
		k.survey.finder.noteStep(k.tracer, now.level, k.worth)
	}
	k.survey.Acceptance[k.depth].Add(mlt.Tally{Kind: outcome.Kind, Proposed: 1, Accepted: outcome.Acceptance})
	k.survey.Scores.Add(outcome.Trial, travel(&outcome), float64(k.tracer.Work-before))
}

// mutationWork is what a step costs besides its path and the film.
const mutationWork = 6

// reach is the distance, in pixels, at which a step is worth half as much as a long one.
const reach = 1.5

// travel returns what a step was worth: its chance of leaving the neighbourhood of its pixel.
func travel(o *mlt.Outcome[spot]) float64 {
	if o.Acceptance == 0 {
		return 0
	}
	dx, dy := o.To.position.X-o.From.position.X, o.To.position.Y-o.From.position.Y
	distance2 := dx*dx + dy*dy
	return o.Acceptance * float64(distance2/(distance2+reach*reach))
}

// visits remembers the weight that has lately gone to each pixel.
type visits [32 * 32]struct {
	pixel  uint32
	weight float32
}

// mostCrowding is to a chain that is stuck what mostLevel is to a sample.
const mostCrowding = 512

// add notes a weight, and returns by how much it raises the sum of the squares of the pixels' weights.
func (v *visits) add(at geom.Vec2, weight float32) float32 {
	x, y := uint32(int32(at.X)), uint32(int32(at.Y))
	entry, pixel := &v[x%32+y%32*32], x|y<<16
	if entry.pixel != pixel {
		entry.pixel, entry.weight = pixel, 0
	}
	entry.weight += weight
	return weight * min(2*entry.weight-weight, mostCrowding)
}
