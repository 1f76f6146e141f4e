package texture

import "github.com/metrolight/metrolight/internal/numeric/geom"

// AtLeast returns the pattern that is one where t is at least threshold, and zero elsewhere.
func (t *Float) AtLeast(threshold float32) *Float {
	node := &Float{kind: step, cost: costOver(t.cost), a: t, value: threshold}
	if t.kind == constant {
		return ConstantFloat(node.evalStep(nil))
	}
	return node
}

func (t *Float) evalStep(s *geom.Surface) float32 {
	if t.a.Eval(s) >= t.value {
		return 1
	}
	return 0
}
