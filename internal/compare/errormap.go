package compare

import (
	"image"
	"math"
	"slices"

	"github.com/metrolight/metrolight/internal/imageio"
)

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

// Image returns the picture's three linear channels, which must not be changed.
func (p Picture) Image() *imageio.Image { return p.linear }
