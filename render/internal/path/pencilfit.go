package path

import (
	"slices"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/render/internal/hashgrid"
)

const (
	// A cell is looked through by so many probes, and by only the first few if those meet nothing specular.
	cellProbes, firstProbes = 5, 2

	// maxCellPencils is the most that a cell tries.
	maxCellPencils = 4

	// maxElongation is the most that the radius of a pencil's ball may be, in units of the root of its patch's area.
	maxElongation = 8
)

// candidatePencil is a pencil that is kept only if it covers a probe besides its own.
type candidatePencil struct {
	Pencil
	radius float32
	covers bool
}

// FitPencils calls keep with the pencils of one cell of the plan's grid, and with their balls. Its probes are the points of a sequence.
//
// Each probe that no pencil covers yet becomes the axial ray of another. A chain that few rays take, or a map
// that holds in little of the cell, is unlikely to cover a second probe, and is left to the gather points.
func (t *Tracer) FitPencils(cell int, sequence uint64, keep func(*Pencil, hashgrid.Ball)) {
	s := &t.Plan.Merging.Pencils
	g := &s.Grid
	low := geom.Vec2{X: float32(cell%g.Columns)*g.Side - g.Offset.X, Y: float32(cell/g.Columns)*g.Side - g.Offset.Y}
	high := geom.Vec2{X: min(low.X+g.Side, float32(t.width)), Y: min(low.Y+g.Side, float32(t.height))}
	if low = (geom.Vec2{X: max(low.X, 0), Y: max(low.Y, 0)}); !(low.X < high.X && low.Y < high.Y) {
		return
	}
	candidates := make([]candidatePencil, 0, maxCellPencils)
	for probe := range uint64(cellProbes) {
		id := SampleID{Camera: sobol.At(sequence, probe)}
		t.startSample(&id, nil)
		u := t.position // which is within the first pixel
		if probe == 0 {
			u, t.lens = geom.Vec2{X: 0.5, Y: 0.5}, geom.Vec2{}
		}
		t.position = geom.Vec2{X: low.X + u.X*(high.X-low.X), Y: low.Y + u.Y*(high.Y-low.Y)}
		t.walkToGatherPoints(func(v *Vertex, _ float32) {
			bounces := t.fromCamera.Last - 1
			if !v.specularOnly || v.Primitive == nil || v.Fibre || bounces > maxSpecularBounces {
				return
			}
			if i := slices.IndexFunc(candidates, func(c candidatePencil) bool { return c.Pencil.covers(t.position, bounces, v, s.Tolerance) }); i >= 0 {
				candidates[i].covers = true
			} else if len(candidates) < maxCellPencils && probe < cellProbes-1 {
				if c, ok := t.fitPencil(v, id.Camera, low, high); ok {
					c.cell = int32(cell)
					candidates = append(candidates, c)
				}
			}
		})
		if probe == firstProbes-1 && len(candidates) == 0 {
			return
		}
	}
	for i := range candidates {
		if c := &candidates[i]; c.covers {
			keep(&c.Pencil, hashgrid.Ball{Centre: c.centre, Radius: c.radius})
		}
	}
}

// fitPencil returns the pencil whose axial ray is the camera subpath, which has made some choices and ends at v,
// for the cell between two corners. Its derivatives are differences, so they hold for any shape, bump and camera.
func (t *Tracer) fitPencil(v *Vertex, choices sobol.Point, low, high geom.Vec2) (c candidatePencil, ok bool) {
	at, toCamera, bounces := t.position, v.Incoming.Neg(), t.fromCamera.Last-1
	c.Pencil = Pencil{
		centre: v.P, normal: v.Ng.Facing(toCamera), position: at, bounces: int32(bounces),
		toCamera: toCamera, throughput: v.Throughput.Mean(),
	}
	t.specular.adopt(choices)
	derivative := func(dx, dy float32) (geom.Vec, bool) {
		near := t.specular.look(geom.Vec2{X: at.X + dx, Y: at.Y + dy}, bounces)
		if near == nil || c.normal.Dot(near.Ng.Facing(near.Incoming.Neg())) < minNormalCosine {
			return geom.Vec{}, false
		}
		d := near.P.Sub(v.P).Scale(1 / (dx + dy))
		return d.AddScaled(c.normal, -d.Dot(c.normal)), true
	}
	step := t.Plan.Merging.Pencils.Grid.Side / 8
	alongX, ok := derivative(geom.CopySign(step, low.X+high.X-2*at.X), 0)
	if !ok {
		return c, false
	}
	alongY, ok := derivative(0, geom.CopySign(step, low.Y+high.Y-2*at.Y))
	if !ok {
		return c, false
	}
	area := alongX.Cross(alongY).Dot(c.normal) // of a pixel's patch; negative if that is its mirror image
	c.toX, c.toY = alongY.Cross(c.normal).Scale(1/area), c.normal.Cross(alongX).Scale(1/area)

	for _, corner := range [...]geom.Vec2{low, high, {X: low.X, Y: high.Y}, {X: high.X, Y: low.Y}} {
		c.radius = max(c.radius, alongX.Scale(corner.X-at.X).AddScaled(alongY, corner.Y-at.Y).Len())
	}
	// The ball then holds all of the patch, to that thickness on either side.
	c.thickness, c.radius = 0.35*c.radius, 1.07*c.radius
	density := c.density()
	return c, density > 0 && density < geom.Far && c.radius*geom.Sqrt(density) < maxElongation*t.Plan.Merging.Pencils.Grid.Side
}
