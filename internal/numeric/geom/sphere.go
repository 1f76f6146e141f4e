package geom

import "math"

// Atan2 returns the angle of (x, y) in turns, in [0, 1], with an error below 1e-6.
func Atan2(y, x float32) float32 {
	ax, ay := Abs(x), Abs(y)
	var turns float32
	switch {
	case ay > ax:
		turns = 0.25 - atan(ax/ay)
	case ax > 0:
		turns = atan(ay / ax)
	}
	if x < 0 {
		turns = 0.5 - turns
	}
	if y < 0 {
		return 1 - turns
	}
	return turns
}

// atan returns the arctangent of t in [0, 1], in turns.
func atan(t float32) float32 {
	t /= 1 + Sqrt(1+t*t) // halve the angle, so that the series converges quickly
	q := t * t
	return t * (1 - q*(1.0/3-q*(1.0/5-q*(1.0/7-q*(1.0/9-q*(1.0/11)))))) * (1 / math.Pi)
}

// Chart is a way to lay the sphere of directions over the unit square.
type Chart uint8

// The charts.
const (
	// EqualArea is the octahedral map of Clarberg (2008), with +z in the middle and −z in the corners.
	EqualArea Chart = iota
	// LatLong has the angle about z along u, and the angle from +z along v.
	LatLong
	// Perspective covers only what is seen through the square from (−1, −1) to (1, 1) at z = 1.
	// Other directions have positions outside the unit square.
	Perspective
)

// Direction returns the unit vector at (u, v).
func (c Chart) Direction(u, v float32) Vec {
	if c == LatLong {
		sinPhi, cosPhi := SinCos(u)
		sin, cos := SinCos(v / 2)
		return Vec{sin * cosPhi, sin * sinPhi, cos}
	}
	x, y := 2*u-1, 2*v-1
	if c == Perspective {
		return Vec{x, y, 1}.Unit()
	}
	fromEquator := 1 - Abs(x) - Abs(y)
	r := 1 - Abs(fromEquator)
	if r <= 0 {
		return Vec{Z: CopySign(1, fromEquator)}
	}
	sin, cos := SinCos(((Abs(y)-Abs(x))/r + 1) / 8)
	across := r * SafeSqrt(2-r*r)
	return Vec{CopySign(cos*across, x), CopySign(sin*across, y), CopySign(1-r*r, fromEquator)}
}

// Position is the inverse of Direction.
func (c Chart) Position(d Vec) (u, v float32) {
	across2 := d.X*d.X + d.Y*d.Y
	if c == LatLong {
		return Atan2(d.Y, d.X), 2 * Atan2(Sqrt(across2), d.Z)
	}
	if c == Perspective {
		depth := 2 * max(d.Z, 1e-20)
		return d.X/depth + 0.5, d.Y/depth + 0.5
	}
	r := Sqrt(across2 / (1 + Abs(d.Z))) // √(1 − |z|), without the cancellation
	y := 4 * r * Atan2(Abs(d.Y), Abs(d.X))
	x := r - y
	if d.Z < 0 {
		x, y = 1-y, 1-x
	}
	return (CopySign(x, d.X) + 1) / 2, (CopySign(y, d.Y) + 1) / 2
}

// Stretch returns the solid angle per unit area of the square, at the unit direction d.
func (c Chart) Stretch(d Vec) float32 {
	if c == LatLong {
		return 2 * Pi * Pi * Sqrt(d.X*d.X+d.Y*d.Y+1e-12)
	}
	if c == Perspective {
		return 4 * d.Z * d.Z * d.Z
	}
	return 4 * Pi
}
