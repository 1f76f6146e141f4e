// Package lanes has the sums over eight wavelengths that are dear enough to repay
// a call to assembly: those with a root, a division or an exponential in each lane.
// The formulas are here, in the Go twins.
package lanes

import "github.com/metrolight/metrolight/internal/numeric/geom"

//go:generate go run -tags generate ./gen -out lanes_amd64.s
//go:generate go run -tags generate ./gen/neon -out lanes_arm64.s

// Vector is a number for each wavelength.
type Vector = [8]float32

// Sigmoid sets out to scale × (½ + p / (2 √(k + p²))), where p = c.X + c.Y t + c.Z t².
func Sigmoid(out, t *Vector, c geom.Vec, k, scale float32) {
	if vectorised {
		sigmoidSIMD(out, t, c.X, c.Y, c.Z, k, scale/2)
		return
	}
	for i, t := range t {
		p := c.X + t*(c.Y+t*c.Z)
		out[i] = scale/2 + scale/2*(p/geom.Sqrt(k+p*p))
	}
}

// Fresnel sets out to scale times the reflectance, for unpolarised light, of a
// medium of index eta + ik. With a + ib = √((η + ik)² − sin²θ),
//
//	Rs = ((a − cos θ)² + b²) / ((a + cos θ)² + b²)
//	(Rs + Rp)/2 = Rs t / (t + 2a cos θ sin²θ),  t = (a² + b²) cos²θ + sin⁴θ
func Fresnel(out, eta, k *Vector, cos, scale float32) {
	if vectorised {
		fresnelSIMD(out, eta, k, cos, scale)
		return
	}
	const tiny = 1e-30 // keeps the divisor above zero
	cos2 := float32(cos * cos)
	sin2 := 1 - cos2
	for i := range out {
		// The sum in a2 cancels. Conversions keep the compiler from fusing its products, so it rounds as the assembly does.
		eta2, k2 := float32(eta[i]*eta[i]), float32(k[i]*k[i])
		re := eta2 - k2 - sin2
		norm := geom.Sqrt(float32(re*re) + float32(4*eta2*k2) + tiny) // a² + b²
		a2 := (norm + re) / 2
		a := geom.Sqrt(a2)
		s, cross := (a-cos)*(a-cos)+(norm-a2), 2*a*cos
		t := norm*cos2 + sin2*sin2
		out[i] = scale * (s * t / ((s + 2*cross) * (t + cross*sin2)))
	}
}

// Attenuate multiplies v by exp(offset − depth), as geom.Exp gives it.
func Attenuate(v, depth *Vector, offset float32) {
	if vectorised {
		attenuateSIMD(v, depth, offset)
		return
	}
	for i := range v {
		v[i] *= geom.Exp(offset - depth[i])
	}
}
