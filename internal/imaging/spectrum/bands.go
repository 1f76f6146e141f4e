package spectrum

import (
	"sync"

	"gonum.org/v1/gonum/spatial/r3"
)

// Banded returns a spectrum that has at each wavelength the value of one of
// c's channels. Any function of it, such as a transmittance, then has the sRGB
// colour that the function gives channel by channel, as in an RGB renderer.
func Banded(c RGB) *Table {
	values, channel := [3]float32{c.R, c.G, c.B}, bands()
	return tabulate(func(n int) float64 { return float64(values[channel[n]]) })
}

// bands gives each cell to red, green or blue, so that the daylight in a
// channel's cells has the colour of its primary. Three plain bands are more
// saturated than the primaries, so cells change channel for as long as that helps.
var bands = sync.OnceValue(func() *[cells]uint8 {
	const blueEnds, greenEnds = 490, 590 // nm
	var channel [cells]uint8
	excess := basis{{X: -1}, {Y: -1}, {Z: -1}} // of each channel's colour over its primary
	for n := range channel {
		if centre(n) < blueEnds {
			channel[n] = 2
		} else if centre(n) < greenEnds {
			channel[n] = 1
		}
		excess[channel[n]] = r3.Add(excess[channel[n]], SRGB.reflected[n])
	}
	for {
		cell, to, best := 0, uint8(0), 0.0
		for n, colour := range SRGB.reflected {
			for other := range uint8(3) {
				// This is half the fall in the sum of the squared excesses.
				if gain := r3.Dot(colour, r3.Sub(excess[channel[n]], excess[other])) - r3.Norm2(colour); gain > best {
					cell, to, best = n, other, gain
				}
			}
		}
		if best < 1e-12 {
			return &channel
		}
		excess[channel[cell]] = r3.Sub(excess[channel[cell]], SRGB.reflected[cell])
		excess[to], channel[cell] = r3.Add(excess[to], SRGB.reflected[cell]), to
	}
})
