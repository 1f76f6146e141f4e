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

// schlick is Schlick's approximation (1994) of a reflectance, F₀ + (F₉₀ − F₀)(1 − cos θ)⁵.
type schlick struct{ f0, f90 float32 }

// at returns the reflectance where schlickWeight is w.
func (f schlick) at(w float32) float32 { return geom.Lerp(w, f.f0, f.f90) }

// schlickWeight returns (1 − cos θ)⁵.
func schlickWeight(cos float32) float32 {
	x := geom.Abs(1 - cos) // rounding may take cos above one
	return (x * x) * (x * x) * x
}

// schlickSpectrum sets out to scale times the reflectance for a coloured F₀, where schlickWeight is w.
func schlickSpectrum(out, f0 *spectrum.Sampled, f90, w, scale float32) {
	out.Fill(scale * w * f90)
	out.AddScaled(f0, scale*(1-w))
}

// NormalReflectance returns the reflectance of a dielectric at normal incidence, ((η − 1)/(η + 1))².
func NormalReflectance(eta float32) float32 {
	r := (eta - 1) / (eta + 1)
	return r * r
}
