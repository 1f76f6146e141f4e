package texture

import "github.com/metrolight/metrolight/internal/numeric/geom"

// kind says how a node is evaluated.
type kind uint8

const (
	constant kind = iota
	imageMap
	scale
	product
	square
	step
	mix
	vertex
	facing
	coordinateS
	coordinateT
	checkerboard
	checkerboard3D
	dots
	fbm
	wrinkled
	windy
	marble
)

// Float is a number that varies over a surface.
type Float struct {
	kind  kind
	value float32 // of a constant, or the threshold of a step
	cost  int

	a, b, amount *Float // the inputs of a scale, square, step or mix
	direction    geom.Vec
	mapping      *Mapping
	solid        *solid
	image        *floatImage
}

// ConstantFloat returns the texture that is x everywhere.
func ConstantFloat(x float32) *Float { return &Float{value: x, cost: 1} }

// Constant returns the value of t, and whether it is the same everywhere.
func (t *Float) Constant() (float32, bool) { return t.value, t.kind == constant }

// Cost returns the most nodes that one Eval may visit, counting an octave of
// noise as a node. Where nodes share inputs it can grow exponentially, so a
// reader of scenes should limit it, which limits the depth of nesting too. It
// saturates at 2²⁸.
func (t *Float) Cost() int { return t.cost }

// costOver returns the cost of a node whose inputs cost so much in all.
func costOver(inputs int) int { return min(1+inputs, 1<<28) }

// Eval returns the value of t at s.
func (t *Float) Eval(s *geom.Surface) float32 {
	if t.kind == constant {
		return t.value
	}
	return t.eval(s)
}

func (t *Float) eval(s *geom.Surface) float32 {
	switch t.kind {
	case imageMap:
		return t.image.eval(s)
	case scale:
		return t.a.Eval(s) * t.amount.Eval(s)
	case square:
		x := t.a.Eval(s)
		return x * x
	case step:
		return t.evalStep(s)
	case vertex:
		return s.Color[3]
	case mix:
		return t.evalMix(s)
	case facing:
		return geom.Abs(s.Ng.Dot(t.direction))
	case coordinateS:
		return t.mapping.at(s).X
	case coordinateT:
		return t.mapping.at(s).Y
	case checkerboard:
		st := t.mapping.at(s)
		return parity(geom.V(st.X, st.Y, 0))
	case checkerboard3D:
		return parity(t.solid.at(s))
	case dots:
		return dotAt(t.mapping.at(s))
	case fbm:
		return t.solid.sum(t.solid.at(s))
	case wrinkled:
		return t.solid.turbulence(t.solid.at(s))
	case windy:
		return waves(t.solid.at(s))
	}
	return t.value
}
