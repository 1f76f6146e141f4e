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

// RGB returns an unbiased estimate of the linear sRGB colour that the [Observer] gives the radiance s.
func (w Wavelengths) RGB(s *Sampled) RGB { return Observer.RGB(w, s) }

// Sets is the number of values of [Wavelengths.Set].
const Sets = sets
