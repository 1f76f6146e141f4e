package path

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/light"
)

// Contribution is the light that one strategy found.
type Contribution struct {
	Strategy Strategy
	Subpath  uint64 // which light subpath it used, if S > 1, or which light sample, if S = 1
	Position geom.Vec2
	Group    light.Group // of the light that it came from

	// Colour has the MIS Weight, and is divided by Rate: the strategy's sample count times
	// the roulette probabilities and guiding densities. Level is its size relative to the pilot.
	Colour              spectrum.RGB
	Weight, Rate, Level float32

	// Reuse is about how many samples it would count as, if it were bright enough to be shared with many pixels.
	Reuse float32

	// Of a light sample (S = 1 and T > 1): the rank of its vertex, which is zero for any other
	// strategy, the number that chose its light, and its region in the plan's LightGuide.
	Rank   int32
	Choice float32
	Region uint16

	Anchored  bool // it has a vertex that an anchored move can hold; set by an Evaluator alone
	Emitter   bool // it is a light itself, seen directly or by specular bounces alone
	Dispersed bool // it holds for the hero wavelength alone

	Caustic bool // its light comes from a lamp or the sun to a surface by specular bounces, as a light pencil could bring it

	Confirmed bool // it went through a pencil

	// Its path scatters more often than its strategy says: at the Bounces of a pencil or before a gather point, and at the Panes that it passes
	// through. A medium's emission counts as one of the Bounces.
	Bounces, Panes int16

	Exclusive bool // it is merged or confirmed, and the strategies of bidirectional path tracing have next to no chance of it

	// Of one that IsBlurred: whether it is in the inner half of the ball, and which of the round's gather points it used.
	Inner       bool
	GatherPoint uint32
}

// Depth returns how often the light of c has scattered.
func (c *Contribution) Depth() int {
	depth := c.Strategy.Depth() + int(c.Bounces+c.Panes)
	if c.Strategy.IsMerge() { // both subpaths have the vertex that is merged
		depth++
	}
	return depth
}

// IsBlurred reports whether c is a merge with a gather point, which moves light by up to the radius.
func (c *Contribution) IsBlurred() bool { return c.Strategy.IsMerge() && !c.Confirmed }

// Excess returns how much of a contribution's Level is left to the chains: what lies
// above the ceiling. An Emitter has none, unless they carry everything.
// They could not move it from its few pixels, and would waste their steps there.
func (p *Plan) Excess(c *Contribution) float32 {
	if ceiling := p.CeilingOf(c); c.Level > ceiling && p.MayLeaveToChains(c) {
		return c.Level - ceiling
	}
	return 0
}

// MayLeaveToChains reports whether a contribution would have an Excess, were it bright enough.
func (p *Plan) MayLeaveToChains(c *Contribution) bool { return !c.Emitter || p.ChainsOnly }

// CeilingOf returns the ceiling for a contribution, which is higher if many pixels share it.
func (p *Plan) CeilingOf(c *Contribution) float32 { return p.Ceiling * c.Reuse }

// ClampedVariance returns the variance that a level counts as, for what is learnt from it. One that is above both
// the ceiling and most counts as if it were at the higher, since chains make up for its rarity and luck should not steer.
func (p *Plan) ClampedVariance(level, most float32) float32 {
	if level > most && level > p.Ceiling {
		level = max(p.Ceiling, most)
	}
	return level * level
}
