package pbrt

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/shape"
	"github.com/metrolight/metrolight/scene/internal/subdiv"
)

// countSubdivision adds up, during the walk, the triangles that subdivision surfaces will have.
// So a scene past the limit is refused before the first of them is made.
func (e *element) countSubdivision() {
	levels := e.integer(e.either("levels", "nlevels"), 3, 0, subdiv.MaxLevels)
	faces := 1
	if indices := e.find("indices", typeInteger); indices != nil {
		faces = indices.count() / 3
	}
	if e.subdivided += faces << (2 * levels); e.subdivided > maxGenerated {
		e.fail(e.pos, "subdivision and tessellation give more than %d triangles in all", maxGenerated)
	}
}

// checkRange fails if a box reaches too far to be traced.
func (e *element) checkRange(what string, box geom.Box) {
	if !box.IsEmpty() && box.MaxAbs() > model.MaxCoordinate {
		e.fail(e.pos, "this %s reaches %.3g units from the origin, and the limit for tracing in single precision is %g",
			what, box.MaxAbs(), model.MaxCoordinate)
	}
}

// worldBounds returns a box around a shape, which is empty if it has no surface.
func worldBounds(s *model.Shape) geom.Box {
	box := geom.EmptyBox()
	switch {
	case s.Quadric != nil:
		return shape.NewQuadric(s.Quadric, s.ToWorld, false).Bounds()
	case s.Curve != nil:
		return shape.CurveBounds(s.Curve, s.ToWorld)
	case s.Mesh != nil:
		for _, p := range s.Mesh.Positions {
			box = box.Grow(s.ToWorld.Point(p))
		}
	}
	return box
}
