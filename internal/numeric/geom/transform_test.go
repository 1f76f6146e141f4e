package geom_test

import (
	"math"
	"testing"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/testkit/geomtest"
)

func TestFramesAreOrthonormal(t *testing.T) {
	random, seam := geomtest.Random(), geom.V(-2, -3, -6).Unit()
	for range 5000 {
		v, z := geomtest.Direction(random), geomtest.Direction(random)
		nearSeam := seam.AddScaled(z, 0.2*random.Float32()).Unit()
		for _, f := range []geom.Frame{
			geom.NewFrame(z), geom.NewFrame(seam), geom.NewFrame(nearSeam),
			geom.FrameAlong(z, v), geom.FrameAlong(z, z), geom.FrameAlong(z, geom.Vec{}),
		} {
			if !geomtest.Near(f.World(f.Local(v)), v, 1e-4) || !geomtest.Near(f.X.Cross(f.Y), f.Z, 1e-4) {
				t.Fatalf("%v is not orthonormal and right-handed", f)
			}
		}
	}
}

func TestTransforms(t *testing.T) {
	random, skew := geomtest.Random(), geomtest.Skew(geom.V(3, -2, 5))
	inverse, ok := skew.Inverse()
	if got := float32(skew.Determinant()); !ok || !geomtest.Close(got, 1.5*-0.7*1.1, 1e-5) {
		t.Fatalf("the determinant is %g, and Inverse reports %v", got, ok)
	}
	box := skew.Box(geom.Box{Min: geom.V(-1, -1, -1), Max: geom.V(1, 1, 1)})
	for range 100 {
		p, q := geomtest.Point(random), geomtest.Point(random)
		if back := inverse.Point(skew.Point(p)); !geomtest.Near(back, p, 1e-5) {
			t.Fatalf("%v comes back as %v", p, back)
		}
		if dot := inverse.Transposed(p.Cross(q)).Dot(skew.Vector(p)); geom.Abs(dot) > 1e-5 {
			t.Fatalf("a normal and its tangent have the product %g", dot)
		}
		if box.Grow(skew.Point(p)) != box {
			t.Fatalf("%v is outside %v", skew.Point(p), box)
		}
	}
	if turn := geom.Rotation(90, geom.Vec{Z: 2}); !geomtest.Near(turn.Vector(geom.Vec{X: 1}), geom.Vec{Y: 1}, 1e-6) {
		t.Error("a quarter turn about z does not take x to y")
	}
	for _, bad := range []geom.Transform{geom.Scaling(geom.V(1, 0, 1)), geom.Translation(geom.Vec{X: float32(math.NaN())})} {
		if _, ok := bad.Inverse(); ok {
			t.Errorf("%v has an inverse", bad)
		}
	}
}

func TestLookAt(t *testing.T) {
	eye, up := geom.V(1, 2, 3), geom.Vec{Y: 5}
	want := geom.FromColumns(geom.Vec{X: -1}, geom.Vec{Y: 1}, geom.Vec{Z: -1}, eye)
	if got, ok := geom.LookAt(eye, geom.V(1, 2, 1), up); !ok || got != want {
		t.Errorf("got %v, want %v", got, want)
	}
	for _, target := range []geom.Vec{eye, eye.Add(up)} {
		if _, ok := geom.LookAt(eye, target, up); ok {
			t.Errorf("looking at %v is accepted", target)
		}
	}
}
