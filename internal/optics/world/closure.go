package world

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// moments are integrals over a surface that tell whether it is closed. By the divergence theorem, one that bounds
// the volume V has ∮ n dA = 0 and ∮ xᵢ nⱼ dA = V δᵢⱼ. Unlike a count of edges, that forgives T-junctions and hairline cracks.
type moments struct {
	origin          r3.Vec // from which x is measured
	area, solidArea float64
	normal          r3.Vec    // ∫ n dA
	first           [3]r3.Vec // ∫ xᵢ n dA
}

// addTriangle takes corners that run anticlockwise, and whether they are of a solid primitive.
func (m *moments) addTriangle(a, b, c r3.Vec, solid bool) {
	t := moments{origin: r3.Scale(1.0/3, r3.Add(a, r3.Add(b, c))), normal: r3.Scale(0.5, r3.Cross(r3.Sub(b, a), r3.Sub(c, a)))}
	if t.area = math.Sqrt(r3.Norm2(t.normal)); solid {
		t.solidArea = t.area
	}
	m.add(&t)
}

func (m *moments) add(other *moments) {
	shift := r3.Sub(other.origin, m.origin)
	m.area, m.solidArea, m.normal = m.area+other.area, m.solidArea+other.solidArea, r3.Add(m.normal, other.normal)
	for i, x := range [3]float64{shift.X, shift.Y, shift.Z} {
		m.first[i] = r3.Add(m.first[i], r3.Add(other.first[i], r3.Scale(x, other.normal)))
	}
}

// volume is negative for a surface that faces inwards.
func (m *moments) volume() float64 { return (m.first[0].X + m.first[1].Y + m.first[2].Z) / 3 }

// isClosed reports whether the surface encloses some volume, and has no holes of more than a small part of its area.
func (m *moments) isClosed() bool {
	const holes, thinnest = 2e-4, 1e-7
	v, size := m.volume(), m.area*math.Sqrt(m.area)
	uneven := r3.Norm(r3.Sub(m.first[0], r3.Vec{X: v})) + r3.Norm(r3.Sub(m.first[1], r3.Vec{Y: v})) + r3.Norm(r3.Sub(m.first[2], r3.Vec{Z: v}))
	return r3.Norm(m.normal) < holes*m.area && uneven < holes*size && math.Abs(v) > max(thinnest*size, uneven)
}

// weld is a position, rounded so that vertices which are meant to be the same nearly always are.
type weld struct{ x, y, z, exponent int32 }

func weldOf(p geom.Vec) weld {
	const bits = 18
	_, exponent := math.Frexp(1.2345 * float64(p.MaxAbs())) // round numbers must not lie between two exponents
	scale := math.Ldexp(1, bits-exponent)
	round := func(x float32) int32 { return int32(math.Round(float64(x) * scale)) }
	return weld{round(p.X), round(p.Y), round(p.Z), int32(exponent)}
}

// disjointSets is a union-find forest. The least member of a set stands for it.
type disjointSets []uint32

func newDisjointSets(n int) disjointSets {
	parents := make(disjointSets, n)
	for i := range parents {
		parents[i] = uint32(i)
	}
	return parents
}

func (s disjointSets) find(i uint32) uint32 {
	for s[i] != i {
		s[i] = s[s[i]]
		i = s[i]
	}
	return i
}

func (s disjointSets) unite(i, j uint32) {
	i, j = s.find(i), s.find(j)
	s[max(i, j)] = min(i, j)
}
