package texture

import "github.com/metrolight/metrolight/internal/numeric/geom"

// Facing returns the pattern |n·d| of the geometric normal n and a direction d
// in world space, which is normalised first. A zero direction gives zero.
func Facing(d geom.Vec) *Float {
	if d = d.Unit(); !d.IsFinite() {
		return ConstantFloat(0)
	}
	return &Float{kind: facing, cost: 1, direction: d}
}
