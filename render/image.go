package render

import (
	"image"
	"image/color"
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/imaging/picture"
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
)

// Image is a rendered picture. As an [image.Image] it is in sRGB, and clipped at one.
type Image struct {
	Width, Height int

	// Pix holds red, green and blue in linear sRGB, top row first. A value may
	// exceed one, or be negative where a colour lies outside the gamut.
	Pix []float32

	// Noise estimates the root of the relative mean squared error, in which each pixel's
	// error is relative to its brightness. It is zero before about two samples a pixel, and after a Merge.
	Noise float64

	Stats Stats

	// Denoised says whether Pix has had its noise removed. Noise is always that of the raw picture.
	Denoised bool

	// Layers holds the values of each layer that was asked for, in the order of Pix and of Layer.Channels.
	Layers map[Layer][]float32

	// Lights are the light groups, if the layer Lights or MayRelight asked for them. They add up to Pix, denoised or not.
	Lights []LightGroup

	// Mutations has a map for each kind of step, in the order of their names, if MapMutations asked for them.
	Mutations []MutationMap

	// Manifests has, for the layers Objects and Materials, the ID of each name that is in the picture.
	Manifests map[Layer]map[string]float32

	// Transparent says that Pix lacks the sky, and so is premultiplied by the layer Alpha.
	Transparent bool

	// The picture starts at Origin in a film of FilmSize, which is larger if the scene has a crop window.
	Origin, FilmSize image.Point

	// Warnings say why the picture is not denoised, or lacks a layer, though that was asked for.
	Warnings []string
}

// IsBlack reports whether no light was found at all.
func (m *Image) IsBlack() bool {
	return !slices.ContainsFunc(m.Pix, func(x float32) bool { return x != 0 })
}

// ToneMap returns the picture in 8-bit sRGB, brightened by so many stops, and then brought into
// range by a curve: "none", which clips, "agx", "neutral" (Khronos PBR Neutral), "aces" or "reinhard".
func (m *Image) ToneMap(curve string, exposure float64) (*image.RGBA, error) {
	look := picture.Look{Exposure: exposure, Tonemap: picture.Tonemap(curve)}
	if err := look.Check(); err != nil {
		return nil, err
	}
	return look.Show(m.linear()), nil
}

// AutoExposure returns the exposure, in stops, that shows the picture neither dark nor washed out.
func (m *Image) AutoExposure() float64 { return picture.AutoExposure(m.linear()) }

func (m *Image) linear() *imageio.Image {
	return &imageio.Image{Width: m.Width, Height: m.Height, Channels: 3, Floats: m.Pix}
}

// Bounds implements [image.Image].
func (m *Image) Bounds() image.Rectangle { return image.Rect(0, 0, m.Width, m.Height) }

// ColorModel implements [image.Image].
func (m *Image) ColorModel() color.Model { return color.RGBAModel }

// At implements [image.Image].
func (m *Image) At(x, y int) color.Color {
	if !image.Pt(x, y).In(m.Bounds()) {
		return color.RGBA{}
	}
	p := m.Pix[3*(y*m.Width+x):]
	return picture.Encode(spectrum.RGB{R: p[0], G: p[1], B: p[2]})
}
