package bsdf

import "github.com/metrolight/metrolight/internal/numeric/geom"

// ltcSheen is a layer of fibres as one direction sees it: a linearly transformed cosine (Zeltner, Burley and Chiang 2022).
type ltcSheen struct {
	albedo       float32
	scale, shear float32 // the inverse transform takes (x, y, z) to (scale x + shear z, scale y, z), with the view towards +x
}

// newLTCSheen uses the fits that the MaterialX project has made to the paper's tables.
func newLTCSheen(cos, roughness float32) ltcSheen {
	r := max(roughness, 0.01)
	width := r * (0.0206607 + 1.58491*r) / (0.0379424 + r*(1.32227+r))
	centre := r * (-0.193854 + r*(-1.14885+r*(1.7932-0.95943*r*r))) / (0.046391 + r)
	floor := r * (0.000654023 + r*(-0.0207818+0.119681*r)) / (1.26264 + r*(r-1.92021))
	t := (cos - centre) / width
	const rootOfTwoPi = 2.5066283
	return ltcSheen{
		albedo: geom.Clamp(geom.Exp(-min(t*t/2, 60))/(rootOfTwoPi*width)+floor, 0, 1),
		scale:  r * (2.58126*cos + 0.813703*r) / (1 + cos*(0.310327*cos+2.60994*r)),
		shear:  geom.SafeSqrt(1-cos) * (r - 1) * r * r * r / (0.0000254053 + cos*(1.71228-1.71506*r) + 1.34174*r*r),
	}
}

// eval returns the BSDF times the cosine of the light, about the unit normal n.
func (s ltcSheen) eval(n, view, light geom.Vec) float32 {
	z, cosView := light.Dot(n), view.Dot(n)
	x := (light.Dot(view) - z*cosView) / max(geom.SafeSqrt(1-cosView*cosView), 1e-3)
	length2 := s.scale*s.scale*max(1-z*z, 0) + s.shear*z*(2*s.scale*x+s.shear*z) + z*z
	stretch := s.scale / max(length2, 1e-12)
	return s.albedo * z * geom.InvPi * stretch * stretch
}
