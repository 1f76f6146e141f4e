package chains

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/picture"
)

// splat is what a chain records about a path.
type splat struct {
	position  geom.Vec2
	colour    spectrum.RGB // for each unit of excess
	level     float32
	fromLight bool // it has a light subpath
	blurred   bool // as in a [path.Contribution]

	// A ray may run into several lights at once. If light groups are kept, the colour then has parts.
	group light.Group
	parts []picture.Part
}

// target is the function that chains sample: the excess of one strategy, which a
// primary sample picks among those for the chain's depth (Hachisuka, Kaplanyan and
// Dachsbacher 2014). A chain that starts on a merge keeps to merging.
type target struct {
	paths   *path.Evaluator
	first   path.Strategy  // of the chain's seed path
	layouts []path.Layouts // by S, at that depth

	itemises bool // it gives splats their parts
}

// startOn readies t for chains from a seed path that has some strategy.
func (t *target) startOn(first path.Strategy) {
	depth := first.Depth()
	if t.first = first; len(t.layouts) != depth+3 {
		t.layouts = t.layouts[:0]
		for s := range depth + 3 {
			t.layouts = append(t.layouts, path.Strategy{S: s, T: depth + 2 - s}.Layouts())
		}
	}
}

// firstChoice returns the primary sample that picks the seed path's strategy.
func (t *target) firstChoice() float64 {
	return (float64(t.first.S) + 0.5) / float64(t.first.Depth()+2)
}

// evaluate is an [mlt.Target].
func (t *target) evaluate(u *mlt.Sample, value *splat) float64 {
	var found []path.Contribution
	if t.first.IsMerge() {
		found = t.paths.Evaluate(u, t.first)
	} else {
		found = t.paths.EvaluateDepth(u, t.first.Depth())
	}
	f := t.excess(found)
	if f == 0 {
		return 0
	}
	strategy := found[0].Strategy
	u.Describe(t.layouts[strategy.S].Of(&found[0]))
	recorded := f
	if strategy.IsMerge() && len(found) > 1 {
		found = t.chooseMerge(found, f)
		recorded = t.excess(found)
	}
	*value = splat{position: found[0].Position, level: found[0].Level, fromLight: strategy.S > 1, blurred: found[0].IsBlurred(), group: found[0].Group, parts: value.parts[:0]}
	for i := range found {
		c := &found[i]
		colour := c.Colour.Scale(t.paths.Plan.Excess(c) * c.Rate / recorded / c.Level)
		if value.colour = value.colour.Add(colour); t.itemises && len(found) > 1 {
			value.parts = append(value.parts, picture.Part{Group: c.Group, Colour: colour})
		}
	}
	if !geom.V(value.colour.R, value.colour.G, value.colour.B).IsFinite() {
		return 0
	}
	return float64(f)
}

// excess returns that of some contributions, as if the plain pass tried each once.
func (t *target) excess(found []path.Contribution) (sum float32) {
	for i := range found {
		sum += t.paths.Plan.Excess(&found[i]) * found[i].Rate
	}
	return sum
}

// chooseMerge returns one of a vertex's merges, which fall on different points of the film, in proportion to its excess.
func (t *target) chooseMerge(found []path.Contribution, total float32) []path.Contribution {
	left := t.paths.ChooseMerge() * total
	for len(found) > 1 {
		if left -= t.excess(found[:1]); left < 0 {
			break
		}
		found = found[1:]
	}
	return found[:1]
}
