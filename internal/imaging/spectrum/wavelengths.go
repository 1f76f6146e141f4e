package spectrum

import "math"

const (
	shortest, longest = 360.0, 830.0 // nm

	sets  = 64
	cells = sets * Lanes
)

// edges holds the wavelengths at which the cells meet. The cells are equally
// likely under the density sech²(0.0072 (λ − 538)) that pbrt-v4 uses for
// visible light, whose integral is a hyperbolic tangent.
var edges = func() (nm [cells + 1]float64) {
	const peak, rate = 538, 0.0072
	lo, hi := math.Tanh(rate*(shortest-peak)), math.Tanh(rate*(longest-peak))
	for n := range nm {
		nm[n] = peak + math.Atanh(lo+(hi-lo)*float64(n)/cells)/rate
	}
	return nm
}()

// centre returns the wavelength in the middle of cell n.
func centre(n int) float64 { return (edges[n] + edges[n+1]) / 2 }

// Wavelengths names the cells that a path carries: lane i has cell Set + 64 i.
type Wavelengths struct {
	U    float32 // the uniform number that chose them
	Set  uint8
	Hero uint8 // the lane in which U falls, and which survives dispersion
}

// Sample returns the wavelengths for a uniform number in [0, 1).
func Sample(u float32) Wavelengths {
	n := uint32(int32(u * cells))
	return Wavelengths{U: u, Set: uint8(n % sets), Hero: uint8(n / sets % Lanes)}
}

// response holds, by set, what a unit of radiance in each lane adds to the
// estimate of linear sRGB: the cell's colour over the chance of its set.
var response = func() (bySet [sets]struct{ r, g, b Sampled }) {
	for n, xyz := range observer {
		c, row, lane := narrow(SRGB.toXYZ.solve(xyz)).Scale(sets), &bySet[n%sets], n/sets
		row.r[lane], row.g[lane], row.b[lane] = c.R, c.G, c.B
	}
	return bySet
}()

// RGB returns an unbiased estimate of the linear sRGB colour of the radiance s.
func (w Wavelengths) RGB(s *Sampled) RGB {
	row := &response[w.Set%sets]
	r, g, b := &row.r, &row.g, &row.b
	return RGB{
		(s[0]*r[0] + s[1]*r[1] + s[2]*r[2] + s[3]*r[3]) + (s[4]*r[4] + s[5]*r[5] + s[6]*r[6] + s[7]*r[7]),
		(s[0]*g[0] + s[1]*g[1] + s[2]*g[2] + s[3]*g[3]) + (s[4]*g[4] + s[5]*g[5] + s[6]*g[6] + s[7]*g[7]),
		(s[0]*b[0] + s[1]*b[1] + s[2]*b[2] + s[3]*b[3]) + (s[4]*b[4] + s[5]*b[5] + s[6]*b[6] + s[7]*b[7]),
	}
}

// HeroRGB is like [Wavelengths.RGB] for a radiance x known in the hero lane alone.
func (w Wavelengths) HeroRGB(x float32) RGB {
	row, lane := &response[w.Set%sets], w.Hero%Lanes
	x *= Lanes
	return RGB{row.r[lane] * x, row.g[lane] * x, row.b[lane] * x}
}

// Sets is the number of values of [Wavelengths.Set].
const Sets = sets
