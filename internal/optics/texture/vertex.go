package texture

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// The textures of this file are for meshes that have colours at their vertices, and no other shape.

// VertexColor returns the colour of the vertices times tint, and times m unless
// it is nil. The product is taken in linear sRGB, as glTF does.
func VertexColor(tint spectrum.RGB, m *Image, role spectrum.Role) *Color {
	t := &vertexTexture{tint: tint, role: role}
	if m != nil {
		t.image = m.Color(role).image
	}
	return &Color{kind: vertex, cost: 1, vertex: t}
}

// VertexAlpha returns the alpha of the vertices' colour.
func VertexAlpha() *Float { return &Float{kind: vertex, cost: 1} }

type vertexTexture struct {
	tint  spectrum.RGB
	image *colorImage // may be nil
	role  spectrum.Role
}

func (t *vertexTexture) eval(s *geom.Surface) spectrum.RGB {
	c := t.tint.Mul(spectrum.RGB{R: s.Color[0], G: s.Color[1], B: s.Color[2]})
	if t.image != nil {
		return c.Mul(t.image.eval(s))
	}
	return c
}

// meanLuminance takes the vertices to be mid grey.
func (t *vertexTexture) meanLuminance() float32 {
	if t.image != nil {
		return t.tint.Luminance() * t.image.meanLuminance() / 2
	}
	return t.tint.Luminance() / 2
}
