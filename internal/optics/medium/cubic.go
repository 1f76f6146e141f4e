package medium

import "github.com/metrolight/metrolight/internal/numeric/geom"

// cubic is c0 + c1·x + c2·x² + c3·x³.
type cubic struct{ c0, c1, c2, c3 float32 }

// linear returns a + (b − a)·(from + span·x).
func linear(a, b, from, span float32) cubic { return cubic{c0: a + (b-a)*from, c1: (b - a) * span} }

// blend returns p + (q − p)·(a + b·x), for p and q of at most the second degree.
func (p cubic) blend(q cubic, a, b float32) cubic {
	d0, d1, d2 := q.c0-p.c0, q.c1-p.c1, q.c2-p.c2
	return cubic{p.c0 + d0*a, p.c1 + d1*a + d0*b, p.c2 + d2*a + d1*b, d2 * b}
}

func (p cubic) at(x float32) float32 { return p.c0 + x*(p.c1+x*(p.c2+x*p.c3)) }

// integral returns ∫p from zero to x.
func (p cubic) integral(x float32) float32 {
	return x * (p.c0 + x*(p.c1/2+x*(p.c2*(1.0/3)+x*p.c3/4)))
}

// invertIntegral returns the x in [0, 1] at which the integral is area, by Newton's method inside a bracket.
func (p cubic) invertIntegral(area float32) float32 {
	whole := p.integral(1)
	lo, hi, x := float32(0), float32(1), geom.Clamp(area/whole, 0, 1)
	for range 24 {
		excess := p.integral(x) - area
		if geom.Abs(excess) < 1e-6*whole {
			break
		}
		if excess > 0 {
			hi = x
		} else {
			lo = x
		}
		if x -= excess / p.at(x); !(x > lo && x < hi) {
			x = (lo + hi) / 2
		}
	}
	return x
}
