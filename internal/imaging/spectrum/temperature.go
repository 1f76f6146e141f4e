package spectrum

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Blackbody returns Planck's law for a temperature, scaled so that its peak,
// which need not be visible, is one. At or below 0 K it is zero.
func Blackbody(kelvin float32) *Table {
	if !(kelvin > 0) {
		return Constant(0)
	}
	return tabulate(func(n int) float64 { return planck(n, kelvin) })
}

// SampleBlackbody sets out to the values at w of [Blackbody], for a positive temperature.
func SampleBlackbody(out *Sampled, kelvin float32, w Wavelengths) {
	for lane := range out {
		out[lane] = float32(planck(int(w.Set%sets)+sets*lane, kelvin))
	}
}

const (
	wien   = 2.897772e6 // the peak's wavelength times the temperature, in nm K
	second = 1.438777e7 // the second radiation constant hc/k, in nm K
)

var atPeak = math.Expm1(second / wien)

// planck returns the radiance of a black body in cell n, over that at its peak.
func planck(n int, kelvin float32) float64 {
	x := wien / (centre(n) * float64(smaller(kelvin, math.MaxFloat32)))
	return x * x * x * x * x * atPeak / math.Expm1(x*(second/wien))
}

// daylight returns the CIE illuminant D of a nominal temperature, at an
// arbitrary scale. Below 4,000 K, where there is none, it returns a black body.
func daylight(kelvin float32) *Table {
	// The series was named before hc/k was revised: D65 is at 6,504 K.
	kelvin *= 1.4388 / 1.4380
	if kelvin < 4000 {
		return Blackbody(kelvin)
	}
	r := 1000 / kelvin
	x := 0.244063 + r*(0.09911+r*(2.9678-r*4.6070))
	if kelvin > 7000 {
		x = 0.237040 + r*(0.24748+r*(1.9018-r*2.0064))
	}
	y := -0.275 + x*(2.870-3*x)
	m := 0.0241 + 0.2562*x - 0.7341*y
	m1 := (-1.3515 - 1.7703*x + 5.9114*y) / m
	m2 := (0.0300 - 31.4424*x + 30.0717*y) / m
	s := parseCurves(records(daylightCSV))
	return s[0].table().Plus(s[1].table().Scaled(m1)).Plus(s[2].table().Scaled(m2))
}

// bradford takes XYZ to the cone responses of the Bradford adaptation transform.
var bradford = basis{
	{X: 0.8951, Y: -0.7502, Z: 0.0389},
	{X: 0.2664, Y: 1.7135, Z: -0.0685},
	{X: -0.1614, Y: 0.0367, Z: 1.0296},
}

// WhiteBalance returns the map of linear sRGB that makes daylight of the given
// temperature white, at the same luminance, by scaling each cone response (von
// Kries). Zero, or any temperature too low to glow, gives the identity.
func WhiteBalance(kelvin float32) Matrix {
	source := daylight(kelvin).xyz()
	if !(source.Y > 0) {
		return Identity()
	}
	from, to := bradford.apply(r3.Scale(1/source.Y, source)), bradford.apply(SRGB.illuminant.xyz())
	return SRGB.toXYZ.each(func(xyz r3.Vec) r3.Vec {
		cones := bradford.apply(xyz)
		cones = r3.Vec{X: cones.X * to.X / from.X, Y: cones.Y * to.Y / from.Y, Z: cones.Z * to.Z / from.Z}
		return SRGB.toXYZ.solve(bradford.solve(cones))
	}).matrix()
}

// Rebalance returns a multiple of some WhiteBalance with that of another temperature in its place.
func Rebalance(response Matrix, kelvin float32) Matrix {
	// The light that the response makes white has a luminance of one over the multiple.
	var columns basis
	for i, primary := range [3]RGB{{R: 1}, {G: 1}, {B: 1}} {
		columns[i] = widen(response.Apply(primary))
	}
	source := SRGB.toXYZ.apply(columns.solve(r3.Vec{X: 1, Y: 1, Z: 1}))
	return WhiteBalance(kelvin).Scale(float32(SRGB.illuminant.xyz().Y / source.Y))
}
