// Package geomtest has the random points, awkward transforms and comparisons
// that the tests of geometry share.
package geomtest

import (
	"math"
	"math/rand/v2"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/testkit/stattest"
)

// Random returns a generator that always gives the same numbers.
func Random() *rand.Rand { return rand.New(rand.NewPCG(3, 4)) }

// Point returns a uniform point of the cube from −1 to 1.
func Point(r *rand.Rand) geom.Vec {
	return geom.V(2*r.Float32()-1, 2*r.Float32()-1, 2*r.Float32()-1)
}

// Direction returns a uniform unit vector.
func Direction(r *rand.Rand) geom.Vec {
	return geom.V(float32(r.NormFloat64()), float32(r.NormFloat64()), float32(r.NormFloat64())).Unit()
}

// Pair returns two uniform numbers.
func Pair(r *rand.Rand) geom.Vec2 { return geom.Vec2{X: r.Float32(), Y: r.Float32()} }

// Place returns the transform that scales, turns about an oblique axis, and shifts.
func Place(scale geom.Vec, degrees float32, shift geom.Vec) geom.Transform {
	t := geom.Translation(shift)
	t = t.Mul(geom.Rotation(degrees, geom.V(1, 2, 3)))
	return t.Mul(geom.Scaling(scale))
}

// Skew returns a transform that mirrors, shears and scales unevenly, and then shifts.
func Skew(shift geom.Vec) geom.Transform {
	t := Place(geom.V(1.5, -0.7, 1.1), 40, shift)
	return t.Mul(geom.Rotation(25, geom.V(3, -1, 1)))
}

// Close reports whether got is within a relative tolerance of want.
func Close(got, want, tolerance float32) bool {
	return geom.Abs(got-want) <= tolerance*geom.Abs(want)
}

// Near reports whether two points are within a distance of each other.
func Near(a, b geom.Vec, distance float32) bool { return a.Sub(b).Len() <= distance }

// Uniform returns the p-value of a chi-square test that sample draws uniformly from the unit square.
func Uniform(sample func(*rand.Rand) (u, v float32)) float64 {
	const side, each = 16, 100
	observed, expected := make([]float64, side*side), make([]float64, side*side)
	cell := func(x float32) int { return min(max(int(x*side), 0), side-1) }
	random := Random()
	for i := range side * side * each {
		u, v := sample(random)
		if !(math.Abs(float64(u)-0.5) < 0.501 && math.Abs(float64(v)-0.5) < 0.501) {
			return 0
		}
		observed[cell(v)*side+cell(u)]++
		expected[i/each]++
	}
	return stattest.ChiSquare(observed, expected)
}

// Reporter is the part of testing.TB that Accept needs.
type Reporter interface {
	Helper()
	Errorf(format string, args ...any)
}

// Accept fails a test if a p-value is below stattest.Significance.
func Accept(t Reporter, what string, p float64) {
	t.Helper()
	if !(p >= stattest.Significance) {
		t.Errorf("%s: p = %.2g, below %g", what, p, stattest.Significance)
	}
}
