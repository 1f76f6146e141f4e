package geom_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/testkit/geomtest"
	"github.com/metrolight/metrolight/internal/testkit/stattest"
)

func TestDirectionsFollowTheirDensities(t *testing.T) {
	cone := func(u, v float32) geom.Vec { return geom.SampleCone(u, v, 1.5) }
	for name, test := range map[string]struct {
		warp func(u, v float32) geom.Vec
		pdf  func(geom.Vec) float32
	}{
		"cosine":     {geom.SampleCosine, func(d geom.Vec) float32 { return max(d.Z, 0) / geom.Pi }},
		"sphere":     {geom.SampleSphere, func(geom.Vec) float32 { return 1 / (4 * geom.Pi) }},
		"cone":       {cone, func(d geom.Vec) float32 { return max(geom.CopySign(1, d.Z+0.5), 0) / (3 * geom.Pi) }},
		"equal area": {geom.EqualArea.Direction, func(d geom.Vec) float32 { return 1 / geom.EqualArea.Stretch(d) }},
		"lat-long":   {geom.LatLong.Direction, func(d geom.Vec) float32 { return 1 / geom.LatLong.Stretch(d) }},
	} {
		geomtest.Accept(t, name, stattest.Directions(func(r *rand.Rand) (geom.Vec, bool) {
			return test.warp(r.Float32(), r.Float32()), true
		}, test.pdf))
		edges := []float32{0, 0x1p-24, 0.25, 0.5, geom.BelowOne}
		for _, u := range edges {
			for _, v := range edges {
				if d := test.warp(u, v); !geomtest.Close(d.Len(), 1, 1e-5) {
					t.Errorf("%s gives %v at (%g, %g), which is no unit vector", name, d, u, v)
				}
			}
		}
	}
}

func TestAreasAreSampledUniformly(t *testing.T) {
	geomtest.Accept(t, "disk", geomtest.Uniform(func(r *rand.Rand) (u, v float32) {
		x, y := geom.SampleDisk(r.Float32(), r.Float32())
		return x*x + y*y, geom.Atan2(y, x)
	}))
	geomtest.Accept(t, "triangle", geomtest.Uniform(func(r *rand.Rand) (u, v float32) {
		b1, b2 := geom.SampleTriangle(r.Float32(), r.Float32())
		return (b1 + b2) * (b1 + b2), b1 / (b1 + b2)
	}))
	for _, height := range []float32{1e-3, 1e-10} {
		geomtest.Accept(t, fmt.Sprint("cap of height ", height), geomtest.Uniform(func(r *rand.Rand) (u, v float32) {
			d := geom.SampleCone(r.Float32(), r.Float32(), height)
			return (d.X*d.X + d.Y*d.Y) / (1 + d.Z) / height, geom.Atan2(d.Y, d.X)
		}))
	}
}

func TestChartsInvert(t *testing.T) {
	random := geomtest.Random()
	directions := []geom.Vec{{X: 1}, {X: -1}, {Y: 1}, {Y: -1}, {Z: 1}, {Z: -1}, {X: 1e-4, Z: 1}, {Y: 1e-4, Z: -1}}
	for range 5000 {
		directions = append(directions, geomtest.Direction(random))
	}
	for _, chart := range []geom.Chart{geom.EqualArea, geom.LatLong} {
		for _, d := range directions {
			if back := chart.Direction(chart.Position(d)); !geomtest.Near(back, d, 2e-5) {
				t.Fatalf("chart %d takes %v back to %v", chart, d, back)
			}
		}
	}
}

func TestInvertDisk(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		number := rapid.Float32Range(0, geom.BelowOne)
		u, v := number.Draw(t, "u"), number.Draw(t, "v")
		if x, y := geom.InvertDisk(geom.SampleDisk(u, v)); geom.Abs(x-u)+geom.Abs(y-v) > 1e-5 || max(x, y) >= 1 {
			t.Fatalf("got (%v, %v)", x, y)
		}
	})
}
