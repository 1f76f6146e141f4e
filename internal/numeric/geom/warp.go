package geom

// The warps take numbers in [0, 1) and are continuous, so that they keep the
// strata of a low-discrepancy sequence and the smallness of a mutation.

// SampleDisk returns a uniform point of the unit disk, by the concentric map
// of Shirley and Chiu (1997).
func SampleDisk(u, v float32) (x, y float32) {
	a, b := 2*u-1, 2*v-1
	side := b*b - a*a // negative in the left and right quarters
	radius := Select(side, a, b)
	if radius == 0 {
		return 0, 0
	}
	sin, cos := sinCosOctant(Select(side, b, a) / radius)
	sin, cos = radius*sin, radius*cos
	return Select(side, cos, sin), Select(side, sin, cos)
}

// InvertDisk returns the numbers from which SampleDisk makes a point.
func InvertDisk(x, y float32) (u, v float32) {
	side := y*y - x*x
	along, across := Select(side, x, y), Select(side, y, x)
	if along == 0 {
		return 0.5, 0.5
	}
	radius := CopySign(Sqrt(x*x+y*y), along)
	other := CopySign(8*atan(Abs(across/along))*radius, across)
	return Clamp((Select(side, radius, other)+1)/2, 0, BelowOne), Clamp((Select(side, other, radius)+1)/2, 0, BelowOne)
}

// sinCosOctant returns the sine and cosine of t·45°, for t in [−1, 1].
func sinCosOctant(t float32) (sin, cos float32) {
	x := t * (Pi / 4)
	q := x * x
	qq := q * q
	return x * ((1 - q*(1.0/6)) + qq*(1.0/120-q*(1.0/5040))),
		(1 - q*0.5) + qq*((1.0/24-q*(1.0/720))+qq*(1.0/40320))
}

// SampleCosine returns a direction about +z with density z/π.
func SampleCosine(u, v float32) Vec {
	x, y := SampleDisk(u, v)
	return Vec{x, y, SafeSqrt(1 - x*x - y*y)}
}

// SampleCone returns a uniform direction in the cone about +z whose half-angle
// θ has 1 − cos θ = height. Its density is 1/(2π·height). Giving the height
// of the cap, and not the cosine, keeps narrow cones accurate.
func SampleCone(u, v, height float32) Vec {
	x, y := SampleDisk(u, v)
	drop := (x*x + y*y) * height
	s := SafeSqrt(height * (2 - drop))
	return Vec{x * s, y * s, 1 - drop}
}

// InvertCone returns the numbers from which SampleCone makes a unit direction.
func InvertCone(d Vec, height float32) (u Vec2) {
	across2, drop := d.X*d.X+d.Y*d.Y, 1-d.Z
	if d.Z > 0 {
		drop = across2 / (1 + d.Z) // the same, without the cancellation
	}
	scale := Sqrt(drop / height / (across2 + 1e-30))
	u.X, u.Y = InvertDisk(d.X*scale, d.Y*scale)
	return u
}

// SampleSphere returns a uniform direction, with density 1/4π.
func SampleSphere(u, v float32) Vec {
	r := 2 * SafeSqrt(u*(1-u))
	sin, cos := SinCos(v)
	return Vec{r * cos, r * sin, 1 - 2*u}
}

// InvertSphere returns the numbers from which SampleSphere makes a unit direction.
func InvertSphere(d Vec) Vec2 { return InSquare((1-d.Z)/2, Atan2(d.Y, d.X)) }

// InSquare returns the nearest point to (u, v) whose coordinates are in [0, 1).
func InSquare(u, v float32) Vec2 { return Vec2{X: Clamp(u, 0, BelowOne), Y: Clamp(v, 0, BelowOne)} }

// SampleTriangle returns the second and third barycentric coordinates of a
// uniform point in a triangle, by the low-distortion map of Heitz (2019).
func SampleTriangle(u, v float32) (b1, b2 float32) {
	shift := min(u, v) / 2
	return u - shift, v - shift
}

// InvertTriangle returns the numbers from which SampleTriangle makes two barycentric coordinates.
func InvertTriangle(b1, b2 float32) Vec2 { return InSquare(b1+min(b1, b2), b2+min(b1, b2)) }

// SampleHenyeyGreenstein returns a direction whose mean cosine with the unit vector dir is g, for |g| < 1.
func SampleHenyeyGreenstein(dir Vec, g, u, v float32) Vec {
	// The inverse of the distribution, arranged so as not to divide by g.
	t := 2*u - 1
	m := (t + g) / (1 + g*t)
	cos := m + g*(1-m*m)/2
	sin := SafeSqrt(1 - cos*cos)
	sinPhi, cosPhi := SinCos(v)
	frame := NewFrame(dir)
	return frame.World(V(sin*cosPhi, sin*sinPhi, cos))
}
