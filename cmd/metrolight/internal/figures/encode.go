package figures

import (
	"image"
	"image/png"
	"io"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// formats are the kinds of picture that encode can write, by extension.
var formats = []string{"png", "svg", "pdf"}

// encode writes the figure's picture in one of the formats.
func (s *figureResult) encode(w io.Writer, format, title string) error {
	var canvas vg.CanvasWriterTo
	switch format {
	case "svg":
		canvas = vgsvg.New(s.size())
	case "pdf":
		canvas = vgpdf.New(s.size())
	default:
		return png.Encode(w, s.raster(title, 200))
	}
	s.draw(canvas, title)
	_, err := canvas.WriteTo(w)
	return err
}

// raster returns the figure's picture as pixels.
func (s *figureResult) raster(title string, dpi int) *image.RGBA {
	canvas := vgimg.NewWith(vgimg.UseWH(s.size()), vgimg.UseDPI(dpi))
	s.draw(canvas, title)
	return canvas.Image().(*image.RGBA)
}
