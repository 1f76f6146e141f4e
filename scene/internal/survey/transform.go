package survey

import (
	"math"

	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// Transform is an affine map in double precision. It takes the axes to X, Y and Z, and the origin to Origin.
type Transform struct{ X, Y, Z, Origin Point }

// Identity returns the transform that changes nothing.
func Identity() Transform { return Translation(Point{}) }

// Translation returns the shift by d.
func Translation(d Point) Transform { return Transform{Point{0: 1}, Point{1: 1}, Point{2: 1}, d} }

// Scaling returns the transform that scales each axis by a coordinate of s.
func Scaling(s Point) Transform {
	return Transform{X: Point{0: s[0]}, Y: Point{1: s[1]}, Z: Point{2: s[2]}}
}

// Rotation is geom.Rotation in double precision.
func Rotation(degrees float64, axis Point) Transform {
	k := axis.unit()
	sin, cos := math.Sincos(degrees * math.Pi / 180)
	turn := func(v Point) Point { return v.Scale(cos).Add(k.cross(v).Scale(sin)).Add(k.Scale(k.dot(v) * (1 - cos))) }
	return Transform{X: turn(Point{0: 1}), Y: turn(Point{1: 1}), Z: turn(Point{2: 1})}
}

// LookAt is geom.LookAt in double precision. The result is not finite where that reports false.
func LookAt(eye, target, up Point) Transform {
	z := target.Sub(eye).unit()
	x := up.unit().cross(z).unit()
	return Transform{x, z.cross(x), z, eye}
}

// TransformOf returns t in double precision.
func TransformOf(t geom.Transform) Transform {
	axis := func(v geom.Vec) Point { return PointOf(t.Vector(v)) }
	return Transform{axis(geom.Vec{X: 1}), axis(geom.Vec{Y: 1}), axis(geom.Vec{Z: 1}), PointOf(t.Origin())}
}

// Rounded returns t in single precision.
func (t Transform) Rounded() geom.Transform {
	return geom.FromColumns(t.X.Rounded(), t.Y.Rounded(), t.Z.Rounded(), t.Origin.Rounded())
}

// Vector applies t to a direction.
func (t Transform) Vector(v Point) Point {
	return t.X.Scale(v[0]).Add(t.Y.Scale(v[1])).Add(t.Z.Scale(v[2]))
}

// Point applies t to a point.
func (t Transform) Point(p Point) Point { return t.Vector(p).Add(t.Origin) }

// Stretch returns about the most by which t lengthens a vector.
func (t Transform) Stretch() float64 { return max(t.X.MaxAbs(), t.Y.MaxAbs(), t.Z.MaxAbs()) }

// Mul returns the transform that applies u and then t.
func (t Transform) Mul(u Transform) Transform {
	return Transform{t.Vector(u.X), t.Vector(u.Y), t.Vector(u.Z), t.Point(u.Origin)}
}

// Between returns t as it acts on coordinates that are measured from the
// point inner, and gives coordinates that are measured from the point outer.
func (t Transform) Between(inner, outer Point) Transform {
	t.Origin = t.Point(inner).Sub(outer)
	return t
}

// Inverse returns the inverse of t, which is not finite if t is singular.
func (t Transform) Inverse() Transform {
	scale := 1 / t.X.dot(t.Y.cross(t.Z))
	a, b, c := t.Y.cross(t.Z).Scale(scale), t.Z.cross(t.X).Scale(scale), t.X.cross(t.Y).Scale(scale) // its rows
	inverse := Transform{X: Point{a[0], b[0], c[0]}, Y: Point{a[1], b[1], c[1]}, Z: Point{a[2], b[2], c[2]}}
	inverse.Origin = inverse.Vector(t.Origin).Scale(-1)
	return inverse
}
