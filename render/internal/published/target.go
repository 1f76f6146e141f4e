package published

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render/internal/path"
)

// importance is the scalar that chains sample: the luminance. The floor is below that
// of every colour in the gamut, and keeps colours outside it from being lost.
func importance(c spectrum.RGB) float64 { return float64(max(c.Luminance(), c.Size()/8)) }

// value is the light of a point of primary sample space.
type value struct {
	splats     []splat
	importance float64 // of them all

	// Of the path that has the most.
	position geom.Vec2
	depth    int
}

// splat is the light that one group has at one position.
type splat struct {
	position geom.Vec2
	group    light.Group
	colour   spectrum.RGB
}

// add takes in a contribution, times a factor.
func (v *value) add(c *path.Contribution, factor float32) {
	colour := c.Colour.Scale(factor)
	v.importance += importance(colour)
	for i := range v.splats {
		if s := &v.splats[i]; s.position == c.Position && s.group == c.Group {
			s.colour = s.colour.Add(colour)
			return
		}
	}
	v.splats = append(v.splats, splat{c.Position, c.Group, colour})
}

// target is the function that a method's chains sample.
type target struct {
	state  state
	whole  *path.Tracer
	single *path.Evaluator
	found  []path.Contribution // by the last evaluation

	first   path.Strategy // of the chain's seed path
	layouts []mlt.Layout  // by S, at that depth
}

// startOn readies t for a chain from a seed path that has some strategy.
func (t *target) startOn(first path.Strategy) {
	t.single.Forget()
	depth := first.Depth()
	if t.first = first; len(t.layouts) != depth+2 {
		t.layouts = t.layouts[:0]
		for s := range depth + 2 {
			t.layouts = append(t.layouts, path.Strategy{S: s, T: depth + 2 - s}.Layouts().Free)
		}
	}
}

// evaluate is an [mlt.Target].
func (t *target) evaluate(u *mlt.Sample, v *value) float64 {
	switch t.state {
	case allStrategies:
		return t.evaluateAll(u, v)
	case oneDepth:
		t.found = t.single.EvaluateDepth(u, t.first.Depth())
	case oneStrategy:
		t.found = t.single.Evaluate(u, t.first)
	}
	if len(t.found) > 0 {
		u.Describe(&t.layouts[t.found[0].Strategy.S])
	}
	return t.sum(v, func(c *path.Contribution) float32 { return c.Rate }) // it played no roulette
}

// evaluateAll is the [mlt.Target] of a whole bidirectional sample.
func (t *target) evaluateAll(u *mlt.Sample, v *value) float64 {
	t.found = t.whole.SampleAt(u)
	return t.sum(v, func(*path.Contribution) float32 { return 1 })
}

// sum makes a value of what has been found, each with a factor, and returns its importance.
func (t *target) sum(v *value, factor func(*path.Contribution) float32) float64 {
	*v = value{splats: v.splats[:0]}
	var most float32
	for i := range t.found {
		c := &t.found[i]
		if v.add(c, factor(c)); c.Level > most {
			most, v.position, v.depth = c.Level, c.Position, c.Strategy.Depth()
		}
	}
	return v.importance
}

// choose returns the strategy of one of the paths that have been found, in proportion to its importance, given a share of their sum.
func (t *target) choose(share float64) path.Strategy {
	found := t.found
	for ; len(found) > 1; found = found[1:] {
		if share -= importance(found[0].Colour); share < 0 {
			break
		}
	}
	return found[0].Strategy
}
