package picture

import (
	"math"
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
)

const middleGrey = 0.18

// AutoExposure returns the stops by which to brighten three channels of linear sRGB, or zero if they are black.
//
// It brings the geometric mean of the luminance to middle grey, as Reinhard et al. (2002)
// do. The mean is over the pixels from the 40th to the 95th percentile of those that are
// not black, so that shadows, lamps and an empty background do not count. The exposure is
// then lowered, if need be, until the 90th percentile is no brighter than white, which
// saves a small bright subject on a dim background.
func AutoExposure(m *imageio.Image) float64 {
	const meterSide = 64 // averaging keeps noise from darkening the geometric mean
	var stops []float64
	for pixel := range slices.Chunk(Shrink(m, meterSide).Floats, 3) {
		if y := float64(spectrum.RGB{R: pixel[0], G: pixel[1], B: pixel[2]}.Luminance()); y > 0 && y <= math.MaxFloat32 {
			stops = append(stops, math.Log2(y))
		}
	}
	if len(stops) == 0 {
		return 0
	}
	slices.Sort(stops)
	at := func(percentile int) int { return (len(stops) - 1) * percentile / 100 }
	var sum float64
	metered := stops[at(40) : at(95)+1]
	for _, x := range metered {
		sum += x
	}
	exposure := min(math.Log2(middleGrey)-sum/float64(len(metered)), -stops[at(90)])
	return min(max(exposure, -maxStops), maxStops)
}
