package path

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/render/internal/emission"
	"github.com/metrolight/metrolight/render/internal/guiding"
)

// A plan's guides warp the numbers that Sample draws. Like roulette, that
// changes how often it tries each path, and so is part of a contribution's Rate. It leaves
// the weights of strategies alone, and a chain's numbers are those after the warps.

// emissionLanes returns the lanes of a light subpath's first block that the EmissionGuide warps.
func emissionLanes(b *sobol.Block) *emission.Point { return (*emission.Point)(b[:emission.Axes]) }

// EmissionPoint returns the same lanes, given what they mean to the lights.
func EmissionPoint(u *light.Uniforms) emission.Point {
	return emission.Point{u.Direction.X, u.Direction.Y, u.Position.X, u.Position.Y, u.Choice}
}

// EmissionAxes returns how many of them make any difference.
func (t *Tracer) EmissionAxes() int {
	if t.lights.Len() > 1 {
		return emission.Axes
	}
	return laneChoice
}

// EmissionOf returns the numbers with which Sample started one of a sample's light subpaths.
func (t *Tracer) EmissionOf(d *SampleID, subpath uint64) emission.Point {
	var b sobol.Block
	sobol.At(d.LightSequence, subpath).Block(&b, 0)
	t.Plan.EmissionGuide.Warp(emissionLanes(&b))
	return *emissionLanes(&b)
}

// CurrentEmission is EmissionOf for the chain's current path, which must have a light subpath.
func (t *Tracer) CurrentEmission() emission.Point { return t.fromLight.cache.start }

func (v *vertex) site() guiding.Site {
	if v.primitive == nil {
		return guiding.At(v.P, geom.Vec{})
	}
	return guiding.At(v.P, v.bsdf.Normal())
}

// guideDirection warps the numbers for the direction of a diffuse bounce from v.
func (v *vertex) guideDirection(b *sobol.Block) {
	u := v.guide.Warp(geom.Vec2{X: b[laneDirection], Y: b[laneDirection+1]})
	b[laneDirection], b[laneDirection+1] = u.X, u.Y
}

// Bounces calls visit for each diffuse bounce of the last Sample's camera subpath, from the
// last to the first. It gives the least T of the strategies that use the bounce, and its numbers.
func (t *Tracer) Bounces(visit func(leastT int, at guiding.Site, u geom.Vec2)) {
	p := &t.fromCamera
	for k := p.last - 1; k >= 1; k-- {
		if v := p.vertices[k]; p.vertices[k+1].afterDiffuse {
			visit(k+2, v.site(), t.get2D(v, laneDirection))
		}
	}
}
