package medium

import "github.com/metrolight/metrolight/internal/numeric/geom"

// Phase is the phase function of Henyey and Greenstein (1941), given by the mean
// cosine of the angle through which it turns light.
type Phase float32

// Eval returns the phase function, which is also Sample's density, for light
// that is turned through an angle with the given cosine.
func (p Phase) Eval(cos float32) float32 {
	g := float32(p)
	if g < 0 {
		g, cos = -g, -cos
	}
	d := (1-g)*(1-g) + 2*g*geom.Abs(1-cos) // 1 + g² − 2g·cos, without the cancellation
	return (1 - g*g) / (4 * geom.Pi * d * geom.Sqrt(d))
}

// Sample returns a new direction for light that travels along the unit vector dir.
func (p Phase) Sample(dir geom.Vec, u, v float32) geom.Vec {
	if p == 0 {
		return geom.SampleSphere(u, v) // independent of dir, so a mutation upstream leaves it be
	}
	return geom.SampleHenyeyGreenstein(dir, float32(p), u, v)
}
