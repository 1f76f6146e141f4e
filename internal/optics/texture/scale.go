package texture

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// Scale returns t × by. As in pbrt-v4, a constant factor on an image joins
// that image's own Scale, and so applies before it is inverted.
func (t *Float) Scale(by *Float) *Float {
	if t.kind == constant && by.kind != constant {
		return by.Scale(t)
	}
	if x, ok := by.Constant(); ok {
		switch {
		case x == 1:
			return t
		case t.kind == imageMap:
			image := *t.image
			image.scale *= x
			return image.node()
		case x == 0 || t.kind == constant:
			return ConstantFloat(t.value * x)
		}
	}
	return &Float{kind: scale, cost: costOver(t.cost + by.cost), a: t, amount: by}
}

// Scale returns t × by. As in pbrt-v4, a constant factor on an image joins
// that image's own Scale, and so applies before it is inverted or clamped.
func (t *Color) Scale(by *Float) *Color {
	if x, ok := by.Constant(); ok {
		switch {
		case x == 1:
			return t
		case t.kind == imageMap:
			image := *t.image
			image.gain = image.gain.Scale(x)
			return image.node()
		case t.kind == constant:
			return ConstantColor(t.table.Scaled(x))
		case x == 0:
			return Grey(by)
		}
	}
	return &Color{kind: scale, cost: costOver(t.cost + by.cost), a: t, amount: by}
}

// Squared returns t × t, and evaluates t once.
func (t *Float) Squared() *Float {
	if t.kind == constant {
		return t.Scale(t)
	}
	return &Float{kind: square, cost: costOver(t.cost), a: t}
}

// Times returns the product of two spectra, wavelength by wavelength.
func (t *Color) Times(other *Color) *Color {
	return &Color{kind: product, cost: costOver(t.cost + other.cost), a: t, b: other}
}

func (t *Color) fillProduct(out *spectrum.Sampled, s *geom.Surface, w spectrum.Wavelengths) {
	var b spectrum.Sampled
	t.a.fill(out, s, w)
	t.b.fill(&b, s, w)
	out.Mul(out, &b)
}
