package compare

import (
	"image"
	"image/color"
	"image/draw"
	"io"

	"github.com/fogleman/gg"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
)

// The layout, in pixels.
const (
	zoomTo       = 512 // a small picture is magnified by a whole factor, up to this size
	legendWidth  = 400
	legendHeight = 76
	barWidth     = 330
	barHeight    = 14
	barTop       = 30
	tickLength   = 5
)

// WriteHeatMap writes a PNG of each pixel's root-mean-square relative error,
// above a labelled scale. The colours are Moreland's black-body map, whose
// lightness rises steadily, so that it reads the same with any colour vision.
func (d *Difference) WriteHeatMap(w io.Writer) error {
	zoom := max(1, zoomTo/max(d.width, d.height))
	width, height := zoom*d.width, zoom*d.height
	canvas := image.NewRGBA(image.Rect(0, 0, max(width, legendWidth), height+legendHeight))
	draw.Draw(canvas, canvas.Rect, image.NewUniform(color.Gray{0xe8}), image.Point{}, draw.Src)

	heat := d.ErrorMap()
	left := (canvas.Rect.Dx() - width) / 2
	for y := range height {
		for x := range width {
			canvas.SetRGBA(left+x, y, heat.RGBAAt(x/zoom, y/zoom))
		}
	}
	pen := gg.NewContextForRGBA(canvas)
	pen.Translate(float64((canvas.Rect.Dx()-barWidth)/2), float64(height))
	if err := drawLegend(pen, newRamp()); err != nil {
		return err
	}
	return pen.EncodePNG(w)
}

// drawLegend draws the title, the bar and its labels, down from the origin.
func drawLegend(pen *gg.Context, colours ramp) error {
	font, err := opentype.Parse(goregular.TTF)
	if err != nil {
		return err
	}
	face, err := opentype.NewFace(font, &opentype.FaceOptions{Size: 13, DPI: 72})
	if err != nil {
		return err
	}
	pen.SetFontFace(face)

	for x := range barWidth {
		pen.SetColor(colours.at(float64(x) / (barWidth - 1)))
		pen.DrawRectangle(float64(x), barTop, 1, barHeight)
		pen.Fill()
	}
	pen.SetColor(color.Black)
	pen.DrawStringAnchored("Error relative to the reference (RMS of R, G, B)", barWidth/2, barTop-9, 0.5, 0)
	pen.DrawRectangle(-0.5, barTop-0.5, barWidth+1, barHeight+1)
	for i, label := range scaleLabels {
		x := float64(i*(barWidth+1)/(len(scaleLabels)-1)) - 0.5
		pen.DrawLine(x, barTop+barHeight, x, barTop+barHeight+tickLength)
		pen.DrawStringAnchored(label, x, barTop+barHeight+tickLength, 0.5, 1)
	}
	pen.Stroke()
	return nil
}
