package figures

import (
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A seriesStyle is the look of one series. Styles differ in dashes and glyph as well as
// in colour, so that a figure survives printing in grey.
type seriesStyle struct {
	colour color.NRGBA
	dashes []vg.Length
	glyph  draw.GlyphDrawer
}

// The colours are from Okabe and Ito's palette for colour-blind readers (2002).
// Black is kept for exact answers.
var (
	blue      = seriesStyle{color.NRGBA{0x00, 0x72, 0xb2, 0xff}, nil, draw.CircleGlyph{}}
	vermilion = seriesStyle{color.NRGBA{0xd5, 0x5e, 0x00, 0xff}, []vg.Length{5, 2}, draw.BoxGlyph{}}
	green     = seriesStyle{color.NRGBA{0x00, 0x9e, 0x73, 0xff}, []vg.Length{1.5, 1.5}, draw.PyramidGlyph{}}
	black     = seriesStyle{color.NRGBA{0x00, 0x00, 0x00, 0xff}, nil, draw.RingGlyph{}}
	grey      = seriesStyle{color.NRGBA{0x70, 0x70, 0x70, 0xff}, []vg.Length{3, 2}, draw.CrossGlyph{}}
)

// tint returns the style's colour mixed with white: strength 1 is the colour itself.
func (k seriesStyle) tint(strength float64) color.NRGBA {
	mix := func(c uint8) uint8 { return uint8(255.5 - strength*float64(255-c)) }
	return color.NRGBA{mix(k.colour.R), mix(k.colour.G), mix(k.colour.B), 0xff}
}

// solid returns the style without its dashes.
func (k seriesStyle) solid() seriesStyle {
	k.dashes = nil
	return k
}

// dashed returns the style with long dashes.
func (k seriesStyle) dashed() seriesStyle {
	k.dashes = vermilion.dashes
	return k
}

// lineStyle returns the style as a line of some width.
func (k seriesStyle) lineStyle(width vg.Length) draw.LineStyle {
	return draw.LineStyle{Color: k.colour, Width: width, Dashes: k.dashes}
}
