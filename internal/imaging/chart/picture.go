package chart

import (
	"image"

	"gonum.org/v1/plot/plotter"
)

// Picture fills the unit square with a picture.
func (c *Chart) Picture(m image.Image) { c.Add(plotter.NewImage(m, 0, 0, 1, 1)) }

// Highlight marks one point with a black ring on white, which shows on any picture.
func (c *Chart) Highlight(name string, x, y float64) {
	c.Dots("", Style{colour: Black.Tint(0), glyph: Blue.glyph}, 4.5, []float64{x}, []float64{y})
	c.Dots(name, Black, 3.5, []float64{x}, []float64{y})
}
