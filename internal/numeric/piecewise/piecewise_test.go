package piecewise_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/piecewise"
	"github.com/metrolight/metrolight/internal/testkit/stattest"
)

// The points are counted in cells finer than the Square's, so they must be even within those too.
func TestSquareHasItsDensity(t *testing.T) {
	const width, height, fine, samples = 5, 3, 2, 100_000
	weight := func(x, y int) float32 { return float32(x * y % 4) } // the first row and column are empty
	square := piecewise.NewSquare(width, height, weight)
	const cells = width * height * fine * fine
	observed, expected := make([]float64, cells), make([]float64, cells)
	random := rand.New(rand.NewPCG(1, 1))
	for range samples {
		p, x, y := square.Sample(geom.Vec2{X: random.Float32(), Y: random.Float32()})
		if cx, cy := square.Cell(p); cx != x || cy != y || weight(x, y) == 0 {
			t.Fatalf("%v is said to be in cell (%d, %d), and is in (%d, %d)", p, x, y, cx, cy)
		}
		observed[int(p.Y*height*fine)*width*fine+int(p.X*width*fine)]++
	}
	for i := range expected {
		x, y := i%(width*fine)/fine, i/(width*fine)/fine
		density := square.Density(x, y)
		if want := weight(x, y) / square.Mean(); geom.Abs(density-want) > 1e-5 {
			t.Errorf("cell (%d, %d) has a density of %v, want %v", x, y, density, want)
		}
		expected[i] = samples * float64(density) / cells
	}
	if p := stattest.ChiSquare(observed, expected); p < stattest.Significance {
		t.Errorf("p = %g", p)
	}
}

func TestPickFindsTheCellThatHoldsItsNumber(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		// Whole weights with a power of two for their sum put the edges of cells on exact numbers.
		const total = 1 << 12
		weights := rapid.SliceOfN(rapid.SampledFrom([]float32{0, 0, 1, 2, 13}), 0, 300).Draw(t, "weights")
		rest := float32(total)
		for _, w := range weights {
			rest -= w
		}
		weights = slices.Insert(weights, rapid.IntRange(0, len(weights)).Draw(t, "place"), rest)
		line, edge := piecewise.NewLine(weights), float32(0)
		for i, w := range weights {
			first, last := edge/total, math.Nextafter32((edge+w)/total, 0)
			if edge += w; w > 0 && (line.Pick(first) != i || line.Pick(last) != i) {
				t.Fatalf("the ends of cell %d pick %d and %d", i, line.Pick(first), line.Pick(last))
			}
		}
	})
}
