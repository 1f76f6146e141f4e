// Package picture turns linear radiance into files and into what a screen shows.
package picture

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"
	"sync"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
)

// Look says how radiance is shown. The zero value shows it as it is.
type Look struct {
	Exposure     float64 // in stops
	AutoExposure bool    // adds what the function of that name gives
	Tonemap      Tonemap
}

const maxStops = 64

// Check reports what is wrong with l.
func (l Look) Check() error {
	if !(math.Abs(l.Exposure) <= maxStops) {
		return fmt.Errorf("an exposure of %v is not between -%d and %d stops", l.Exposure, maxStops, maxStops)
	}
	if l.Tonemap != "" && !slices.Contains(Tonemaps, l.Tonemap) {
		return fmt.Errorf("there is no tone map %q: choose %s, %s, %s, %s or %s", l.Tonemap, Clip, AgX, Neutral, ACES, Reinhard)
	}
	return nil
}

// Show returns three channels of linear sRGB as a screen should show them, over black.
func (l Look) Show(m *imageio.Image) *image.RGBA { return l.show(m, nil) }

// showTransparent is Show for a picture with an Alpha. As in PNG, the result is not premultiplied.
func (l Look) showTransparent(m *imageio.Image) *image.NRGBA {
	return (*image.NRGBA)(l.show(m, m.Alpha))
}

// show divides the colours by alpha, if that is not nil, before it applies the look.
func (l Look) show(m *imageio.Image, alpha []float32) *image.RGBA {
	if l.AutoExposure {
		l.Exposure = min(l.Exposure+AutoExposure(m), maxStops)
	}
	shown, gain := image.NewRGBA(image.Rect(0, 0, m.Width, m.Height)), float32(math.Exp2(l.Exposure))
	for i := range m.Width * m.Height {
		in, out := m.Floats[3*i:][:3], shown.Pix[4*i:][:4]
		radiance, opacity := spectrum.RGB{R: in[0], G: in[1], B: in[2]}.Scale(gain), uint8(255)
		if alpha != nil {
			if opacity = uint8(255*alpha[i] + 0.5); opacity == 0 {
				continue
			}
			radiance = radiance.Scale(1 / alpha[i])
		}
		c := Encode(l.Tonemap.apply(radiance.Clamp(1e15)))
		out[0], out[1], out[2], out[3] = c.R, c.G, c.B, opacity
	}
	return shown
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
