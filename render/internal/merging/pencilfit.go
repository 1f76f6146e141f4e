package merging

import (
	"image"
	"slices"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/render/internal/hashgrid"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/pencil"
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
	pencil.Camera
	radius float32
	covers bool
}

// fitCell appends the pencils of one cell of a set's grid, which covers a window. Its probes are the points of a sequence.
//
// Each probe that no pencil covers yet becomes the axial ray of another. A chain that few rays take, or a map
// that holds in little of the cell, is unlikely to cover a second probe, and is left to the gather points.
func (l *pencilList) fitCell(t *path.Tracer, s *pencil.CameraSet, window image.Point, cell int, sequence uint64) {
	g := &s.Grid
	low := geom.Vec2{X: float32(cell%g.Columns)*g.Side - g.Offset.X, Y: float32(cell/g.Columns)*g.Side - g.Offset.Y}
	high := geom.Vec2{X: min(low.X+g.Side, float32(window.X)), Y: min(low.Y+g.Side, float32(window.Y))}
	if low = (geom.Vec2{X: max(low.X, 0), Y: max(low.Y, 0)}); !(low.X < high.X && low.Y < high.Y) {
		return
	}
	candidates := make([]candidatePencil, 0, maxCellPencils)
	for probe := range uint64(cellProbes) {
		t.Sight(low, high, sobol.At(sequence, probe), probe == 0, func(ray path.Sighting) {
			covers := func(c candidatePencil) bool {
				return c.Covers(ray.Position, ray.Bounces, ray.End.Landing(), s.Tolerance)
			}
			if i := slices.IndexFunc(candidates, covers); i >= 0 {
				candidates[i].covers = true
			} else if len(candidates) < maxCellPencils && probe < cellProbes-1 {
				if c, ok := fitPencil(ray, low, high, g.Side); ok {
					c.Cell = int32(cell)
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
			l.pencils, l.balls = append(l.pencils, c.Camera), append(l.balls, hashgrid.Ball{Centre: c.P, Radius: c.radius})
		}
	}
}

// fitPencil returns the pencil that has some axial ray, for the part between two corners of a cell with some side.
// Its derivatives are differences, so they hold for any shape, bump and camera.
func fitPencil(axis path.Sighting, low, high geom.Vec2, side float32) (c candidatePencil, ok bool) {
	at, v := axis.Position, axis.End
	c.Camera = pencil.Camera{
		Patch: pencil.Patch{Landing: v.Landing()}, Position: at, Bounces: int32(axis.Bounces),
		ToCamera: v.Incoming.Neg(), Throughput: v.Throughput.Mean(),
	}
	derivative := func(dx, dy float32) (geom.Vec, bool) {
		near := axis.Walker.Look(geom.Vec2{X: at.X + dx, Y: at.Y + dy}, axis.Bounces)
		if near == nil || !c.Faces(near.Landing()) {
			return geom.Vec{}, false
		}
		d := near.P.Sub(v.P).Scale(1 / (dx + dy))
		return d.AddScaled(c.Normal, -d.Dot(c.Normal)), true
	}
	step := side / 8
	alongX, ok := derivative(geom.CopySign(step, low.X+high.X-2*at.X), 0)
	if !ok {
		return c, false
	}
	alongY, ok := derivative(0, geom.CopySign(step, low.Y+high.Y-2*at.Y))
	if !ok {
		return c, false
	}
	area := alongX.Cross(alongY).Dot(c.Normal) // of a pixel's patch; negative if that is its mirror image
	c.ToX, c.ToY = alongY.Cross(c.Normal).Scale(1/area), c.Normal.Cross(alongX).Scale(1/area)

	for _, corner := range [...]geom.Vec2{low, high, {X: low.X, Y: high.Y}, {X: high.X, Y: low.Y}} {
		c.radius = max(c.radius, alongX.Scale(corner.X-at.X).AddScaled(alongY, corner.Y-at.Y).Len())
	}
	// The ball then holds all of the patch, to that thickness on either side.
	c.Thickness, c.radius = 0.35*c.radius, 1.07*c.radius
	density := c.Density()
	return c, density > 0 && density < geom.Far && c.radius*geom.Sqrt(density) < maxElongation*side
}
