package features

import (
	"context"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/internal/system/parallel"
)

// Depths returns the depth at the centre of each of the picture's pixels, top row first, or nil if ctx is
// cancelled. Unlike the features it is not filtered: a blend of two depths is a place where nothing is.
func Depths(ctx context.Context, v *View, threads int) []float32 {
	picture := v.Layout.Picture()
	depths, tracers := make([]float32, picture.Dx()*picture.Dy()), make([]*tracer, threads)
	parallel.For(picture.Dy(), threads, func(thread, y int) {
		if tracers[thread] == nil {
			tracers[thread] = newTracer(v)
		}
		if ctx.Err() != nil {
			return
		}
		for x := range picture.Dx() {
			depths[y*picture.Dx()+x] = tracers[thread].depthAt(geom.Vec2{X: float32(picture.Min.X+x) + 0.5, Y: float32(picture.Min.Y+y) + 0.5})
		}
	})
	if ctx.Err() != nil {
		return nil
	}
	return depths
}

// depthAt follows the ray through the middle of the lens, halfway through the
// exposure, to where surfaces have covered half of it. It returns zero if they never do.
func (t *tracer) depthAt(position geom.Vec2) float32 {
	const middle = 0.5
	for lane := range t.u[1] {
		t.u[1][lane] = middle
	}
	if t.palette, t.choice = &palettes[0], middle*geom.BelowOne; t.World.Moves {
		t.camera.SetTime(middle)
		t.intersector.SetTime(middle)
	}
	if _, passes := t.leaveCamera(position, sobol.At(0, 0)); !passes {
		return 0
	}
	eye := t.origin
	if t.advance(direct) == nil {
		return 0
	}
	return t.depthFrom(eye)
}
