package figures

import (
	"context"
	"image"
	"image/color"
	"image/gif"

	"github.com/metrolight/metrolight/internal/imaging/chart"
)

// tints returns a palette with so many steps from white to each colour of a chart.
func tints(steps int) (palette color.Palette) {
	for _, k := range []chart.Style{chart.Black, chart.Blue, chart.Vermilion} {
		for level := range steps + 1 {
			palette = append(palette, k.Tint(float64(level)/float64(steps)))
		}
	}
	return palette
}

// animate returns a GIF that shows each sheet in turn, and rests on the last.
func animate(ctx context.Context, title string, sheets []chart.Sheet, palette color.Palette) (*gif.GIF, error) {
	const dpi, pace, rest = 110, 14, 300 // the last two in hundredths of a second
	nearest := map[color.RGBA]uint8{}
	movie := &gif.GIF{}
	for _, sheet := range sheets {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		picture := sheet.Raster(title, dpi)
		frame := image.NewPaletted(picture.Rect, palette)
		for i := range frame.Pix {
			pixel := color.RGBA{picture.Pix[4*i], picture.Pix[4*i+1], picture.Pix[4*i+2], 0xff}
			index, ok := nearest[pixel]
			if !ok {
				index = uint8(palette.Index(pixel))
				nearest[pixel] = index
			}
			frame.Pix[i] = index
		}
		movie.Image, movie.Delay = append(movie.Image, frame), append(movie.Delay, pace)
	}
	movie.Delay[len(movie.Delay)-1] = rest
	return movie, nil
}
