package bsdf

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/lanes"
)

// In this file eta is the index of the far side of an interface over that of
// the near side, and cosines are positive.

// reflect mirrors o about the unit normal n.
func reflect(o, n geom.Vec) geom.Vec { return n.Scale(2 * o.Dot(n)).Sub(o) }

// refract returns the direction into which o, at the cosine cos to the unit
// normal n, is bent. It takes cosT from refractedCosine.
func refract(o, n geom.Vec, cos, cosT, eta float32) geom.Vec {
	inverse := 1 / eta
	return n.Scale(cos*inverse-cosT).AddScaled(o, -inverse)
}

// refractedCosine is Snell's law. It returns zero for total internal reflection.
func refractedCosine(cos, eta float32) float32 {
	return geom.SafeSqrt((eta-1)*(eta+1)+cos*cos) / eta
}

// fresnel returns the reflectance of a dielectric for unpolarised light, from
// the cosines on its two sides.
func fresnel(cos, cosT, eta float32) float32 {
	if cosT == 0 {
		return 1
	}
	s := (cos - eta*cosT) / (cos + eta*cosT)
	p := (eta*cos - cosT) / (eta*cos + cosT)
	return (s*s + p*p) / 2
}

// fresnelDielectric is fresnel from the near cosine alone.
func fresnelDielectric(cos, eta float32) float32 {
	return fresnel(cos, refractedCosine(cos, eta), eta)
}

// fresnelConductor sets out to scale times the reflectance of a medium of index eta + ik.
func fresnelConductor(out, eta, k *spectrum.Sampled, cos, scale float32) {
	lanes.Fresnel((*lanes.Vector)(out), (*lanes.Vector)(eta), (*lanes.Vector)(k), cos, scale)
}
