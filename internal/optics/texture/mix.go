package texture

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// Texture is *Float or *Color, for code that builds either.
type Texture[T any] interface {
	*Float | *Color
	Mix(other T, amount *Float) T
	Scale(by *Float) T
	Cost() int
}

// Mix returns (1 − amount)·t + amount·other. The amount is not clamped.
func (t *Float) Mix(other, amount *Float) *Float {
	if only := soleInput(t, other, amount); only != nil {
		return only
	}
	node := &Float{kind: mix, cost: mixCost(t.cost, other.cost, amount), a: t, b: other, amount: amount}
	if t.kind == constant && other.kind == constant {
		if t.value == other.value {
			return t
		}
		if amount.kind == constant {
			return ConstantFloat(node.evalMix(nil))
		}
	}
	return node
}

// Mix returns (1 − amount)·t + amount·other. The amount is not clamped.
func (t *Color) Mix(other *Color, amount *Float) *Color {
	if only := soleInput(t, other, amount); only != nil {
		return only
	}
	if x, ok := amount.Constant(); ok && t.kind == constant && other.kind == constant {
		return ConstantColor(t.table.Scaled(1 - x).Plus(other.table.Scaled(x)))
	}
	return &Color{kind: mix, cost: mixCost(t.cost, other.cost, amount), a: t, b: other, amount: amount}
}

// soleInput returns the input that a mix equals everywhere, or nil if it needs both.
func soleInput[T Float | Color](a, b *T, amount *Float) *T {
	switch x, ok := amount.Constant(); {
	case a == b || ok && x == 0:
		return a
	case ok && x == 1:
		return b
	}
	return nil
}

func mixCost(a, b int, amount *Float) int {
	switch amount.kind {
	case checkerboard, checkerboard3D, dots: // these are 0 or 1, so one input is skipped
		return costOver(amount.cost + max(a, b))
	}
	return costOver(amount.cost + a + b)
}

func (t *Float) evalMix(s *geom.Surface) float32 {
	switch x := t.amount.Eval(s); x {
	case 0:
		return t.a.Eval(s)
	case 1:
		return t.b.Eval(s)
	default:
		return geom.Lerp(x, t.a.Eval(s), t.b.Eval(s))
	}
}

func (t *Color) fillMix(out *spectrum.Sampled, s *geom.Surface, w spectrum.Wavelengths) {
	switch x := t.amount.Eval(s); x {
	case 0:
		t.a.fill(out, s, w)
	case 1:
		t.b.fill(out, s, w)
	default:
		var b spectrum.Sampled
		t.a.fill(out, s, w)
		t.b.fill(&b, s, w)
		out.Scale(out, 1-x)
		out.AddScaled(&b, x)
	}
}
