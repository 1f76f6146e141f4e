package bsdf

import "github.com/metrolight/metrolight/internal/numeric/geom"

// longitudinal is the function M of d'Eon et al. (2011): a von Mises–Fisher lobe
// about the mirror direction, averaged around the fibre. With the variance v,
//
//	M = exp(−sin θo sin θi / v) I₀(cos θo cos θi / v) / (2v sinh(1/v))
//
// The exponents are gathered into one, so that they neither overflow nor cancel.
func longitudinal(sinO, cosO, sinI, cosI, variance float32) float32 {
	x, y, inverse := sinO+sinI, cosO-cosI, 1/variance
	return geom.Exp(-(x*x+y*y)*inverse/2) * scaledBesselI0(cosO*cosI*inverse) * inverse / (1 - geom.Exp(-2*inverse))
}

// sampleLongitudinal returns the sine and cosine of θi, with the density M cos θi (d'Eon et al. 2013).
func sampleLongitudinal(sinO, cosO, variance, u1, u2 float32) (sin, cos float32) {
	versine := geom.Clamp(-variance*geom.Log(geom.Lerp(1-u1, geom.Exp(-2/variance), 1)), 0, 2)
	sinAround, cosAround := geom.SinCos(u2)
	off := geom.Sqrt(versine * (2 - versine))
	y, z := (1-versine)*cosO+off*cosAround*sinO, off*sinAround
	return off*cosAround*cosO - (1-versine)*sinO, geom.Sqrt(y*y + z*z)
}

// scaledBesselI0 returns e⁻ˣ I₀(x) for x ≥ 0, by formulas 9.8.1 and 9.8.2 of Abramowitz and Stegun.
func scaledBesselI0(x float32) float32 {
	if x < 3.75 {
		t := x * x / (3.75 * 3.75)
		return geom.Exp(-x) * (1 + t*(3.5156229+t*(3.0899424+t*(1.2067492+t*(0.2659732+t*(0.0360768+t*0.0045813))))))
	}
	t := 3.75 / x
	tail := 0.00916281 + t*(-0.02057706+t*(0.02635537+t*(-0.01647633+t*0.00392377)))
	return (0.39894228 + t*(0.01328592+t*(0.00225319+t*(-0.00157565+t*tail)))) / geom.Sqrt(x)
}

// logisticTail returns the probability that the logistic distribution of the given scale exceeds a half.
func logisticTail(scale float32) float32 {
	e := geom.Exp(-0.5 / scale)
	return e / (1 + e)
}

// trimmedLogistic is the density of the logistic distribution, cut off beyond ±½.
func trimmedLogistic(x, scale float32) float32 {
	e := geom.Exp(-geom.Abs(x) / scale)
	return e / (scale * (1 + e) * (1 + e) * (1 - 2*logisticTail(scale)))
}

func sampleTrimmedLogistic(u, scale float32) float32 {
	tail := logisticTail(scale)
	u = geom.Clamp(geom.Lerp(u, tail, 1-tail), 0x1p-24, geom.BelowOne)
	return scale * geom.Log(u/(1-u))
}
