package path

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/render/internal/emission"
	"github.com/metrolight/metrolight/render/internal/guiding"
	"github.com/metrolight/metrolight/render/internal/pilot"
	"github.com/metrolight/metrolight/render/internal/splitting"
)

// Strategy is a way to make a path: from S vertices that start on a light and T
// that start at the camera. With T = 0, the last of the S is merged with a gather point.
type Strategy struct{ S, T int }

// Depth returns the number of scattering events on the path; of a merged one, those before the merge.
func (s Strategy) Depth() int { return s.S + s.T - 2 }

// IsMerge reports whether s is vertex merging.
func (s Strategy) IsMerge() bool { return s.T == 0 }

// Side says where a subpath starts.
type Side int

// The two sides.
const (
	FromCamera Side = iota
	FromLight
)

// SegmentClasses is how many of a subpath's segments are tuned separately. The last class holds all later segments.
const SegmentClasses = 10

// SegmentClass returns the class of the segment that leaves a subpath's k-th vertex, counting from zero.
func SegmentClass(k int) int { return min(k, SegmentClasses-1) }

// Plan says how a sample spends its rays. Every plan converges to the same
// picture, so long as some strategy that it tries can find each path.
//
// Checkpoints store it by the JSON names, which must never change.
type Plan struct {
	MaxDepth int

	// These are the sample counts of multiple importance sampling: how often, per sample, each
	// kind of strategy is tried. One camera subpath is always traced, with light samples at every vertex.
	LightSubpaths float32 `json:"Lights"`  // each is connected to the camera from every vertex (T = 1)
	Connections   float32 `json:"Joins"`   // of every pair of inner vertices (S, T > 1); at most LightSubpaths
	LightToCamera float32 `json:"Glances"` // S = T = 1, which finds lamps smaller than a pixel

	// LightSamples is how many the camera's first vertices take, by rank. Zero stands for one.
	LightSamples [SplitRanks]int

	// Russian roulette lets a subpath reach a segment with a probability of at most
	// its throughput times the Survival factor of the segment's class.
	Survival [2][SegmentClasses]float32 `json:"Persistence"`

	// Spread is how many receivers a tail is shared among, for each unit of its level; zero for no sharing.
	Spread float32

	// Shared tails and split samples do more than their sample counts say. So the strategies that compete with them, by
	// connecting a light subpath to the camera or to its first vertex, have this fraction taken off their counts in MIS.
	Discount float32

	Splitting splitting.Map `json:"-"` // how many camera subpaths a sample has

	EmissionGuide  emission.Guide      `json:"-"` // for the starts of light subpaths
	DirectionGuide *guiding.Guide      `json:"-"` // for the diffuse bounces of camera subpaths
	LightGuide     *guiding.LightGuide `json:"-"` // for the choice of a light at their vertices
	Merging        Merging             `json:"-"`

	// A contribution's level is its size relative to the Pilot image. A connection whose
	// level is below ShadowRoulette gets a shadow ray with a probability in proportion.
	// What a level has above Ceiling is its Excess.
	Pilot          *pilot.Pilot
	ShadowRoulette float32 `json:"Faint"`
	Ceiling        float32
}

// connectionsAt returns the MIS sample count of connecting the k-th vertex of a subpath to the other one.
func (p *Plan) connectionsAt(side Side, k int) float32 {
	if side == FromCamera && k == 1 {
		return p.Connections * (1 - p.Discount)
	}
	return p.Connections
}

// Contribution is the light that one strategy found.
type Contribution struct {
	Strategy    Strategy
	Subpath     uint64         // which light subpath it used, if S > 1, or which light sample, if S = 1
	GatherPoint uint32         // which of the round's it used, if it is a merge
	Choice      guiding.Choice // of its light, if S = 1 and T > 1
	Rank        int32          // of the vertex that sampled that light, and otherwise zero
	Position    geom.Vec2
	Anchored    bool // it has a vertex that an anchored move can hold; set by Evaluate alone
	Emitter     bool // it is a light itself, seen directly or by specular bounces alone

	Dispersed bool // it holds for the hero wavelength alone

	// Reuse is about how many samples it would count as, if it were bright enough to be shared with many pixels.
	Reuse float32

	// Of a merge: whether it is in the inner half of the ball, and whether the other strategies have next to no chance of it.
	Inner, Exclusive bool

	Weight float32 // in multiple importance sampling

	// Colour has its MIS weight, and is divided by Rate: the strategy's sample count times
	// the roulette probabilities and guiding densities. Level is its size relative to the pilot.
	Colour      spectrum.RGB
	Rate, Level float32
}

// Excess returns how much of a contribution's Level is left to the chains: what lies
// above the ceiling. An Emitter has none, unless they carry everything.
// They could not move it from its few pixels, and would waste their steps there.
func (p *Plan) Excess(c *Contribution) float32 {
	if ceiling := p.CeilingOf(c); c.Level > ceiling && (!c.Emitter || p.Ceiling == 0) {
		return c.Level - ceiling
	}
	return 0
}

// CeilingOf returns the ceiling for a contribution, which is higher if many pixels share it.
func (p *Plan) CeilingOf(c *Contribution) float32 { return p.Ceiling * c.Reuse }

// Work counts effort in units of some tens of nanoseconds. Unlike time, it is the same in every run.
type Work int64

// The work of each thing that a Tracer does.
const (
	subpathWork    Work = 2
	segmentWork    Work = 5
	connectionWork Work = 1
	shadowWork     Work = 2
	reuseWork      Work = 2
	cellWork       Work = 1
	mergeWork      Work = 2
	receiverWork   Work = 3

	evaluationsPerWork = 2 // of a BSDF, for sharing
	testsPerWork       = 8 // of whether a vertex is near a gather point
)

// Effort is Work by what it went to.
type Effort struct {
	// A segment, with the light sample or the connection to the camera at its end.
	Subpaths [2][SegmentClasses]Work

	// The connections of that vertex to the other subpath. Each is counted on both sides.
	Connections [2][SegmentClasses]Work `json:"Joins"`

	// The part of Subpaths that went to the light samples of the first ranks.
	LightSamples [SplitRanks]Work
}
