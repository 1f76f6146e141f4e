package figures

import (
	"image/color"
	"io"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// LogLog is a chart of curves on logarithmic axes, in the style of the figures.
type LogLog struct {
	Title, XLabel, YLabel string
	Curves                []Curve
}

// Curve is a series of a LogLog. Points that are not positive are left out.
type Curve struct {
	Name     string
	X, Y     []float64
	Baseline bool // drawn in black or grey, and not in colour
}

// The styles of curves. The further colours are also Okabe and Ito's, but for the last two.
var (
	curveStyles = []seriesStyle{
		blue, vermilion, green,
		{color.NRGBA{0xcc, 0x79, 0xa7, 0xff}, nil, draw.BoxGlyph{}},
		{color.NRGBA{0xe6, 0x9f, 0x00, 0xff}, nil, draw.PyramidGlyph{}},
		{color.NRGBA{0x56, 0xb4, 0xe9, 0xff}, vermilion.dashes, draw.CircleGlyph{}},
		{color.NRGBA{0x99, 0x99, 0x33, 0xff}, green.dashes, draw.SquareGlyph{}},
		{color.NRGBA{0x88, 0x22, 0x55, 0xff}, nil, draw.TriangleGlyph{}},
	}
	baselineStyles = []seriesStyle{black, {grey.colour, grey.dashes, draw.SquareGlyph{}}, {grey.colour, green.dashes, draw.TriangleGlyph{}}}
)

// WriteSVG draws the chart.
func (l LogLog) WriteSVG(w io.Writer) error {
	c := newChart("", l.XLabel, l.YLabel).logX().logY()
	used := map[bool]int{}
	for _, curve := range l.Curves {
		styles := curveStyles
		if curve.Baseline {
			styles = baselineStyles
		}
		k := styles[used[curve.Baseline]%len(styles)]
		used[curve.Baseline]++
		c.line("", k, curve.X, curve.Y)
		c.dots("", k, markRadius, curve.X, curve.Y)
		c.legend = append(c.legend, entry{curve.Name, markedLine(k)})
	}
	return (&figureResult{charts: []*chart{c}}).encode(w, "svg", l.Title)
}

const markRadius vg.Length = 2.2

// markedLine is the legend's picture of a line with glyphs on it.
type markedLine seriesStyle

// Thumbnail implements plot.Thumbnailer.
func (m markedLine) Thumbnail(c *draw.Canvas) {
	centre := c.Center()
	c.StrokeLine2(seriesStyle(m).lineStyle(1.3), c.Min.X, centre.Y, c.Max.X, centre.Y)
	c.DrawGlyph(draw.GlyphStyle{Color: m.colour, Radius: markRadius, Shape: m.glyph}, centre)
}
