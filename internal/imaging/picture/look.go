// Package picture turns linear radiance into files and into what a screen shows.
package picture

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"sync"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
)

// Tonemap names a curve that brings radiance into the range of a screen.
type Tonemap string

// The tone maps.
const (
	Clip     Tonemap = "none"     // values above one are white, as in pbrt
	Reinhard Tonemap = "reinhard" // c / (1 + luminance), after Reinhard et al. (2002)
	ACES     Tonemap = "aces"     // Narkowicz's fit (2016) to the ACES film curve
)

// Tonemaps lists the tone maps, the default first.
var Tonemaps = []Tonemap{Clip, Reinhard, ACES}

// Look says how radiance is shown. The zero value shows it as it is.
type Look struct {
	Exposure float64 // in stops
	Tonemap  Tonemap
}

// Check reports what is wrong with l.
func (l Look) Check() error {
	const stops = 64
	if !(math.Abs(l.Exposure) <= stops) {
		return fmt.Errorf("an exposure of %v is not between -%d and %d stops", l.Exposure, stops, stops)
	}
	switch l.Tonemap {
	case "", Clip, Reinhard, ACES:
		return nil
	}
	return fmt.Errorf("there is no tone map %q: choose %s, %s or %s", l.Tonemap, Clip, Reinhard, ACES)
}

// Show returns three channels of linear sRGB as a screen should show them.
func (l Look) Show(m *imageio.Image) *image.RGBA {
	shown, gain := image.NewRGBA(image.Rect(0, 0, m.Width, m.Height)), float32(math.Exp2(l.Exposure))
	for i := range m.Width * m.Height {
		in, out := m.Floats[3*i:][:3], shown.Pix[4*i:][:4]
		c := Encode(l.Tonemap.apply(spectrum.RGB{R: in[0], G: in[1], B: in[2]}.Scale(gain).Clamp(1e15)))
		out[0], out[1], out[2], out[3] = c.R, c.G, c.B, c.A
	}
	return shown
}

func (t Tonemap) apply(c spectrum.RGB) spectrum.RGB {
	switch t {
	case Reinhard:
		return c.Scale(1 / (1 + c.Luminance()))
	case ACES:
		curve := func(x float32) float32 { return x * (2.51*x + 0.03) / (x*(2.43*x+0.59) + 0.14) }
		c = c.Scale(0.6)
		return spectrum.RGB{R: curve(c.R), G: curve(c.G), B: curve(c.B)}
	}
	return c
}

// levels is fine enough that the table of sRGB codes errs by a twentieth of a code.
const levels = 1 << 15

var codes = sync.OnceValue(func() *[levels + 1]uint8 {
	var table [levels + 1]uint8
	for i := range table {
		table[i] = uint8(imageio.LinearToSRGB(float32(i)/levels)*255 + 0.5)
	}
	return &table
})

// Encode returns a linear colour in 8-bit sRGB, clipped to its range.
func Encode(c spectrum.RGB) color.RGBA {
	table := codes()
	c = c.Clamp(1).Scale(levels)
	return color.RGBA{table[int(c.R+0.5)], table[int(c.G+0.5)], table[int(c.B+0.5)], 255}
}
