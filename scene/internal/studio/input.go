package studio

import (
	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// DefaultIndex is the index of refraction of plastic and glass, where a file gives none.
const DefaultIndex = 1.5

// ColorInput is a colour in linear sRGB, times an image if there is one.
type ColorInput struct {
	Colour   spectrum.RGB
	Image    *texture.Image
	ByVertex bool // whether the colours of the mesh's vertices multiply it too
}

// Grey returns the colour (x, x, x).
func Grey(x float32) spectrum.RGB { return spectrum.RGB{R: x, G: x, B: x} }

// Hue returns c scaled so that its largest component is one, or white if it is black.
func Hue(c spectrum.RGB) spectrum.RGB {
	top := c.Max()
	if top == 0 {
		return Grey(1)
	}
	return spectrum.RGB{R: c.R / top, G: c.G / top, B: c.B / top}
}

// DecodeColours makes the sRGB colours of vertices linear. Their numbers are in [0, 1].
func DecodeColours(colours []geom.RGBA) {
	for i := range colours {
		for k, x := range colours[i][:3] {
			colours[i][k] = min(imageio.SRGBToLinear(x), 1)
		}
	}
}

// Emission returns a light whose radiance is strength × p, or nil if that is black.
func (p ColorInput) Emission(strength float32, twoSided bool) *model.Emission {
	if p.Colour.Max() <= 0 || strength <= 0 {
		return nil
	}
	radiance := p.texture(spectrum.Illuminant)
	if radiance.MeanLuminance() <= 0 {
		return nil
	}
	return &model.Emission{Radiance: radiance, Scale: strength, TwoSided: twoSided}
}

// Albedo returns p as a reflectance.
func (p ColorInput) Albedo() *texture.Color { return p.texture(spectrum.Albedo) }

func (p ColorInput) texture(role spectrum.Role) *texture.Color {
	if p.ByVertex {
		return texture.VertexColor(p.Colour, p.Image, role)
	}
	if p.Image == nil {
		return texture.ConstantColor(spectrum.SRGB.Table(p.Colour, role))
	}
	image := *p.Image
	image.Tint = p.Colour
	return image.Color(role)
}

// FloatInput returns factor, times a channel of the image if there is one. The
// image holds numbers and not colours, so it is taken to be linear.
func FloatInput(factor float32, image *texture.Image, channel texture.Channel) *texture.Float {
	if image == nil || factor == 0 {
		return texture.ConstantFloat(factor)
	}
	scaled := *image
	scaled.Encoding, scaled.Scale = texture.Linear, scaled.Scale*factor
	return scaled.Float(channel)
}

// Alpha returns alpha as a shape holds it, which is nil if it is one everywhere.
func Alpha(alpha *texture.Float) *texture.Float {
	if x, fixed := alpha.Constant(); fixed && x >= 1 {
		return nil
	}
	return alpha
}

// HasAlpha reports whether there is an image, and it has an alpha channel.
func HasAlpha(image *texture.Image) bool { return image != nil && image.Pixels.Channels%2 == 0 }

// Stored returns a channel of the ith pixel as the file has it, with integers scaled to [0, 1].
func Stored(pixels *imageio.Image, i, channel int) float32 {
	if pixels.Bytes != nil {
		return float32(pixels.Bytes[i*pixels.Channels+channel]) / 255
	}
	return pixels.Floats[i*pixels.Channels+channel]
}
