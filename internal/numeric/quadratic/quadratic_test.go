package quadratic

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/metrolight/metrolight/internal/numeric/geom"
)

func TestMapIsFittedAndInverted(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		within := func(size float32) geom.Vec2 {
			return geom.Vec2{X: rapid.Float32Range(-size, size).Draw(t, "x"), Y: rapid.Float32Range(-size, size).Draw(t, "y")}
		}
		want := Map{geom.Vec2{X: 2}.Add(within(0.4)), geom.Vec2{Y: -3}.Add(within(0.4)), within(0.1), within(0.1), within(0.1)}
		step := geom.Vec2{X: 0.5, Y: 0.8}
		var values [len(Stencil)]geom.Vec2
		for i, at := range Stencil {
			values[i] = want.At(geom.Vec2{X: at.X * step.X, Y: at.Y * step.Y})
		}
		fitted, u := Fit(&values, step), within(1)
		if got, ok := fitted.Invert(want.At(u), 1.5); !ok || got.Sub(u).Len() > 1e-3 {
			t.Fatalf("the inverse is %v (%v), want %v", got, ok, u)
		}
	})
}
