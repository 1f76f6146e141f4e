package compare

import (
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/palette/moreland"
)

// A Scale is the range of relative errors that an error map spreads its colours over, logarithmically.
type Scale struct{ Low, High float64 }

// The heat map's scale is the same for every picture, so that maps can be set side by side.
// Its labels are a decade apart.
var (
	fixedScale  = Scale{0.001, 1}
	scaleLabels = []string{"≤ 0.1%", "1%", "10%", "≥ 100%"}
)

// ErrorMap returns the heat map pixel for pixel, without its scale.
func (d *Difference) ErrorMap() *image.RGBA { return fixedScale.Map(d.width, d.relative) }

// PixelErrors returns each pixel's relative MSE, which must not be changed.
func (d *Difference) PixelErrors() []float64 { return d.relative }

// FitScale returns the scale that tells some maps of relative MSE apart. It runs from the
// 5th to the 99th percentile of the errors that are not zero, over a factor of 2 to 100.
func FitScale(maps ...[]float64) Scale {
	all := slices.DeleteFunc(slices.Concat(maps...), func(squared float64) bool { return !(squared > 0) })
	if len(all) == 0 {
		return fixedScale
	}
	slices.Sort(all)
	low, high := math.Sqrt(quantile(all, 0.05)), math.Sqrt(quantile(all, 0.99))
	return Scale{min(max(low, high/100), high/2), high}
}

// Map returns the picture of some rows of relative MSE.
func (s Scale) Map(width int, squares []float64) *image.RGBA {
	m, colours := image.NewRGBA(image.Rect(0, 0, width, len(squares)/width)), newRamp()
	for i, squared := range squares {
		m.SetRGBA(i%width, i/width, colours.at(math.Log10(math.Sqrt(squared)/s.Low)/math.Log10(s.High/s.Low)))
	}
	return m
}

// ColourBar returns the colours of a Scale as a strip, from its Low to its High.
func ColourBar() *image.RGBA {
	colours := newRamp()
	strip := image.NewRGBA(image.Rect(0, 0, len(colours), 1))
	for x, c := range colours {
		strip.SetRGBA(x, 0, c)
	}
	return strip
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
