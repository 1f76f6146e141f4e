package bsdf

import "github.com/metrolight/metrolight/internal/numeric/geom"

// ggx is the distribution of microfacet normals of Trowbridge and Reitz (1975),
// with Smith's height-correlated masking (Heitz 2014). It holds the widths α
// along the two tangents; the zero value is a smooth surface.
//
// Directions are in the shading frame. No formula forms 1 − cos²θ, which in
// float32 would be all rounding error across a narrow lobe.
type ggx struct{ x, y float32 }

// minAlpha is the least width that counts as rough.
const minAlpha = 1e-3

func newGGX(x, y float32) ggx {
	if !(x >= minAlpha || y >= minAlpha) {
		return ggx{}
	}
	const lowest, highest = 1e-4, 1e3
	return ggx{geom.Clamp(x, lowest, highest), geom.Clamp(y, lowest, highest)}
}

func (g ggx) smooth() bool { return g.x == 0 }

// width returns the width of an isotropic distribution that masks about as much as g.
func (g ggx) width() float32 { return geom.Sqrt((g.x*g.x + g.y*g.y) / 2) }

// ndf returns the normal distribution function D at the direction of h, which need not be of unit length:
//
//	D = 1 / (π αx αy (x²/αx² + y²/αy² + z²)²)
func (g ggx) ndf(h geom.Vec) float32 {
	x, y, z := h.X*g.y, h.Y*g.x, h.Z*g.x*g.y
	t := g.x * g.y * h.Len2() / (x*x + y*y + z*z)
	return geom.InvPi * g.x * g.y * t * t
}

// extent returns |cos θ| (1 + 2Λ), in terms of which Smith's functions are
//
//	G₁(w) / cos θ = 2 / (cos θ + extent(w))
//	G₂(o, i) / (cos θo cos θi) = 2 / (extent(o) cos θi + extent(i) cos θo)
func (g ggx) extent(w geom.Vec) float32 {
	x, y := g.x*w.X, g.y*w.Y
	return geom.Sqrt(x*x + y*y + w.Z*w.Z)
}

// lobe is the value of a part of a BSDF, with its densities in both directions.
type lobe struct{ f, pdf, reverse float32 }

// torranceSparrow returns D G₂/(4 cos θo cos θi) for the microfacets with normal h, and
// D G₁/(4 cos θ) for each direction. For h = o + i this is the lobe of perfect
// mirror microfacets, sampled by sampleNormal.
func (g ggx) torranceSparrow(o, i, h geom.Vec) lobe {
	d, cosI := g.ndf(h)/2, geom.Abs(i.Z)
	extentO, extentI := g.extent(o), g.extent(i)
	return lobe{d / (extentO*cosI + extentI*o.Z), d / (o.Z + extentO), d / (cosI + extentI)}
}

// sampleNormal draws the unit normal of a microfacet in proportion to its area as
// seen from o. Stretched to unit roughness the microfacets form a hemisphere, which
// mirrors o uniformly into a spherical cap (Dupuy and Benyoub 2023).
func (g ggx) sampleNormal(o geom.Vec, u1, u2 float32) geom.Vec {
	stretched := geom.V(g.x*o.X, g.y*o.Y, o.Z).Unit()
	h := geom.SampleCone(u1, u2, 1+stretched.Z).Add(stretched)
	return geom.V(g.x*h.X, g.y*h.Y, geom.Clamp(h.Z, minCosine, 2)).Unit()
}

// sampleReflection mirrors o in a microfacet that it sees. The result may be below the horizon.
func (g ggx) sampleReflection(o geom.Vec, u1, u2 float32) geom.Vec {
	return reflect(o, g.sampleNormal(o, u1, u2))
}

// halfCosine returns the cosine of half the angle between two unit vectors, given their sum.
func halfCosine(sum geom.Vec) float32 { return sum.Len() / 2 }
