package survey

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/metrolight/metrolight/internal/numeric/geom"
)

func drawPoint(t *rapid.T, reach float64) Point {
	x := rapid.Float64Range(-reach, reach)
	return Point{x.Draw(t, "x"), x.Draw(t, "y"), x.Draw(t, "z")}
}

func TestPointsKeepTheirDetailWhereverTheyAre(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		site := drawPoint(t, 1e8)
		var remainders Remainders
		var exact []Point
		var rounded []geom.Vec
		for i := range 5 {
			exact = append(exact, site.Add(drawPoint(t, 1)))
			rounded = append(rounded, remainders.Round(i, exact[i]))
		}
		origin := OriginOf(rounded, nil)
		if site.MaxAbs() < near-2 && origin != (Point{}) {
			t.Fatalf("points around %v have the origin %v", site, origin)
		}
		for i, p := range remainders.Shift(rounded, origin) {
			if off := PointOf(p).Add(origin).Sub(exact[i]).MaxAbs(); off > 1e-4 {
				t.Fatalf("%v is off by %v", exact[i], off)
			}
		}
	})
}

func TestTransformsAreThoseOfSinglePrecision(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		eye, p, degrees := drawPoint(t, 1).Add(Point{2: 3}), drawPoint(t, 1), rapid.Float64Range(-360, 360).Draw(t, "degrees")
		axis, factors := Point{1, 2, 3}, Point{2, -1, 0.5}
		exact := LookAt(eye, Point{}, Point{1: 1}).Mul(Rotation(degrees, axis)).Mul(Scaling(factors)).Inverse()
		single, _ := geom.LookAt(eye.Rounded(), geom.Vec{}, geom.Vec{Y: 1})
		single = single.Mul(geom.Rotation(float32(degrees), axis.Rounded()))
		single = single.Mul(geom.Scaling(factors.Rounded()))
		single, _ = single.Inverse()
		if got, want := exact.Point(p), TransformOf(single).Point(p); got.Sub(want).MaxAbs() > 1e-4 {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}
