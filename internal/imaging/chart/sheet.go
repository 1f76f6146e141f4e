package chart

import (
	"image/color"
	"math"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Sheet is the charts of one figure, two to a row.
type Sheet []*Chart

// The measures of a figure, in points.
const (
	margin   vg.Length = 10
	heading  vg.Length = 22 // the height of the figure's title
	textLine vg.Length = 13 // the height of a chart's title, or a row of its legend
)

// size returns the width and height of the figure.
func (s Sheet) size() (width, height vg.Length) {
	if len(s) == 1 {
		return 6.5 * vg.Inch, 4.25 * vg.Inch
	}
	return 9 * vg.Inch, heading + 2*margin + vg.Length(s.rows())*3.3*vg.Inch
}

func (s Sheet) rows() int { return (len(s) + 1) / 2 }

// Draw lays the charts out under a title, whose second line, if any, is set smaller.
// Legends go above the axes, where they hide nothing.
func (s Sheet) Draw(canvas vg.Canvas, title string) {
	width, height := s.size()
	page := draw.NewCanvas(outliner{canvas}, width, height)
	page.SetColor(color.White)
	page.Fill(page.Path())
	page = draw.Crop(page, margin, -margin, margin, -margin)
	title, subtitle, hasSubtitle := strings.Cut(title, "\n")
	page.FillText(textStyle(13), vg.Point{X: page.Min.X, Y: page.Max.Y}, title)
	if hasSubtitle {
		page.Max.Y -= textLine
		page.FillText(textStyle(9), vg.Point{X: page.Min.X, Y: page.Max.Y - 4}, subtitle)
	}

	tiles := draw.Tiles{Rows: s.rows(), Cols: min(len(s), 2), PadTop: heading, PadX: 2 * margin, PadY: 1.5 * margin}
	for row := range tiles.Rows {
		charts := s[2*row : min(2*row+2, len(s))]
		var header vg.Length // the same for the whole row, so that its axes line up
		for column, c := range charts {
			header = max(header, c.drawHeader(tiles.At(page, column, row)))
		}
		for column, c := range charts {
			c.drawAxes(draw.Crop(tiles.At(page, column, row), 0, 0, 0, -header))
		}
	}
}

// drawHeader draws the chart's title and legend at the top of a tile, and returns their height.
func (c *Chart) drawHeader(tile draw.Canvas) vg.Length {
	const indent, thumb, gap = 42, 16, 4
	at := vg.Point{X: tile.Min.X + indent, Y: tile.Max.Y}
	if c.Title != "" {
		tile.FillText(textStyle(10.5), at, c.Title)
		at.Y -= textLine + 2
	}
	style := textStyle(9)
	for _, e := range c.Legend {
		width := thumb + gap + style.Width(e.Name)
		if at.X+width > tile.Max.X {
			at = vg.Point{X: tile.Min.X + indent, Y: at.Y - textLine}
		}
		box := vg.Rectangle{Min: at.Add(vg.Point{Y: -9.3}), Max: at.Add(vg.Point{X: thumb, Y: -2.3})}
		e.thumb.Thumbnail(&draw.Canvas{Canvas: tile.Canvas, Rectangle: box})
		tile.FillText(style, at.Add(vg.Point{X: thumb + gap}), e.Name)
		at.X += width + 3*gap
	}
	return tile.Max.Y - at.Y + textLine + gap
}

// drawAxes draws the chart proper.
func (c *Chart) drawAxes(tile draw.Canvas) {
	p := *c.Plot // a copy, so that a chart can be drawn twice
	ensureRange(&p.X)
	ensureRange(&p.Y)
	const headroom = 0.04
	if isLog(&p.Y) {
		p.Y.Max *= math.Pow(p.Y.Max/p.Y.Min, headroom)
	} else {
		p.Y.Max += headroom * (p.Y.Max - p.Y.Min)
	}
	left := tile.Min.X
	tile.Min = tile.Min.Add(vg.Point{X: textLine + 5, Y: textLine})
	p.Draw(tile)

	// The labels are drawn here because a plot misjudges their room on a logarithmic axis.
	data := p.DataCanvas(tile)
	centre, style := data.Center(), textStyle(10)
	style.XAlign = text.XCenter
	tile.FillText(style, vg.Point{X: centre.X, Y: tile.Min.Y - 1}, c.XLabel)
	style.Rotation = math.Pi / 2
	tile.FillText(style, vg.Point{X: left, Y: centre.Y}, c.YLabel)
}

// ensureRange widens an axis that holds no data, or only one value.
func ensureRange(axis *plot.Axis) {
	if axis.Min > axis.Max {
		axis.Min, axis.Max = 1, 1
	}
	switch half := math.Abs(axis.Max) / 2; {
	case axis.Min == 0 && axis.Max == 0:
		axis.Max = 1
	case axis.Max-axis.Min < 1e-9*half:
		axis.Min, axis.Max = axis.Min-half, axis.Max+half
	}
}

func typeface(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

// textStyle returns the style of text that hangs from its top left corner.
func textStyle(size vg.Length) text.Style {
	return text.Style{Color: color.Black, Font: typeface(size), YAlign: text.YTop, Handler: plot.DefaultTextHandler}
}
