package texture

import (
	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
)

// Image describes how a picture lies on a surface: over the unit square of
// (s, t), with its bottom row at t = 0. Start from [NewImage], set what
// differs, and make a texture with Float, Color or NormalMap.
type Image struct {
	Pixels       *imageio.Image // shared and not copied
	Encoding     Encoding
	Mapping      Mapping
	WrapS, WrapT Wrap
	Nearest      bool // take the nearest texel, and do not interpolate between four

	Scale  float32      // multiplies the linear value
	Tint   spectrum.RGB // multiplies it too, in a Color
	Invert bool         // then takes max(0, 1 − value)
}

// NewImage returns pbrt's defaults: sRGB-encoded, on (u, v), repeating, bilinear and unscaled.
func NewImage(pixels *imageio.Image) Image {
	return Image{Pixels: pixels, Scale: 1, Tint: spectrum.RGB{R: 1, G: 1, B: 1}}
}
