package geom

import (
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/num/quat"
)

// Motion is a transform that changes with time, which runs from 0 to 1 while the shutter is open.
//
// Each of its two keyframes is a stretch, then a rotation and then a translation, by the polar
// decomposition (Shoemake and Duff 1992). Those parts change evenly, and the rotation takes the shorter way.
type Motion struct {
	first, last Transform // the first keyframe, and the last with the rotation between them undone
	axis        Vec       // of that rotation, in the world
	angle       float32   // in radians, from 0 to π

	// The progress from one keyframe to the other is offset + rate × time, limited to [0, 1].
	offset, rate float32
}

// NewMotion returns the motion that leaves one transform at the time start and reaches the other
// at the time end, which is not earlier. It reports false if it would pass through a singular
// transform: that is if one of the two is singular, or only one mirrors.
func NewMotion(from, to Transform, start, end float32) (*Motion, bool) {
	_, fromOK := from.Inverse()
	_, toOK := to.Inverse()
	if !fromOK || !toOK || (from.Determinant() < 0) != (to.Determinant() < 0) {
		return nil, false
	}
	const instant, never = 1e-7, 1e20
	m := &Motion{first: from, rate: 1 / Clamp(end-start, instant, never)}
	m.offset = -Clamp(start, -never, never) * m.rate

	var turn mat.Dense
	turn.Mul(polarRotation(&to), polarRotation(&from).T())
	m.axis, m.angle = axisAndAngle(&turn)
	m.last = rotateAxes(&to, m.axis, -m.angle)
	return m, true
}

// polarRotation returns the orthogonal matrix that is nearest to the linear part of t.
func polarRotation(t *Transform) *mat.Dense {
	var svd mat.SVD
	var u, v, nearest mat.Dense
	svd.Factorize(t.linear(), mat.SVDFull)
	svd.UTo(&u)
	svd.VTo(&v)
	nearest.Mul(&u, v.T())
	return &nearest
}

// axisAndAngle describes a rotation matrix. It goes by way of the quaternion q, from the
// row of the matrix 4qqᵀ whose diagonal entry is largest (Shepperd 1978).
func axisAndAngle(r *mat.Dense) (axis Vec, angle float32) {
	xx, yy, zz := r.At(0, 0), r.At(1, 1), r.At(2, 2)
	wx, wy, wz := r.At(2, 1)-r.At(1, 2), r.At(0, 2)-r.At(2, 0), r.At(1, 0)-r.At(0, 1)
	xy, xz, yz := r.At(0, 1)+r.At(1, 0), r.At(0, 2)+r.At(2, 0), r.At(1, 2)+r.At(2, 1)
	q := quat.Number{Real: 1 + xx + yy + zz, Imag: wx, Jmag: wy, Kmag: wz}
	switch max(xx+yy+zz, xx, yy, zz) {
	case xx + yy + zz:
	case xx:
		q = quat.Number{Real: wx, Imag: 1 + xx - yy - zz, Jmag: xy, Kmag: xz}
	case yy:
		q = quat.Number{Real: wy, Imag: xy, Jmag: 1 - xx + yy - zz, Kmag: yz}
	default:
		q = quat.Number{Real: wz, Imag: xz, Jmag: yz, Kmag: 1 - xx - yy + zz}
	}
	sin := math.Sqrt(q.Imag*q.Imag + q.Jmag*q.Jmag + q.Kmag*q.Kmag)
	if sin < 1e-9 {
		return Vec{Z: 1}, 0
	}
	unit := quat.Scale(math.Copysign(1/sin, q.Real), q)
	return V(float32(unit.Imag), float32(unit.Jmag), float32(unit.Kmag)), float32(2 * math.Atan2(sin, math.Abs(q.Real)))
}

// rotateAxes returns t followed by a rotation about its own origin. The axis has unit length.
func rotateAxes(t *Transform, axis Vec, radians float32) Transform {
	if radians == 0 {
		return *t
	}
	sin, cos := math.Sincos(float64(radians))
	turn := func(v Vec) Vec {
		return v.Scale(float32(cos)).AddScaled(axis.Cross(v), float32(sin)).AddScaled(axis, axis.Dot(v)*float32(1-cos))
	}
	return FromColumns(turn(t.column(0)), turn(t.column(1)), turn(t.column(2)), t.Origin())
}

// Turns reports whether there is more rotation between the keyframes than rounding leaves.
func (m *Motion) Turns() bool { return m.angle > 1e-5 }

func (m *Motion) progress(time float32) float32 { return Clamp(m.offset+m.rate*time, 0, 1) }

// At returns the transform at a time.
func (m *Motion) At(time float32) Transform { return m.atProgress(m.progress(time)) }

func (m *Motion) atProgress(x float32) Transform {
	var blend Transform
	for i := range blend {
		blend[i] = Lerp(x, m.first[i], m.last[i])
	}
	return rotateAxes(&blend, m.axis, x*m.angle)
}

// Box returns a box that holds the image of b at every time.
func (m *Motion) Box(b Box) Box {
	if b.IsEmpty() {
		return b
	}
	from, to := m.progress(0), m.progress(1)
	steps := 1 + int(16*m.angle)
	bounds := EmptyBox()
	for i := range steps + 1 {
		t := m.atProgress(Lerp(float32(i)/float32(steps), from, to))
		bounds = bounds.Union(t.Box(b))
	}

	// In a step of length h, a point strays from its chord by at most h²/8 times its acceleration. If it
	// is within r of the origin, that is at most θ²r from the rotation, and 2θ·2r from the change of stretch.
	var reach float32
	for _, t := range [...]*Transform{&m.first, &m.last} {
		around := t.Box(b)
		reach = max(reach, Sqrt(3)*Box{around.Min.Sub(t.Origin()), around.Max.Sub(t.Origin())}.MaxAbs())
	}
	const rounding = 1e-6
	h := (to - from) / float32(steps)
	margin := V(1, 1, 1).Scale(h*h/8*m.angle*(m.angle+4)*reach + rounding*bounds.MaxAbs())
	return Box{bounds.Min.Sub(margin), bounds.Max.Add(margin)}
}
