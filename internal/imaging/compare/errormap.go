package compare

import (
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/palette/moreland"
)

// The heat map's scale is logarithmic, and the same for every picture so that
// maps can be set side by side. Its labels are a decade apart.
const lowestError = 0.001

var scaleLabels = []string{"≤ 0.1%", "1%", "10%", "≥ 100%"}

// ErrorMap returns the heat map pixel for pixel, without its scale.
func (d *Difference) ErrorMap() *image.RGBA {
	m, colours := image.NewRGBA(image.Rect(0, 0, d.width, d.height)), newRamp()
	for i, squared := range d.relative {
		decades := math.Log10(math.Sqrt(squared) / lowestError)
		m.SetRGBA(i%d.width, i/d.width, colours.at(decades/float64(len(scaleLabels)-1)))
	}
	return m
}

// ErrorScale returns the colours of an ErrorMap as a strip, with labels to spread evenly along it.
func ErrorScale() (*image.RGBA, []string) {
	colours := newRamp()
	strip := image.NewRGBA(image.Rect(0, 0, len(colours), 1))
	for x, c := range colours {
		strip.SetRGBA(x, 0, c)
	}
	return strip, slices.Clone(scaleLabels)
}

// A ramp is a colour map in equal steps.
type ramp []color.RGBA

func newRamp() ramp {
	var r ramp
	for _, c := range moreland.BlackBody().Palette(257).Colors() {
		r = append(r, color.RGBAModel.Convert(c).(color.RGBA))
	}
	return r
}

// at returns the colour for t, which is clamped to [0, 1].
func (r ramp) at(t float64) color.RGBA {
	return r[int(min(max(t, 0), 1)*float64(len(r)-1)+0.5)]
}
