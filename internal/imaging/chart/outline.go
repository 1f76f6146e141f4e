package chart

import (
	imagefont "golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// An outliner is a canvas that draws text as filled shapes. A figure then looks
// the same in every format, whatever fonts the reader has, and keeps the Greek
// and the subscripts that the PDF canvas cannot encode.
type outliner struct{ vg.Canvas }

// FillString implements vg.Canvas.
func (o outliner) FillString(face font.Face, at vg.Point, text string) {
	var buffer sfnt.Buffer
	var path vg.Path
	em := fixed.Int26_6(face.Face.UnitsPerEm())
	scale := face.Font.Size / vg.Length(em)
	var previous sfnt.GlyphIndex
	for _, r := range text {
		// The font is built in and sound. The only failure is a pair with no kerning, which gives zero.
		glyph, _ := face.Face.GlyphIndex(&buffer, r)
		kerning, _ := face.Face.Kern(&buffer, previous, glyph, em, imagefont.HintingNone)
		advance, _ := face.Face.GlyphAdvance(&buffer, glyph, em, imagefont.HintingNone)
		segments, _ := face.Face.LoadGlyph(&buffer, glyph, em, nil)

		if r >= '₀' && r <= '₉' { // the font sets these with wide margins
			bounds, margin := segments.Bounds(), em/40
			kerning, advance = margin-bounds.Min.X, bounds.Max.X+margin
		}
		at.X += vg.Length(kerning) * scale
		appendGlyph(&path, segments, at, scale)
		at.X += vg.Length(advance) * scale
		previous = glyph
	}
	o.Fill(path)
}

// appendGlyph adds the outline of a TrueType glyph, whose y runs downward, to a path.
func appendGlyph(path *vg.Path, segments sfnt.Segments, origin vg.Point, scale vg.Length) {
	place := func(p fixed.Point26_6) vg.Point {
		return origin.Add(vg.Point{X: vg.Length(p.X), Y: -vg.Length(p.Y)}.Scale(scale))
	}
	var pen vg.Point
	for _, s := range segments {
		to := place(s.Args[0])
		switch s.Op {
		case sfnt.SegmentOpMoveTo:
			path.Move(to)
		case sfnt.SegmentOpQuadTo:
			// PDF has only cubic curves, so raise the degree.
			control := to.Scale(2.0 / 3)
			to = place(s.Args[1])
			path.CubeTo(control.Add(pen.Scale(1.0/3)), control.Add(to.Scale(1.0/3)), to)
		default:
			path.Line(to)
		}
		pen = to
	}
}
