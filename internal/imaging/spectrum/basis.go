package spectrum

import "gonum.org/v1/gonum/spatial/r3"

// basis is a 3×3 matrix in double precision, by columns, for the colorimetry
// that is done before rendering.
type basis [3]r3.Vec

// apply returns b·v.
func (b basis) apply(v r3.Vec) r3.Vec {
	return r3.Add(r3.Add(r3.Scale(v.X, b[0]), r3.Scale(v.Y, b[1])), r3.Scale(v.Z, b[2]))
}

// transposed returns bᵀ·v.
func (b basis) transposed(v r3.Vec) r3.Vec {
	return r3.Vec{X: r3.Dot(b[0], v), Y: r3.Dot(b[1], v), Z: r3.Dot(b[2], v)}
}

// solve returns b⁻¹·v, by Cramer's rule.
func (b basis) solve(v r3.Vec) r3.Vec {
	cofactors := basis{r3.Cross(b[1], b[2]), r3.Cross(b[2], b[0]), r3.Cross(b[0], b[1])}
	return r3.Scale(1/r3.Dot(b[0], cofactors[0]), cofactors.transposed(v))
}

// each returns b with f applied to every column: for a linear f, the product f·b.
func (b basis) each(f func(r3.Vec) r3.Vec) basis { return basis{f(b[0]), f(b[1]), f(b[2])} }

// matrix rounds b to single precision.
func (b basis) matrix() Matrix {
	x, y, z := narrow(b[0]), narrow(b[1]), narrow(b[2])
	return Matrix{x.R, y.R, z.R, x.G, y.G, z.G, x.B, y.B, z.B}
}

func widen(c RGB) r3.Vec { return r3.Vec{X: float64(c.R), Y: float64(c.G), Z: float64(c.B)} }

func narrow(v r3.Vec) RGB { return RGB{float32(v.X), float32(v.Y), float32(v.Z)} }
