package shape_test

import (
	"testing"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/shape"
	"github.com/metrolight/metrolight/internal/testkit/geomtest"
)

// arc is a quarter of the unit circle about z, to within 0.0003. It narrows from 0.1 to 0.04.
var arc = model.CurveSpan{
	Points: [4]geom.Vec{{X: 1}, {X: 1, Y: 0.5523}, {X: 0.5523, Y: 1}, {Y: 1}},
	Widths: [2]float32{0.1, 0.04},
}

// trace returns the first point of some pieces on a ray, and checks that it is on the ray and within its piece's bounds.
func trace(t *testing.T, pieces []shape.Curve, origin, dir geom.Vec) (s geom.Surface, hit bool) {
	t.Helper()
	far := float32(geom.Far)
	for i := range pieces {
		var at shape.CurvePoint
		if distance, ok := pieces[i].Intersect(&at, origin, dir, far); ok {
			pieces[i].Surface(&s, &at)
			if box := pieces[i].Bounds(); box.Grow(s.P) != box || origin.AddScaled(dir, distance).Sub(s.P).Len() > 1e-4 {
				t.Fatalf("%v is outside %v, or not at %v along %v from %v", s.P, box, distance, dir, origin)
			}
			far, hit = distance, true
		}
	}
	return s, hit
}

func TestTubeIsTheSameRoundSurfaceFromEverySide(t *testing.T) {
	const rays = 4000
	pieces := shape.AppendCurves(nil, &model.Curve{Spans: []model.CurveSpan{arc}}, geom.Identity(), false, false)
	random, misses := geomtest.Random(), 0
	for range rays {
		sin, cos := geom.SinCos(0.04 + 0.17*random.Float32())
		dir := geom.SampleSphere(random.Float32(), random.Float32())
		target := geom.V(cos, sin, 0).AddScaled(geomtest.Point(random), 0.008)
		if geom.Abs(dir.Dot(geom.V(-sin, cos, 0))) > 0.7 { // it might come in by an open end
			continue
		}
		s, hit := trace(t, pieces, target.AddScaled(dir, -5), dir.Scale(3))
		if !hit {
			misses++
			continue
		}
		radial := s.P.Sub(geom.V(s.P.X, s.P.Y, 0).Unit())
		if want := geom.Lerp(s.UV.X, 0.05, 0.02); geom.Abs(radial.Len()-want) > 0.006 || s.Ns.Dot(radial.Unit()) < 0.95 || s.Ng.Dot(dir) > 0 ||
			geom.Abs(s.UV.X-4*geom.Atan2(s.P.Y, s.P.X)) > 0.02 || geom.Abs(s.Ns.Dot(s.Dpdu)) > 1e-4 || !s.Fibre {
			t.Fatalf("%+v is %v from the axis, want %v", s, radial.Len(), want)
		}
		away := geom.SampleSphere(random.Float32(), random.Float32()).Facing(s.Ng).Add(s.Ng).Unit()
		if again, hit := trace(t, pieces, s.P.AddScaled(away, 0.1), away.Neg()); hit && again.P.Sub(s.P).Len() > 2e-3 {
			t.Fatalf("from %v, %v has moved to %v", away, s.P, again.P)
		}
	}
	if misses > rays/200 {
		t.Errorf("%d rays slipped through", misses)
	}
}

func TestRaysLeaveAStraightTubeWithoutMeetingIt(t *testing.T) {
	line := model.CurveSpan{Points: [4]geom.Vec{{}, {}, {X: 2}, {X: 3}}, Widths: [2]float32{0.01, 0.01}}
	pieces := shape.AppendCurves(nil, &model.Curve{Spans: []model.CurveSpan{line}}, geom.Scaling(geom.V(2, 2, 2)), false, true)
	random := geomtest.Random()
	for range 1000 {
		y := 0.024*random.Float32() - 0.012
		s, hit := trace(t, pieces, geom.V(6*random.Float32(), y, 1), geom.Vec{Z: -1})
		if hit != (geom.Abs(y) < 0.01) || hit && geom.Abs(s.UV.Y-(0.5+y/0.02)) > 1e-3 {
			t.Fatalf("at y = %v: %v, %+v", y, hit, s)
		}
		if !hit {
			continue
		}
		// Shadow rays may be traced from either end.
		dir := geom.SampleSphere(random.Float32(), random.Float32())
		origin := s.RayOrigin(dir)
		_, forth := trace(t, pieces, origin, dir)
		back, blocked := trace(t, pieces, origin.Add(dir), dir.Neg())
		if forth || blocked && back.P.Sub(origin).Dot(dir) > 0 {
			t.Fatalf("the ray from %v along %v meets the tube", s.P, dir)
		}
	}
}

func TestRibbonTwistsWithItsNormals(t *testing.T) {
	span := model.CurveSpan{Points: [4]geom.Vec{{}, {X: 1}, {X: 2}, {X: 3}}, Widths: [2]float32{0.2, 0.2}, Normals: [2]geom.Vec{{Z: 1}, {Y: 5}}}
	pieces := shape.AppendCurves(nil, &model.Curve{Spans: []model.CurveSpan{span}, Ribbon: true}, geom.Identity(), false, true)
	random := geomtest.Random()
	for range 1000 {
		u, across := 0.8*random.Float32(), 3*random.Float32()-1.5
		sin, cos := geom.SinCos(u / 4)
		s, hit := trace(t, pieces, geom.V(3*u, 0.1*across*cos, 1), geom.Vec{Z: -1})
		if geom.Abs(geom.Abs(across)-1) > 0.05 && hit != (geom.Abs(across) < 1) ||
			hit && (s.Ng.Dot(s.Ns) < 0.99 || s.Ns.Dot(geom.V(0, sin, cos)) < 0.9999 || geom.Abs(s.UV.X-u) > 1e-3 || geom.Abs(2*s.UV.Y-1-across) > 0.2 || s.Fibre) {
			t.Fatalf("at u = %v, %v across: %v, %+v", u, across, hit, s)
		}
	}
}
