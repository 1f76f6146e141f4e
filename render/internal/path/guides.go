package path

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/piecewise"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/internal/optics/light"
)

// A plan's guides warp the numbers that a Tracer draws. Like roulette, that
// changes how often it tries each path, and so is part of a contribution's Rate. It leaves
// the weights of strategies alone, and a chain's numbers are those after the warps.
// A guide that is nil leaves its numbers uniform.

// EmissionAxes is how many numbers start a light subpath: two for its direction, two for
// its position, and one to choose the light.
const EmissionAxes = 5

// EmissionPoint is those numbers, each in [0, 1).
type EmissionPoint [EmissionAxes]float32

// EmissionPointOf returns them, given what they mean to the lights.
func EmissionPointOf(u *light.Uniforms) EmissionPoint {
	return EmissionPoint{u.Direction.X, u.Direction.Y, u.Position.X, u.Position.Y, u.Choice}
}

// EmissionGuide is a density over the starts of light subpaths.
type EmissionGuide interface {
	Warp(EmissionPoint) EmissionPoint
	PDF(EmissionPoint) float32
}

// EmissionPDF returns the density with which light subpaths start at a point.
func (p *Plan) EmissionPDF(at EmissionPoint) float32 {
	if p.EmissionGuide == nil {
		return 1
	}
	return p.EmissionGuide.PDF(at)
}

// guideEmission warps the first block of a light subpath's numbers.
func (p *Plan) guideEmission(b *sobol.Block) {
	if lanes := (*EmissionPoint)(b[:EmissionAxes]); p.EmissionGuide != nil {
		*lanes = p.EmissionGuide.Warp(*lanes)
	}
}

// Site is where a vertex is, and its normal on the side that is seen, which is zero in a medium.
type Site struct{ P, Normal geom.Vec }

// DirectionGuide gives the density over the two numbers of a diffuse bounce from the camera, or nil where that is uniform.
type DirectionGuide interface {
	At(Site) *piecewise.Square
}

// guideDirection warps the numbers for the direction of a diffuse bounce from v.
func (v *Vertex) guideDirection(b *sobol.Block) {
	if v.guide != nil {
		u, _, _ := v.guide.Sample(geom.Vec2{X: b[laneDirection], Y: b[laneDirection+1]})
		b[laneDirection], b[laneDirection+1] = u.X, u.Y
	}
}

// LightGuide gives the region of a camera vertex, and the Selection there, or nil if that is uniform.
type LightGuide interface {
	At(Site) (region uint16, s Selection)
}

// Selection is a density over the number that chooses a light.
type Selection interface {
	Warp(u float32) float32
	PDF(u float32) float32
}
