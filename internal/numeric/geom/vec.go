// Package geom has the vectors, boxes, frames and transforms that the rest of
// the renderer is written in, and the warps from uniform numbers to directions.
package geom

import "math"

// Vec is a point, a direction or a normal. It is a struct and not an array
// because Go keeps small structs in registers.
type Vec struct{ X, Y, Z float32 }

// V returns the vector (x, y, z).
func V(x, y, z float32) Vec { return Vec{x, y, z} }

// Add returns a + b.
func (a Vec) Add(b Vec) Vec { return Vec{a.X + b.X, a.Y + b.Y, a.Z + b.Z} }

// Sub returns a − b.
func (a Vec) Sub(b Vec) Vec { return Vec{a.X - b.X, a.Y - b.Y, a.Z - b.Z} }

// Neg returns −a.
func (a Vec) Neg() Vec { return Vec{-a.X, -a.Y, -a.Z} }

// Scale returns s·a.
func (a Vec) Scale(s float32) Vec { return Vec{a.X * s, a.Y * s, a.Z * s} }

// AddScaled returns a + s·b.
func (a Vec) AddScaled(b Vec, s float32) Vec { return Vec{a.X + b.X*s, a.Y + b.Y*s, a.Z + b.Z*s} }

// Dot returns a·b.
func (a Vec) Dot(b Vec) float32 { return a.X*b.X + a.Y*b.Y + a.Z*b.Z }

// Cross returns a × b.
func (a Vec) Cross(b Vec) Vec {
	return Vec{a.Y*b.Z - a.Z*b.Y, a.Z*b.X - a.X*b.Z, a.X*b.Y - a.Y*b.X}
}

// Len2 returns the squared length of a.
func (a Vec) Len2() float32 { return a.Dot(a) }

// Len returns the length of a.
func (a Vec) Len() float32 { return Sqrt(a.Dot(a)) }

// Unit returns a scaled to length one. The zero vector gives NaNs.
func (a Vec) Unit() Vec {
	l2 := a.X*a.X + a.Y*a.Y + a.Z*a.Z
	s := float32(math.Sqrt(float64(l2))) * (1 / l2) // InvSqrt, written out so that Unit inlines
	return Vec{a.X * s, a.Y * s, a.Z * s}
}

// UnitOrZero is Unit for a vector of any length, however small or large. One that has no direction gives zero.
func (a Vec) UnitOrZero() Vec {
	if unit := a.Scale(1 / a.MaxAbs()).Unit(); unit.IsFinite() {
		return unit
	}
	return Vec{}
}

// Facing returns a or −a, whichever lies in the hemisphere of b.
func (a Vec) Facing(b Vec) Vec {
	if a.Dot(b) < 0 {
		return a.Neg()
	}
	return a
}

// Axis returns X, Y or Z for i = 0, 1 or 2.
func (a Vec) Axis(i int) float32 {
	switch i {
	case 0:
		return a.X
	case 1:
		return a.Y
	}
	return a.Z
}

// MaxAbs returns the largest magnitude among the components.
func (a Vec) MaxAbs() float32 {
	// Without their signs, floats order as their bits do, and integers compare without a branch.
	x, y, z := math.Float32bits(a.X)<<1, math.Float32bits(a.Y)<<1, math.Float32bits(a.Z)<<1
	return math.Float32frombits(max(x, y, z) >> 1)
}

// IsFinite reports whether no component is NaN or infinite.
func (a Vec) IsFinite() bool { return a.MaxAbs() <= math.MaxFloat32 }
