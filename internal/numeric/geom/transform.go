package geom

import (
	"math"

	"golang.org/x/image/math/f32"
	"gonum.org/v1/gonum/mat"
)

// Transform is an affine map, as a 4×4 matrix in row-major order that acts on
// column vectors. Its last row is taken to be (0 0 0 1).
type Transform f32.Mat4

// Identity returns the transform that changes nothing.
func Identity() Transform { return Scaling(Vec{1, 1, 1}) }

// Translation returns the shift by d.
func Translation(d Vec) Transform { return FromColumns(Vec{X: 1}, Vec{Y: 1}, Vec{Z: 1}, d) }

// Scaling returns the transform that scales each axis by a component of s.
func Scaling(s Vec) Transform { return FromColumns(Vec{X: s.X}, Vec{Y: s.Y}, Vec{Z: s.Z}, Vec{}) }

// FromColumns returns the transform that takes the axes to x, y and z, and the origin to origin.
func FromColumns(x, y, z, origin Vec) Transform {
	return Transform{x.X, y.X, z.X, origin.X, x.Y, y.Y, z.Y, origin.Y, x.Z, y.Z, z.Z, origin.Z, 0, 0, 0, 1}
}

// Rotation returns the rotation about a non-zero axis, by Rodrigues' formula.
func Rotation(degrees float32, axis Vec) Transform {
	k := normalised(axis)
	sin, cos := math.Sincos(float64(degrees) * math.Pi / 180)
	turn := func(v Vec) Vec {
		return v.Scale(float32(cos)).AddScaled(k.Cross(v), float32(sin)).AddScaled(k, k.Dot(v)*float32(1-cos))
	}
	return FromColumns(turn(Vec{X: 1}), turn(Vec{Y: 1}), turn(Vec{Z: 1}), Vec{})
}

// LookAt returns the camera-to-world transform of a camera at eye that looks
// along its +z at target, with +y towards up and +x along up × z, as in pbrt.
// It reports false if eye is at target or up lies along the line of sight.
func LookAt(eye, target, up Vec) (Transform, bool) {
	z := normalised(target.Sub(eye))
	x := normalised(normalised(up).Cross(z))
	return FromColumns(x, z.Cross(x), z, eye), x.IsFinite()
}

// normalised is a slower Unit that leaves an axis exact.
func normalised(v Vec) Vec {
	length := v.Len()
	return Vec{v.X / length, v.Y / length, v.Z / length}
}

// Mul returns the transform that applies u and then t.
func (t *Transform) Mul(u Transform) Transform {
	var product Transform
	for i := range product {
		row, column := i/4, i%4
		var sum float64
		for k := range 4 {
			sum += float64(t[4*row+k]) * float64(u[4*k+column])
		}
		product[i] = float32(sum)
	}
	return product
}

// Inverse returns the inverse of t, or false if t is singular or not finite.
func (t *Transform) Inverse() (Transform, bool) {
	linear := t.linear()
	if !t.isFinite() || linear.Inverse(linear) != nil {
		return Transform{}, false
	}
	inverse := Identity()
	for row := range 3 {
		var shift float64
		for column := range 3 {
			inverse[4*row+column] = float32(linear.At(row, column))
			shift -= linear.At(row, column) * float64(t[4*column+3])
		}
		inverse[4*row+3] = float32(shift)
	}
	return inverse, inverse.isFinite()
}

// UncheckedInverse is a quick Inverse, by Cramer's rule, for a transform that is known to have one.
func (t *Transform) UncheckedInverse() Transform {
	at := func(row, column int) float64 { return float64(t[4*(row%3)+column%3]) }
	inverse, scale := Transform{15: 1}, 1/t.Determinant()
	for row := range 3 {
		var shift float64
		for column := range 3 {
			x := (at(column+1, row+1)*at(column+2, row+2) - at(column+1, row+2)*at(column+2, row+1)) * scale
			inverse[4*row+column], shift = float32(x), shift-x*float64(t[4*column+3])
		}
		inverse[4*row+3] = float32(shift)
	}
	return inverse
}

// linear returns t without its translation.
func (t *Transform) linear() *mat.Dense {
	m := mat.NewDense(3, 3, nil)
	for i := range 9 {
		m.Set(i/3, i%3, float64(t[i/3*4+i%3]))
	}
	return m
}

// column returns where t takes the direction of an axis.
func (t *Transform) column(axis int) Vec { return Vec{t[axis], t[4+axis], t[8+axis]} }

func (t *Transform) isFinite() bool {
	for _, x := range t {
		if !(Abs(x) <= math.MaxFloat32) {
			return false
		}
	}
	return true
}

// Determinant returns the factor by which t scales volumes. It is negative if t mirrors.
func (t *Transform) Determinant() float64 {
	at := func(row, column int) float64 { return float64(t[4*row+column%3]) }
	var sum float64
	for c := range 3 {
		sum += at(0, c) * (at(1, c+1)*at(2, c+2) - at(1, c+2)*at(2, c+1))
	}
	return sum
}

// Origin returns where t takes the origin.
func (t *Transform) Origin() Vec { return Vec{t[3], t[7], t[11]} }

// Point applies t to a point.
func (t *Transform) Point(p Vec) Vec { return t.Vector(p).Add(t.Origin()) }

// Vector applies t to a direction.
func (t *Transform) Vector(v Vec) Vec {
	return Vec{
		t[0]*v.X + t[1]*v.Y + t[2]*v.Z,
		t[4]*v.X + t[5]*v.Y + t[6]*v.Z,
		t[8]*v.X + t[9]*v.Y + t[10]*v.Z,
	}
}

// Transposed applies the transpose of t to n. A normal goes through a
// transform by the Transposed of that transform's inverse.
func (t *Transform) Transposed(n Vec) Vec {
	return Vec{
		t[0]*n.X + t[4]*n.Y + t[8]*n.Z,
		t[1]*n.X + t[5]*n.Y + t[9]*n.Z,
		t[2]*n.X + t[6]*n.Y + t[10]*n.Z,
	}
}

// Box returns the bounds of the image of b.
func (t *Transform) Box(b Box) Box {
	bounds := EmptyBox()
	if b.IsEmpty() {
		return bounds
	}
	corners := [2]Vec{b.Min, b.Max}
	for i := range 8 {
		bounds = bounds.Grow(t.Point(Vec{corners[i&1].X, corners[i>>1&1].Y, corners[i>>2].Z}))
	}
	return bounds
}
