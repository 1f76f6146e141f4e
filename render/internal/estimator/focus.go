package estimator

import (
	"errors"
	"math"
	"slices"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/render/internal/checkpoint"
	"github.com/metrolight/metrolight/render/internal/focus"
	"github.com/metrolight/metrolight/render/internal/guide"
	"github.com/metrolight/metrolight/render/internal/path"
)

// focusing gathers the finds that a plan's Focus is fitted to.
//
// Both passes give some. The plain pass may hit a small target only once, and then
// it is the chains from that hit that show its shape.
type focusing struct {
	Plain, Chains reservoir                     // since the last revision
	Fitted        checkpoint.Packed[focus.Find] // to these
}

// reservoir keeps a bounded number of finds, by taking fewer and heavier ones as it fills.
type reservoir struct {
	Finds    checkpoint.Packed[focus.Find]
	Halvings uint8
}

const (
	mostFinds    = 8192 // in a reservoir
	mostHalvings = 60

	// Before any halving, a find is taken for so much yield, or for so many steps.
	findYield, findSteps = 1.0 / 512, 8
)

// sieve returns one that takes as many finds as there is room for, given a uniform number.
func (r *reservoir) sieve(grain float32, u float64) sieve {
	return newSieve(grain*float32(uint64(1)<<min(r.Halvings, mostHalvings)), u)
}

// add takes in the finds of one task.
func (r *reservoir) add(finds []focus.Find) { r.Finds = append(r.Finds, finds...) }

// trim makes room, after a pass.
func (r *reservoir) trim() {
	for len(r.Finds) > mostFinds {
		r.Finds, r.Halvings = everyOther(r.Finds), min(r.Halvings+1, mostHalvings)
		for i := range r.Finds {
			r.Finds[i].Yield *= 2
		}
	}
}

// drain empties r, and lets it take more next time if it was far from full.
func (r *reservoir) drain() (finds []focus.Find) {
	if finds, r.Finds = r.Finds, nil; len(finds) < mostFinds/4 && r.Halvings > 0 {
		r.Halvings--
	}
	return finds
}

func everyOther(finds []focus.Find) []focus.Find {
	for i := range len(finds) / 2 {
		finds[i] = finds[2*i+1]
	}
	return finds[:len(finds)/2]
}

// seed guesses that the sun and the sky matter where camera subpaths bounce. Otherwise
// they shine on all the scene, which may be mostly ground that reaches the horizon.
func (f *focusing) seed(lights *light.Set, sites []guide.Site) {
	const seeds, yield = 512, 1.0 / 32
	random, aimed := rng.Stream(0), false
	number := func() float32 { return min(float32(random.Float64()), geom.BelowOne) }
	for i := range min(seeds, len(sites)) {
		u := light.Numbers{Choice: number(), Position: geom.Vec2{X: number(), Y: number()}, Direction: geom.Vec2{X: number(), Y: number()}}
		aimed = lights.Through(sites[i*len(sites)/min(seeds, len(sites))].Position(), &u) || aimed
		f.Fitted = append(f.Fitted, focus.Find{At: path.StartOf(&u), Yield: yield, Density: 1})
	}
	if !aimed {
		f.Fitted = nil
	}
}

// revise takes in the new finds, and forgets half of the old.
func (f *focusing) revise() {
	f.Fitted = slices.Concat(everyOther(f.Fitted), f.Plain.drain(), f.Chains.drain())
}

func (f *focusing) check() error {
	for _, find := range slices.Concat(f.Fitted, f.Plain.Finds, f.Chains.Finds) {
		if !(min(find.Yield, find.Density) > 0 && max(find.Yield, find.Density) < math.MaxFloat32) ||
			slices.ContainsFunc(find.At[:], func(x float32) bool { return !(x >= 0 && x < 1) }) {
			return errors.New("a find is out of range")
		}
	}
	return nil
}

// mostFocusedLevel is to the focus what mostLevel is to a survey.
const mostFocusedLevel = 1

// yield is the variance that a contribution counts as. One that is above both the ceiling and most counts
// as if it were at the higher, since chains make up for its rarity and luck should not steer what is learnt.
func yield(level, most float32, plan *path.Plan) float32 {
	level = min(level, max(plan.Ceiling, most))
	return level * level
}

// finder collects the finds of one task.
type finder struct {
	sieve sieve
	finds []focus.Find
}

func (f *finder) add(at focus.Point, yield float32, plan *path.Plan) {
	if yield > 1e-30 {
		f.finds = append(f.finds, focus.Find{At: at, Yield: min(yield, 1e20), Density: plan.Focus.Density(&at)})
	}
}

// noteSample looks at what a sample found, in which each light subpath's contributions are together.
func (f *finder) noteSample(t *path.Tracer, d *path.Draw, found []path.Contribution) {
	var sum float32
	for i := range found {
		c := &found[i]
		if c.Strategy.S < 2 {
			continue
		}
		if sum += yield(c.Level, mostFocusedLevel, &t.Plan); i+1 < len(found) && found[i+1].Subpath == c.Subpath {
			continue
		}
		if sum = f.sieve.sift(sum); sum > 0 {
			f.add(t.Start(d, c.Subpath), sum, &t.Plan)
		}
		sum = 0
	}
}

// noteStep looks at a chain that has a light subpath, and whose every step carries
// some worth. That stands for worth / excess contributions of the plain pass.
func (f *finder) noteStep(t *path.Tracer, level, worth float32) {
	if steps := f.sieve.sift(1); steps > 0 {
		f.add(t.KeptStart(), steps*worth/max(level-t.Plan.Ceiling, level/2)*yield(level, mostFocusedLevel, &t.Plan), &t.Plan)
	}
}
