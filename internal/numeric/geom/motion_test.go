package geom_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/testkit/geomtest"
)

// pose is a stretch, a rotation and a translation.
func pose(stretch geom.Vec, degrees float32, axis, shift geom.Vec) geom.Transform {
	t := geom.Translation(shift)
	t = t.Mul(geom.Rotation(degrees, axis))
	return t.Mul(geom.Scaling(stretch))
}

func TestMotionChangesEachPartEvenly(t *testing.T) {
	for _, c := range []struct {
		mirror, from, to, quarter float32
		axis                      geom.Vec
	}{
		{1, 10, 90, 30, geom.V(1, 2, 3)},
		{-1, 10, 90, 30, geom.V(1, 2, 3)},
		{1, 0, 280, -20, geom.V(0, 0, 1)}, // the shorter way
		{1, 0, 172, 43, geom.V(3, 1, -1)},
		{1, 0, 172, 43, geom.V(1, -3, 1)},
		{1, 0, 172, 43, geom.V(1, 1, 3)},
		{1, 25, 25, 25, geom.V(1, 0, 0)},
	} {
		from, to := pose(geom.V(c.mirror, 2, 3), c.from, c.axis, geom.V(1, 0, 0)), pose(geom.V(5*c.mirror, 2, 1), c.to, c.axis, geom.V(5, 4, 0))
		quarter := pose(geom.V(2*c.mirror, 2, 2.5), c.quarter, c.axis, geom.V(2, 1, 0))
		m, _ := geom.NewMotion(from, to, 0.1, 0.5)
		p := geom.V(0.3, -0.7, 1)
		for time, want := range map[float32]geom.Transform{0: from, 0.1: from, 0.2: quarter, 0.5: to, 1: to} {
			if got := m.At(time); !geomtest.Near(got.Point(p), want.Point(p), 1e-4) {
				t.Errorf("%+v: at time %v the transform is %v, want %v", c, time, got, want)
			}
		}
	}
}

func TestMotionThroughASingularTransformIsRefused(t *testing.T) {
	for _, x := range []float32{0, -1} {
		if _, ok := geom.NewMotion(geom.Identity(), geom.Scaling(geom.V(x, 1, 1)), 0, 1); ok {
			t.Errorf("there is a motion to a scale of %v", x)
		}
	}
}

func TestMotionStaysInItsBoxAndCanBeInverted(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		number := func(lo, hi int) float32 { return float32(rapid.IntRange(100*lo, 100*hi).Draw(t, "number")) / 100 }
		vector := func(lo, hi int) geom.Vec { return geom.V(number(lo, hi), number(lo, hi), number(lo, hi)) }
		keyframe := func() geom.Transform {
			p := pose(vector(1, 5), number(-180, 180), vector(1, 9), vector(-3, 3))
			return p.Mul(geom.Rotation(number(0, 90), geom.V(1, -1, 0)))
		}
		m, _ := geom.NewMotion(keyframe(), keyframe(), number(-1, 0), number(0, 2))
		p := vector(-9, 9)
		box := m.Box(geom.Box{Min: p, Max: p})
		for i := range 200 {
			at := m.At(float32(i) / 199)
			q, inverse := at.Point(p), at.UncheckedInverse()
			if box.Grow(q) != box || !geomtest.Near(inverse.Point(q), p, 1e-3) {
				t.Fatalf("%v goes to %v, with the box %v, and back to %v", p, q, box, inverse.Point(q))
			}
		}
	})
}
