package bsdf

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// BumpMap perturbs the shading normal. Either field may be nil; if
// both are set, the normal map wins.
type BumpMap struct {
	Displacement *texture.Float // height along the shading normal, in world units
	NormalMap    *texture.NormalMap

	// FollowsV keeps the normal map's green along v where the surface is Mirrored. pbrt does not.
	FollowsV bool
}

// withBump gives the bump map r to a material under construction.
func (m *Material) withBump(r BumpMap) *Material {
	m.bump, m.hasBump = r, r.perturbs()
	if m.hasBump {
		m.needs |= needsUV | needsTangents
	}
	return m
}

// perturbs reports whether r may change a normal.
func (r *BumpMap) perturbs() bool {
	return r.NormalMap != nil || r.Displacement != nil && floatNeeds(r.Displacement) != 0
}

// floatNeeds returns what it takes to evaluate t.
func floatNeeds(t *texture.Float) needs {
	if _, ok := t.Constant(); ok {
		return 0
	}
	return needsUV
}

// apply returns the tilted unit normal, on the side of s.Ng, and its tangent.
func (r *BumpMap) apply(s *geom.Surface) (n, tangent geom.Vec) {
	if r.NormalMap != nil {
		frame := geom.FrameAlong(s.Ns, s.Dpdu)
		if r.FollowsV && s.Mirrored {
			frame.Y = frame.Y.Neg()
		}
		n, tangent = frame.World(r.NormalMap.Eval(s)), s.Dpdu
	} else {
		// The tangents of the displaced surface, but for its curvature (Blinn 1978).
		height := r.Displacement.Eval(s)
		tangent = s.Dpdu.AddScaled(s.Ns, r.slope(s, height, 1, 0))
		n = tangent.Cross(s.Dpdv.AddScaled(s.Ns, r.slope(s, height, 0, 1)))
	}
	n = n.Scale(1 / n.MaxAbs()).Unit()
	if !n.IsFinite() {
		return s.Ns, s.Dpdu
	}
	return n.Facing(s.Ng), tangent
}

// slope returns the derivative of the displacement along (du, dv), by a
// forward difference with the step that pbrt-v4 takes for a ray without a footprint.
func (r *BumpMap) slope(s *geom.Surface, height, du, dv float32) float32 {
	const step = 0.0005
	near := *s
	near.P = s.P.AddScaled(s.Dpdu, du*step).AddScaled(s.Dpdv, dv*step)
	near.UV = geom.Vec2{X: s.UV.X + du*step, Y: s.UV.Y + dv*step}
	return (r.Displacement.Eval(&near) - height) * (1 / step)
}
