package texture

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// Color is a spectrum that varies over a surface.
type Color struct {
	table *spectrum.Table // of a constant, and otherwise nil
	fixed bool            // kind == constant, as a test cheap enough to let Eval be inlined
	kind  kind
	cost  int

	a, b   *Color // the inputs of a scale, product or mix
	amount *Float
	image  *colorImage
	marble *marbleTexture
	vertex *vertexTexture
}

// ConstantColor returns the texture that is t everywhere.
func ConstantColor(t *spectrum.Table) *Color { return &Color{table: t, fixed: true, cost: 1} }

// Grey returns the colour that has the value of f at every wavelength.
func Grey(f *Float) *Color { return ConstantColor(spectrum.Constant(1)).Scale(f) }

// Constant returns the spectrum of t, and whether it is the same everywhere.
func (t *Color) Constant() (*spectrum.Table, bool) { return t.table, t.fixed }

// Cost is like [Float.Cost].
func (t *Color) Cost() int { return t.cost }

// Eval returns the values of t at s and w, either in scratch or in a row of a
// table. The caller must not change them.
func (t *Color) Eval(s *geom.Surface, w spectrum.Wavelengths, scratch *spectrum.Sampled) *spectrum.Sampled {
	if t.fixed {
		return t.table.At(w)
	}
	return t.eval(s, w, scratch)
}

// eval is kept out of line so that Eval is small enough to be inlined.
//
//go:noinline
func (t *Color) eval(s *geom.Surface, w spectrum.Wavelengths, scratch *spectrum.Sampled) *spectrum.Sampled {
	t.fill(scratch, s, w)
	return scratch
}

// fill sets out to the values of t. The recursion returns no pointers, which
// lets the compiler keep its temporaries on the stack.
func (t *Color) fill(out *spectrum.Sampled, s *geom.Surface, w spectrum.Wavelengths) {
	switch t.kind {
	case constant:
		*out = *t.table.At(w)
	case imageMap:
		spectrum.FromRGB(out, t.image.eval(s), t.image.role, w)
	case scale:
		t.a.fill(out, s, w)
		out.Scale(out, t.amount.Eval(s))
	case mix:
		t.fillMix(out, s, w)
	case product:
		t.fillProduct(out, s, w)
	case vertex:
		spectrum.FromRGB(out, t.vertex.eval(s), t.vertex.role, w)
	case marble:
		spectrum.FromRGB(out, t.marble.eval(s), spectrum.Albedo, w)
	}
}

// MeanLuminance returns the luminance of t taken as a radiance, averaged over
// the texture, for choosing between lights. It is exact for a constant or an
// illuminant image, and for multiples of them, and only a guide otherwise.
func (t *Color) MeanLuminance() float32 {
	switch t.kind {
	case constant:
		return t.table.Luminance()
	case imageMap:
		return t.image.meanLuminance()
	case scale:
		return t.a.MeanLuminance() * t.amount.typical()
	case product:
		return t.a.MeanLuminance() * t.b.MeanLuminance()
	case vertex:
		return t.vertex.meanLuminance()
	case mix:
		return geom.Lerp(t.amount.typical(), t.a.MeanLuminance(), t.b.MeanLuminance())
	}
	return marbleColours[0].Luminance()
}

// typical returns the value of a constant, and a half for anything else.
func (t *Float) typical() float32 {
	if t.kind == constant {
		return t.value
	}
	return 0.5
}
