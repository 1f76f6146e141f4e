package chart

import (
	"image"
	"image/color"
	"image/png"
	"io"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Formats are the kinds of picture that encode can write, by extension.
var Formats = []string{"png", "svg", "pdf"}

// Encode writes the figure's picture in one of the formats.
func (s Sheet) Encode(w io.Writer, format, title string) error {
	var canvas vg.CanvasWriterTo
	switch format {
	case "svg":
		canvas = vgsvg.New(s.size())
	case "pdf":
		canvas = pdfCanvas{vgpdf.New(s.size())}
	default:
		return png.Encode(w, s.Raster(title, 200))
	}
	s.Draw(canvas, title)
	_, err := canvas.WriteTo(w)
	return err
}

// Raster returns the figure's picture as pixels.
func (s Sheet) Raster(title string, dpi int) *image.RGBA {
	canvas := vgimg.NewWith(vgimg.UseWH(s.size()), vgimg.UseDPI(dpi))
	s.Draw(canvas, title)
	return canvas.Image().(*image.RGBA)
}

// pdfCanvas keeps the hue of a translucent colour. A PDF wants the colour and its alpha apart, and
// package vgpdf gives it the colour multiplied by the alpha, which is nearly black if that is small.
type pdfCanvas struct{ *vgpdf.Canvas }

// SetColor implements vg.Canvas.
func (c pdfCanvas) SetColor(colour color.Color) {
	if colour != nil {
		colour = color.RGBA(color.NRGBAModel.Convert(colour).(color.NRGBA))
	}
	c.Canvas.SetColor(colour)
}
