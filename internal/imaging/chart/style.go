package chart

import (
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Style is the look of one series. Styles differ in dashes and glyph as well as
// in colour, so that a figure survives printing in grey.
type Style struct {
	colour color.NRGBA
	dashes []vg.Length
	glyph  draw.GlyphDrawer
}

// The colours are from Okabe and Ito's palette for colour-blind readers (2002).
// Black is kept for exact answers.
var (
	Blue      = Style{color.NRGBA{0x00, 0x72, 0xb2, 0xff}, nil, draw.CircleGlyph{}}
	Vermilion = Style{color.NRGBA{0xd5, 0x5e, 0x00, 0xff}, []vg.Length{5, 2}, draw.BoxGlyph{}}
	Green     = Style{color.NRGBA{0x00, 0x9e, 0x73, 0xff}, []vg.Length{1.5, 1.5}, draw.PyramidGlyph{}}
	Black     = Style{color.NRGBA{0x00, 0x00, 0x00, 0xff}, nil, draw.RingGlyph{}}
	Grey      = Style{color.NRGBA{0x70, 0x70, 0x70, 0xff}, []vg.Length{3, 2}, draw.CrossGlyph{}}
)

// Tint returns the style's colour mixed with white: strength 1 is the colour itself.
func (k Style) Tint(strength float64) color.NRGBA {
	mix := func(c uint8) uint8 { return uint8(255.5 - strength*float64(255-c)) }
	return color.NRGBA{mix(k.colour.R), mix(k.colour.G), mix(k.colour.B), 0xff}
}

// Solid returns the style without its dashes.
func (k Style) Solid() Style {
	k.dashes = nil
	return k
}

// Dashed returns the style with long dashes.
func (k Style) Dashed() Style {
	k.dashes = Vermilion.dashes
	return k
}

// LineStyle returns the style as a line of some width.
func (k Style) LineStyle(width vg.Length) draw.LineStyle {
	return draw.LineStyle{Color: k.colour, Width: width, Dashes: k.dashes}
}
