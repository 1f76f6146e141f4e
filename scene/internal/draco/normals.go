package draco

import (
	"math/bits"

	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// octahedron is the radius of the surface |x| + |y| + |z| = radius, on whose
// integer points normals lie. It is unfolded into a square (Cigolle et al.
// 2014): the half with x ≥ 0 is the inner diamond, with y and z as coordinates.
// Stored coordinates run from 0 to twice the radius.
type octahedron int64

// octahedron reads the number of coordinates along a side of the square.
func (r *reader) octahedron() octahedron {
	side := r.int32()
	r.int32() // the radius, which is not to be relied on
	if side < 3 || side >= 1<<30 {
		r.malformed("its normals have %d steps", side)
	}
	return 1<<max(bits.Len32(uint32(side))-1, 0) - 1
}

// normals predicts the sum of the normals of the faces about a vertex, weighted
// by area. The stream flags those that point the other way.
func (s sequence) normals(positions positionAt, o octahedron, flips flagDecoder) predictor {
	return func(i int, guess []int32) {
		var sum vector
		centre := positions(s.corners[i])
		for c := range s.fan(s.corners[i]) {
			sum = sum.add(positions(c.next()).sub(centre).cross(positions(c.previous()).sub(centre)))
		}
		if excess := sum.manhattan() >> 29; excess > 1 {
			sum = sum.divide(excess)
		}
		n := o.project(sum)
		if flips.next() {
			n = n.scale(-1)
		}
		o.store(o.unfold(n), guess)
	}
}

// project scales a vector to the octahedron. Its z takes up the rounding.
func (o octahedron) project(v vector) vector {
	if v.manhattan() == 0 {
		return vector{x: int64(o)}
	}
	p := v.scale(int64(o)).divide(v.manhattan())
	if p.z = int64(o) - abs(p.x) - abs(p.y); v.z < 0 {
		p.z = -p.z
	}
	return p
}

// point is a place in the square, measured from its centre.
type point struct{ s, t int64 }

func (o octahedron) load(stored []int32) point {
	return point{int64(stored[0]) - int64(o), int64(stored[1]) - int64(o)}
}

func (o octahedron) store(p point, stored []int32) {
	stored[0], stored[1] = int32(p.s+int64(o)), int32(p.t+int64(o))
}

// unfold finds a vector's place in the square. One on the border has two
// places, or four, and the format prescribes which to take.
func (o octahedron) unfold(v vector) point {
	r, p := int64(o), point{v.y, v.z}
	if v.x < 0 {
		p = point{withSignOf(v.y, r-abs(v.z)), withSignOf(v.z, r-abs(v.y))}
	}
	switch {
	case abs(p.s) == r && abs(p.t) == r:
		return point{r, r}
	case abs(p.s) == r:
		p.t = withSignOf(p.s, abs(p.t))
	case abs(p.t) == r:
		p.s = withSignOf(p.t, abs(p.s))
	}
	return p
}

func withSignOf(sign, magnitude int64) int64 {
	if sign < 0 {
		return -magnitude
	}
	return magnitude
}

// mirror reflects a point in the nearest side of the diamond, which negates x.
func (o octahedron) mirror(p point) point {
	signS, signT := p.s, p.t
	if p.s <= 0 && p.t <= 0 { // a point on an axis goes with the quadrant whose signs agree
		signS, signT = p.s+p.t, p.s+p.t
	}
	return point{withSignOf(signS, int64(o)-abs(p.t)), withSignOf(signT, int64(o)-abs(p.s))}
}

// correct adds a correction to a guess. So that corrections are alike all over
// the sphere, they are stored as if the guess were in the lower left of the diamond.
func (o octahedron) correct(guess, correction []int32) {
	r, p := int64(o), o.load(guess)
	outside := abs(p.s)+abs(p.t) > r
	if outside {
		p = o.mirror(p)
	}
	turns := 0
	for ; p != (point{}) && (p.s >= 0 || p.t > 0); turns++ {
		p = point{p.t, -p.s}
	}
	wrap := func(x int64) int64 {
		if abs(x) > r {
			return x - withSignOf(x, 2*r+1)
		}
		return x
	}
	p = point{wrap(p.s + int64(correction[0])), wrap(p.t + int64(correction[1]))}
	for range turns {
		p = point{-p.t, p.s}
	}
	if outside {
		p = o.mirror(p)
	}
	o.store(p, correction)
}

// unitVector is the normal at stored coordinates.
func (o octahedron) unitVector(s, t int32) geom.Vec {
	p := o.load([]int32{s, t})
	x := int64(o) - abs(p.s) - abs(p.t)
	if x < 0 {
		p = o.mirror(p)
	}
	return geom.Vec{X: float32(x), Y: float32(p.s), Z: float32(p.t)}.Unit()
}
