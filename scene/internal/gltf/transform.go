package gltf

import (
	"cmp"
	"errors"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/scene/internal/survey"
)

// trs is a transform that scales, then rotates, then translates.
type trs struct {
	translation, scale survey.Point
	rotation           [4]float64 // a quaternion of any length, with its scalar last
}

func (t trs) transform() survey.Transform {
	x, y, z, w := t.rotation[0], t.rotation[1], t.rotation[2], t.rotation[3]
	s := 2 / (x*x + y*y + z*z + w*w)
	return survey.Transform{
		X:      survey.Point{1 - s*(y*y+z*z), s * (x*y + z*w), s * (x*z - y*w)}.Scale(t.scale[0]),
		Y:      survey.Point{s * (x*y - z*w), 1 - s*(x*x+z*z), s * (y*z + x*w)}.Scale(t.scale[1]),
		Z:      survey.Point{s * (x*z + y*w), s * (y*z - x*w), 1 - s*(x*x+y*y)}.Scale(t.scale[2]),
		Origin: t.translation,
	}
}

func (t trs) withoutZeroScale() trs {
	t.scale = survey.Point{cmp.Or(t.scale[0], 1), cmp.Or(t.scale[1], 1), cmp.Or(t.scale[2], 1)}
	return t
}

// fromColumns returns the transform of a 4 × 4 matrix in column-major order.
func fromColumns(m []float64) survey.Transform {
	return survey.Transform{X: survey.Point(m), Y: survey.Point(m[4:]), Z: survey.Point(m[8:]), Origin: survey.Point(m[12:])}
}

// axes returns where t takes the axes, in single precision.
func axes(t survey.Transform) (x, y, z geom.Vec) { return t.X.Rounded(), t.Y.Rounded(), t.Z.Rounded() }

// isFinite reports whether t is so in single precision.
func isFinite(t survey.Transform) bool {
	x, y, z := axes(t)
	return x.IsFinite() && y.IsFinite() && z.IsFinite() && t.Origin.Rounded().IsFinite()
}

// leavesArea reports whether t takes space to at least a plane.
func leavesArea(t survey.Transform) bool {
	x, y, z := axes(t)
	x, y, z = x.UnitOrZero(), y.UnitOrZero(), z.UnitOrZero()
	return max(x.Cross(y).MaxAbs(), y.Cross(z).MaxAbs(), z.Cross(x).MaxAbs()) > 0
}

// cofactors applies the matrix of the cofactors of t to a normal. Unlike the
// transposed inverse it exists for a singular t, and it turns with the winding if t mirrors.
func cofactors(t survey.Transform, n geom.Vec) geom.Vec {
	x, y, z := axes(t)
	return y.Cross(z).Scale(n.X).AddScaled(z.Cross(x), n.Y).AddScaled(x.Cross(y), n.Z)
}

// facing returns a node's transform without its scale, and with z reversed:
// glTF's cameras and lights point along −z.
func (r *reader) facing(s *nodeState) (geom.Transform, error) {
	x, y, z := axes(s.toWorld)
	if !leavesArea(s.toWorld) {
		x, y, z = axes(s.aim)
		r.markChangedLook()
	}
	x, y, z = x.UnitOrZero(), y.UnitOrZero(), z.UnitOrZero()
	// An axis whose scale is zero follows from the other two.
	forward, up := cmp.Or(z, x.Cross(y).UnitOrZero()).Neg(), cmp.Or(y, z.Cross(x))
	right := forward.Cross(up).Unit()
	if !(geom.Abs(right.Len2()-1) < 1e-3) {
		return geom.Transform{}, errors.New("its transform is too nearly singular to give it a direction")
	}
	return geom.FromColumns(right, right.Cross(forward), forward, s.toWorld.Origin.Sub(r.scene.Origin).Rounded()), nil
}
