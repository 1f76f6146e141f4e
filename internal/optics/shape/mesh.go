// Package shape describes the surface at a point of a triangle, a quadric or a curve,
// with the normals, coordinates and tangents that pbrt-v4 gives it.
package shape

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
)

// Detail says how much of a geom.Surface to fill in.
type Detail uint8

// Each level of detail includes those before it.
const (
	Normals Detail = iota
	Coordinates
	Tangents
)

// OffsetRatio is a surface's Offset over the size of its coordinates: sixteen times
// the rounding error of one operation. Being relative, it holds at any scale.
const OffsetRatio = 0x1p-20

// Mesh has what a triangle mesh needs beyond its corners and indices, which stay in the BVH.
type Mesh struct {
	normals, tangents []geom.Vec
	uvs               []geom.Vec2
	rare              *rareAttributes // nil if there are none
	flipped           bool            // triangles face the side from which their corners run clockwise

	// ByWinding keeps triangles facing that way even where the normals disagree, and turns those instead.
	ByWinding bool

	// Clearance is the least Offset of its surfaces.
	Clearance float32
}

// rareAttributes holds what few meshes have at their vertices. Any may be empty.
type rareAttributes struct {
	secondUVs    []geom.Vec2
	colors       []geom.RGBA
	tangentSigns []float32
}

// NewMesh returns m as toWorld places it, and the positions of its vertices
// there. It shares the arrays that need no change.
func NewMesh(m *model.Mesh, toWorld geom.Transform, reversed bool) (Mesh, []geom.Vec) {
	mesh := Mesh{normals: m.Normals, tangents: m.Tangents, uvs: m.UVs, flipped: reversed != (toWorld.Determinant() < 0)}
	if len(m.SecondUVs)+len(m.Colors)+len(m.TangentSigns) > 0 {
		mesh.rare = &rareAttributes{m.SecondUVs, m.Colors, m.TangentSigns}
	}
	positions := m.Positions
	if toWorld != geom.Identity() {
		positions, mesh.tangents = mapped(positions, toWorld.Point), mapped(m.Tangents, toWorld.Vector)
		toObject, _ := toWorld.Inverse()
		mesh.normals = mapped(m.Normals, toObject.Transposed)
	}
	if reversed {
		mesh.normals = mapped(mesh.normals, geom.Vec.Neg)
	}
	return mesh, positions
}

// Normals returns those of the vertices, if there are any.
func (m *Mesh) Normals() []geom.Vec { return m.normals }

// IsFlipped reports whether triangles without normals face the side from which their corners run clockwise.
func (m *Mesh) IsFlipped() bool { return m.flipped }

func mapped(vs []geom.Vec, f func(geom.Vec) geom.Vec) []geom.Vec {
	if len(vs) == 0 {
		return nil
	}
	out := make([]geom.Vec, len(vs))
	for i, v := range vs {
		out[i] = f(v)
	}
	return out
}

// Triangle is one triangle of a Mesh.
type Triangle struct {
	A, B, C  geom.Vec
	Vertices [3]uint32
}

// Surface describes the point of t at which its second and third corners have the weights b1 and b2.
func (m *Mesh) Surface(s *geom.Surface, t *Triangle, b1, b2 float32, detail Detail) {
	ab, ac := t.B.Sub(t.A), t.C.Sub(t.A)
	s.P = t.A.Add(ab.Scale(b1).AddScaled(ac, b2))
	s.Offset = OffsetRatio * geom.Vec{X: t.A.MaxAbs(), Y: t.B.MaxAbs(), Z: t.C.MaxAbs()}.MaxAbs()
	if s.Offset < m.Clearance {
		s.Offset = m.Clearance
	}
	ng := ab.Cross(ac)
	if m.flipped {
		ng = ng.Neg()
	}
	scale := geom.InvSqrt(ng.Len2())
	s.Ng = ng.Scale(scale)
	s.Ns, s.Fibre = s.Ng, false
	if len(m.normals) > 0 {
		n := t.interpolate(m.normals, b1, b2)
		if l2 := n.Len2(); l2 > 1e-35 && l2 < 1e35 {
			s.Ns = n.Scale(geom.InvSqrt(l2))
			switch {
			case ng.Dot(n) >= 0:
			case m.ByWinding:
				s.Ns = s.Ns.Neg()
			default:
				s.Ng = ng.Scale(-scale)
			}
		}
	}
	if detail > Normals {
		m.parameterise(s, t, b1, b2, detail)
	}
}

// Bulge returns how far the curved surface that the normals stand for rises above the middle of an edge of t,
// at most: in front if side is 1, and behind if it is −1. The mesh must have normals.
func (m *Mesh) Bulge(t *Triangle, side float32) float32 {
	a, b, c := m.normals[t.Vertices[0]].Unit(), m.normals[t.Vertices[1]].Unit(), m.normals[t.Vertices[2]].Unit()
	return max(side*a.Sub(b).Dot(t.A.Sub(t.B)), side*b.Sub(c).Dot(t.B.Sub(t.C)), side*c.Sub(a).Dot(t.C.Sub(t.A))) / 8
}

func (t *Triangle) interpolate(values []geom.Vec, b1, b2 float32) geom.Vec {
	i := &t.Vertices
	return values[i[0]].Scale(1-b1-b2).AddScaled(values[i[1]], b1).AddScaled(values[i[2]], b2)
}

// interpolate takes the indices of a triangle's corners.
func (r *rareAttributes) interpolate(s *geom.Surface, i []uint32, b1, b2 float32) {
	blend := func(a, b, c float32) float32 { return a + b1*(b-a) + b2*(c-a) }
	if len(r.secondUVs) > 0 {
		a, b, c := r.secondUVs[i[0]], r.secondUVs[i[1]], r.secondUVs[i[2]]
		s.SecondUV = geom.Vec2{X: blend(a.X, b.X, c.X), Y: blend(a.Y, b.Y, c.Y)}
	}
	if len(r.colors) > 0 {
		a, b, c := &r.colors[i[0]], &r.colors[i[1]], &r.colors[i[2]]
		for k := range s.Color {
			s.Color[k] = blend(a[k], b[k], c[k])
		}
	}
}

func (m *Mesh) parameterise(s *geom.Surface, t *Triangle, b1, b2 float32, detail Detail) {
	a, b, c := geom.Vec2{}, geom.Vec2{X: 1}, geom.Vec2{X: 1, Y: 1}
	if len(m.uvs) > 0 {
		i := &t.Vertices
		a, b, c = m.uvs[i[0]], m.uvs[i[1]], m.uvs[i[2]]
	}
	du1, dv1, du2, dv2 := b.X-a.X, b.Y-a.Y, c.X-a.X, c.Y-a.Y
	s.UV = geom.Vec2{X: a.X + b1*du1 + b2*du2, Y: a.Y + b1*dv1 + b2*dv2}
	if s.SecondUV, s.Color = s.UV, geom.White; m.rare != nil {
		m.rare.interpolate(s, t.Vertices[:], b1, b2)
	}
	if detail < Tangents {
		return
	}

	if determinant := du1*dv2 - du2*dv1; geom.Abs(determinant) > 1e-12 {
		ab, ac := t.B.Sub(t.A).Scale(1/determinant), t.C.Sub(t.A).Scale(1/determinant)
		s.Dpdu, s.Dpdv = ab.Scale(dv2).AddScaled(ac, -dv1), ac.Scale(du1).AddScaled(ab, -du2)
	} else {
		frame := geom.NewFrame(s.Ng)
		s.Dpdu, s.Dpdv = frame.X, frame.Y
	}
	if len(m.tangents) > 0 {
		if given := t.interpolate(m.tangents, b1, b2); given.Len2() > 0 {
			s.Dpdu = given
		}
	}
	s.Mirrored = s.Dpdu.Cross(s.Dpdv).Dot(s.Ns) < 0
	if m.rare != nil && len(m.rare.tangentSigns) > 0 {
		s.Mirrored = m.rare.tangentSigns[t.Vertices[0]] < 0 != m.flipped
	}
	if len(m.tangents) > 0 || len(m.normals) > 0 {
		s.Dpdv = s.Ns.Cross(s.Dpdu)
		s.Dpdu = s.Dpdv.Cross(s.Ns)
	}
}
