package chart

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The colours of many series. They are Okabe and Ito's, but for the last two, which are Paul Tol's.
var manyColours = []color.NRGBA{
	Blue.colour, Vermilion.colour, Green.colour, {0xcc, 0x79, 0xa7, 0xff}, {0xe6, 0x9f, 0x00, 0xff},
	{0x56, 0xb4, 0xe9, 0xff}, {0x99, 0x99, 0x33, 0xff}, {0x88, 0x22, 0x55, 0xff},
}

var manyGlyphs = []draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{}, draw.SquareGlyph{}}

// Coloured returns the i-th of many styles that can be told apart.
func Coloured(i int) Style {
	dashes := [][]vg.Length{nil, Vermilion.dashes, Green.dashes}
	return Style{manyColours[i%len(manyColours)], dashes[i/len(manyColours)%len(dashes)], manyGlyphs[i%len(manyGlyphs)]}
}

// Uncoloured returns the i-th of a few styles in black and grey.
func Uncoloured(i int) Style {
	styles := []Style{Black, {Grey.colour, Grey.dashes, draw.SquareGlyph{}}, {Grey.colour, Green.dashes, draw.TriangleGlyph{}}}
	return styles[i%len(styles)]
}

const markRadius vg.Length = 2.2

// Estimates draws a line with marks on it, in a translucent band from low to high.
func (c *Chart) Estimates(name string, k Style, xs, ys, low, high []float64) {
	back, veil := c.points(xs, high), k.colour
	slices.Reverse(back)
	veil.A = 0x24
	c.add("", shapes(veil, draw.LineStyle{}, append(c.points(xs, low), back...)))
	c.Line("", k, xs, ys)
	c.Dots("", k, markRadius, xs, ys)
	c.Legend = append(c.Legend, Entry{name, markedLine(k)})
}

// markedLine is the legend's picture of a line with glyphs on it.
type markedLine Style

// Thumbnail implements plot.Thumbnailer.
func (m markedLine) Thumbnail(c *draw.Canvas) {
	centre := c.Center()
	c.StrokeLine2(Style(m).LineStyle(1.3), c.Min.X, centre.Y, c.Max.X, centre.Y)
	c.DrawGlyph(draw.GlyphStyle{Color: m.colour, Radius: markRadius, Shape: m.glyph}, centre)
}

// Rows labels the positions 0, −1, −2… of the y axis, and leaves room at both ends.
func (c *Chart) Rows(names ...string) {
	ticks := make(plot.ConstantTicks, len(names))
	for i, name := range names {
		ticks[i] = plot.Tick{Value: -float64(i), Label: name}
	}
	c.Y.Tick.Marker, c.Y.Min, c.Y.Max = ticks, 0.4-float64(len(names)), 0.2
}
