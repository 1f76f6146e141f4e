package bsdf

import (
	"github.com/metrolight/metrolight/internal/geom"
	"github.com/metrolight/metrolight/internal/spectrum"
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

// fresnelConductor sets out to scale times the reflectance, for unpolarised
// light, of a medium of index eta + ik. With a + ib = √((η + ik)² − sin²θ),
//
//	Rs = ((a − cos θ)² + b²) / ((a + cos θ)² + b²)
//	(Rs + Rp)/2 = Rs t / (t + 2a cos θ sin²θ),  t = (a² + b²) cos²θ + sin⁴θ
func fresnelConductor(out, eta, k *spectrum.Sampled, cos, scale float32) {
	const tiny = 1e-30 // keeps the divisor above zero
	cos2 := cos * cos
	sin2 := 1 - cos2
	for lane := range out {
		eta2, k2 := eta[lane]*eta[lane], k[lane]*k[lane]
		re := eta2 - k2 - sin2
		norm := geom.Sqrt(re*re + 4*eta2*k2 + tiny) // a² + b²
		a2 := (norm + re) / 2
		a := geom.Sqrt(a2)
		s, cross := (a-cos)*(a-cos)+(norm-a2), 2*a*cos
		t := norm*cos2 + sin2*sin2
		out[lane] = scale * (s * t / ((s + 2*cross) * (t + cross*sin2)))
	}
}
