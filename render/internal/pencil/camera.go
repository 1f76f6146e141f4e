package pencil

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/render/internal/hashgrid"
)

// Camera maps a patch of a rough surface to the cell of the film that sees it by specular bounces.
type Camera struct {
	Patch
	Position      geom.Vec2 // of the axial ray on the film
	ToX, ToY      geom.Vec  // the gradients of the film's coordinates, in the tangent plane
	Cell, Bounces int32

	// These are the axial ray's, and serve to guess what a photon is worth.
	ToCamera   geom.Vec
	Throughput float32
}

// Project returns the position on the film that is expected to see a point.
func (p *Camera) Project(point geom.Vec) geom.Vec2 {
	d := point.Sub(p.P)
	return geom.Vec2{X: p.Position.X + d.Dot(p.ToX), Y: p.Position.Y + d.Dot(p.ToY)}
}

// Density returns how many pixels see a unit of area in the tangent plane.
func (p *Camera) Density() float32 { return p.ToX.Cross(p.ToY).Len() }

// Covers reports whether the pencil stands for the camera path through a position that has some landing after so many specular bounces.
func (p *Camera) Covers(position geom.Vec2, bounces int, l Landing, tolerance float32) bool {
	if int(p.Bounces) != bounces || !p.Holds(l) {
		return false
	}
	expected := p.Project(l.P)
	dx, dy := expected.X-position.X, expected.Y-position.Y
	return dx*dx+dy*dy < tolerance*tolerance
}

// Grid cuts the camera's window into square cells. Those at its edges reach beyond it.
type Grid struct {
	Side          float32   // in pixels
	Offset        geom.Vec2 // of the window's corner in the first cell
	Columns, Rows int
}

// CellAt returns the index of the cell that holds a position.
func (g *Grid) CellAt(p geom.Vec2) int {
	return min(int((p.Y+g.Offset.Y)/g.Side), g.Rows-1)*g.Columns + min(int((p.X+g.Offset.X)/g.Side), g.Columns-1)
}

// CameraSet is the pencils of all the cells. The zero value has none.
type CameraSet struct {
	Grid      Grid
	Tolerance float32 // in pixels

	List   []Camera       // cell by cell
	Starts []uint32       // of each cell in the List, and then its end
	Index  *hashgrid.Grid // of balls around their patches
}

// Covering returns the first pencil that covers a camera path, or nil.
func (s *CameraSet) Covering(position geom.Vec2, bounces int, l Landing) *Camera {
	if len(s.List) == 0 {
		return nil
	}
	cell := s.Grid.CellAt(position)
	for i := s.Starts[cell]; i < s.Starts[cell+1]; i++ {
		if p := &s.List[i]; p.Covers(position, bounces, l, s.Tolerance) {
			return p
		}
	}
	return nil
}
