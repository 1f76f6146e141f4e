package figures

import (
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// An ink is the look of one series. Inks differ in dashes and glyph as well as
// in colour, so that a figure survives printing in grey.
type ink struct {
	colour color.NRGBA
	dashes []vg.Length
	glyph  draw.GlyphDrawer
}

// The colours are from Okabe and Ito's palette for colour-blind readers (2002).
// Black is kept for exact answers.
var (
	blue      = ink{color.NRGBA{0x00, 0x72, 0xb2, 0xff}, nil, draw.CircleGlyph{}}
	vermilion = ink{color.NRGBA{0xd5, 0x5e, 0x00, 0xff}, []vg.Length{5, 2}, draw.BoxGlyph{}}
	green     = ink{color.NRGBA{0x00, 0x9e, 0x73, 0xff}, []vg.Length{1.5, 1.5}, draw.PyramidGlyph{}}
	black     = ink{color.NRGBA{0x00, 0x00, 0x00, 0xff}, nil, draw.RingGlyph{}}
	grey      = ink{color.NRGBA{0x70, 0x70, 0x70, 0xff}, []vg.Length{3, 2}, draw.CrossGlyph{}}
)

// tint returns the ink's colour mixed with white: strength 1 is the colour itself.
func (k ink) tint(strength float64) color.NRGBA {
	mix := func(c uint8) uint8 { return uint8(255.5 - strength*float64(255-c)) }
	return color.NRGBA{mix(k.colour.R), mix(k.colour.G), mix(k.colour.B), 0xff}
}

// solid returns the ink without its dashes.
func (k ink) solid() ink {
	k.dashes = nil
	return k
}

// dashed returns the ink with long dashes.
func (k ink) dashed() ink {
	k.dashes = vermilion.dashes
	return k
}

// pen returns the ink as a line of some width.
func (k ink) pen(width vg.Length) draw.LineStyle {
	return draw.LineStyle{Color: k.colour, Width: width, Dashes: k.dashes}
}
