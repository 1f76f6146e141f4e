package texture

import "github.com/metrolight/metrolight/internal/numeric/geom"

// NormalMap is a direction that varies over a surface, in tangent space: x
// along ∂p/∂u and z along the shading normal.
type NormalMap struct {
	texels *texels
	scale  float32
	fade   float32 // takes z that far towards one
}

// NormalMap returns m as directions, 2·RGB − 1. The values are taken as linear
// whatever the Encoding. Scale multiplies x and y, as glTF's does; Tint and
// Invert do not apply.
func (m Image) NormalMap() *NormalMap { return &NormalMap{newTexels(&m, Linear), m.Scale, 0} }

// WithStrength returns t at a strength as Blender has it, which scales x and y. Below one, it also raises z towards one.
func (t *NormalMap) WithStrength(strength float32) *NormalMap {
	return &NormalMap{t.texels, t.scale * strength, 1 - geom.Clamp(strength, 0, 1)}
}

// Eval returns the unit normal at s, or +z where the map holds no direction.
func (t *NormalMap) Eval(s *geom.Surface) geom.Vec {
	c := t.texels.rgb(s)
	if n := geom.V((2*c.R-1)*t.scale, (2*c.G-1)*t.scale, geom.Lerp(t.fade, 2*c.B-1, 1)); n.Len2() > 1e-12 && n.Len2() < geom.Far {
		return n.Unit()
	}
	return geom.Vec{Z: 1}
}
