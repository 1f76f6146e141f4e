package path

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/render/internal/focus"
	"github.com/metrolight/metrolight/render/internal/guide"
)

// A plan's Focus and Guide warp the numbers that Sample is dealt. Like roulette, that
// changes how often it tries each path, and so is part of a contribution's Rate. It leaves
// the weights of strategies alone, and a chain's numbers are those after the warps.

// focused returns the lanes of a light subpath's first block that the Focus warps.
func focused(b *sobol.Block) *focus.Point { return (*focus.Point)(b[:focus.Axes]) }

// StartOf returns the same lanes, given what they mean to the lights.
func StartOf(u *light.Numbers) focus.Point {
	return focus.Point{u.Direction.X, u.Direction.Y, u.Position.X, u.Position.Y, u.Choice}
}

// FocusAxes returns how many of them make any difference.
func (t *Tracer) FocusAxes() int {
	if t.world.Lights.Len() > 1 {
		return focus.Axes
	}
	return laneChoice
}

// Start returns the numbers with which Sample started one of a draw's light subpaths.
func (t *Tracer) Start(d *Draw, subpath uint64) focus.Point {
	var b sobol.Block
	sobol.At(d.LightSequence, subpath).Block(&b, 0)
	t.Plan.Focus.Warp(focused(&b))
	return *focused(&b)
}

// KeptStart is Start for the path that is kept, which must have a light subpath.
func (t *Tracer) KeptStart() focus.Point { return t.fromLight.memory.start }

func (v *vertex) site() guide.Site { return guide.At(v.P, v.bsdf.Normal()) }

// steer warps the numbers for the direction of a diffuse bounce from v.
func (v *vertex) steer(b *sobol.Block) {
	u := v.guide.Warp(geom.Vec2{X: b[laneDirection], Y: b[laneDirection+1]})
	b[laneDirection], b[laneDirection+1] = u.X, u.Y
}

// Bounces calls visit for each diffuse bounce of the last Sample's camera subpath, from the
// last to the first. It gives the least T of the strategies that use the bounce, and its numbers.
func (t *Tracer) Bounces(visit func(leastT int, at guide.Site, u geom.Vec2)) {
	p := &t.fromCamera
	for k := p.last - 1; k >= 1; k-- {
		if v := p.vertices[k]; p.vertices[k+1].diffused {
			visit(k+2, v.site(), t.pair(v, laneDirection))
		}
	}
}
