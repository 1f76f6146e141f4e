package path

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/render/internal/focus"
	"github.com/metrolight/metrolight/render/internal/guide"
	"github.com/metrolight/metrolight/render/internal/pilot"
)

// Strategy is a way to make a path: from S vertices that start on a light and T
// that start at the camera.
type Strategy struct{ S, T int }

// Depth returns the number of scattering events on the path.
func (s Strategy) Depth() int { return s.S + s.T - 2 }

// Side says where a subpath starts.
type Side int

// The two sides.
const (
	FromCamera Side = iota
	FromLight
)

// Levels is the number of a subpath's segments that are told apart. The last stands for all later ones.
const Levels = 10

// Level returns the level of the segment that leaves a subpath's k-th vertex, counting from zero.
func Level(k int) int { return min(k, Levels-1) }

// Plan says how a sample spends its rays. Every plan converges to the same
// picture, so long as some strategy that it tries can find each path.
type Plan struct {
	MaxDepth int

	// How often, per sample, each kind of strategy is tried. One camera subpath is
	// always traced, and aimed at a light from every vertex.
	Lights  float32 // a light subpath, joined to the camera from every vertex
	Joins   float32 // every pair of inner vertices of two subpaths; at most Lights
	Glances float32 // a point of a lamp joined to the camera, which finds lamps smaller than a pixel

	// A subpath goes as far as a segment with a probability of at most its
	// throughput times the Persistence for its level.
	Persistence [2][Levels]float32

	Focus focus.Focus  `json:"-"` // for the starts of light subpaths
	Guide *guide.Guide `json:"-"` // for the diffuse bounces of camera subpaths

	// Contributions are measured against the Pilot. A connection that measures
	// less than Faint is tested for shadow only in proportion. What a contribution
	// has above Ceiling is its Excess.
	Pilot          *pilot.Pilot
	Faint, Ceiling float32
}

// Contribution is the light that one strategy found.
type Contribution struct {
	Strategy Strategy
	Subpath  uint64 // which light subpath it used, if S > 1
	Position geom.Vec2
	Traits   Traits
	Seen     bool // it is a light itself, seen directly or by specular bounces alone

	// Colour is weighted, and divided by Rate, which is how often Sample comes as
	// far as this contribution. Level is its size relative to the pilot.
	Colour      spectrum.RGB
	Rate, Level float32
}

// Excess returns how much of a contribution's Level is left to the chains: what lies
// above the ceiling. A light that is Seen is not, unless they carry everything.
// They could not move it from its few pixels, and would waste their steps there.
func (p *Plan) Excess(c *Contribution) float32 {
	if c.Level > p.Ceiling && (!c.Seen || p.Ceiling == 0) {
		return c.Level - p.Ceiling
	}
	return 0
}

// Work counts effort in units of some tens of nanoseconds. Unlike time, it is the same in every run.
type Work int64

// The work of each thing that a Tracer does.
const (
	subpathWork    Work = 2
	segmentWork    Work = 5
	connectionWork Work = 1
	shadowWork     Work = 2
	landingWork    Work = 2
	cellWork       Work = 1
)

// Effort is Work by what it went to.
type Effort struct {
	// A segment, with the connection to the far end from the vertex that it found.
	Subpaths [2][Levels]Work

	// The joins of that vertex. Each is counted on both sides.
	Joins [2][Levels]Work
}
