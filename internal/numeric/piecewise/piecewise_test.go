package piecewise_test

import (
	"math/rand/v2"
	"testing"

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
