package path

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/metrolight/metrolight/internal/numeric/geom"
)

func TestQuadraticMapIsFittedAndInverted(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		within := func(size float32) geom.Vec2 {
			return geom.Vec2{X: rapid.Float32Range(-size, size).Draw(t, "x"), Y: rapid.Float32Range(-size, size).Draw(t, "y")}
		}
		want := quadraticMap{geom.Vec2{X: 2}.Add(within(0.4)), geom.Vec2{Y: -3}.Add(within(0.4)), within(0.1), within(0.1), within(0.1)}
		step := geom.Vec2{X: 0.5, Y: 0.8}
		var values [len(quadraticStencil)]geom.Vec2
		for i, at := range quadraticStencil {
			values[i] = want.at(geom.Vec2{X: at.X * step.X, Y: at.Y * step.Y})
		}
		fitted, u := fitQuadratic(&values, step), within(1)
		if got, ok := fitted.invert(want.at(u), 1.5); !ok || got.Sub(u).Len() > 1e-3 {
			t.Fatalf("the inverse is %v (%v), want %v", got, ok, u)
		}
	})
}

// The mean of one over the density is the length of any range, which is what keeps a forced lobe unbiased.
func TestLobeWindowHasTheDensityThatItGives(t *testing.T) {
	const n = 1 << 16
	window := lobeWindow{below: 0.1, above: 0.85}
	var lengths [20]float64
	var inside int
	for i := range n {
		lobe, pdf := window.sample((float32(i) + 0.5) / n)
		if lengths[int(lobe*20)] += 1 / float64(pdf) / n; lobe >= 0.1 && lobe < 0.15 {
			inside++
		}
	}
	for i, length := range lengths {
		if math.Abs(length*20-1) > 0.02 {
			t.Errorf("the range from %d/20 has a length of %.4f", i, length)
		}
	}
	if inside < n*24/25 {
		t.Errorf("%d of %d numbers are in the window", inside, n)
	}
}
