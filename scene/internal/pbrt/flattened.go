package pbrt

import (
	"math"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
)

// isFlattened reports whether the transform at e is singular, which is how some exporters hide things.
func (e *element) isFlattened() bool {
	_, invertible := e.ctm[0].Inverse()
	return !invertible && math.Abs(e.ctm[0].Determinant()) < 1
}

// flatten applies a singular transform to the points of a mesh, which keeps its
// triangles that still have area. A quadric or a curve is left out: as in pbrt, a ray
// would have to be taken into its space.
func (e *element) flatten(s *model.Shape) {
	e.warn(e.pos, "the transform of this shape is singular; only triangles that still have area are kept")
	if s.Quadric, s.Curve = nil, nil; s.Mesh == nil {
		return
	}
	flat := &model.Mesh{UVs: s.Mesh.UVs, Indices: s.Mesh.Indices}
	for _, p := range s.Mesh.Positions {
		flat.Positions = append(flat.Positions, e.ctm[0].Point(p))
	}
	s.Mesh, s.ToWorld = flat, geom.Identity()
}
