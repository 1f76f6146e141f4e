package photometry_test

import (
	"math/rand/v2"
	"testing"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/photometry"
	"github.com/metrolight/metrolight/internal/testkit/geomtest"
	"github.com/metrolight/metrolight/internal/testkit/stattest"
)

func allRound(vertical, candela []float32) *photometry.Table {
	return &photometry.Table{System: photometry.TypeC, Vertical: vertical, Horizontal: []float32{0, 360}, Candela: [][]float32{candela, candela}}
}

func TestFlux(t *testing.T) {
	flood := &photometry.Table{System: photometry.TypeB, Vertical: []float32{-90, 90}, Horizontal: []float32{-90, 90}, Candela: [][]float32{{1, 1}, {1, 1}}}
	for name, c := range map[string]struct {
		table  *photometry.Table
		filter photometry.Filter
		want   float32
	}{
		"even":                 {allRound([]float32{0, 180}, []float32{1, 1}), photometry.Linear, 4 * geom.Pi},
		"a ramp":               {allRound([]float32{0, 90}, []float32{1, 0}), photometry.Linear, 2*geom.Pi - 4},
		"a narrow beam":        {allRound([]float32{0, 3}, []float32{1e3, 0}), photometry.Linear, 1e3 * geom.Pi / 3 * geom.Radians(3) * geom.Radians(3)},
		"a floodlight":         {flood, photometry.Linear, 2 * geom.Pi},
		"as Cycles overshoots": {allRound([]float32{0, 90, 179, 180}, []float32{1, 1, 1, 1}), photometry.Cycles, 4 * geom.Pi * 13 / 12},
	} {
		if got := photometry.NewWeb(c.table, c.filter).Flux(); !geomtest.Close(got/c.want, 1, 5e-3) {
			t.Errorf("%s: the flux is %v, want %v", name, got, c.want)
		}
	}
}

// The web is dark over half the sphere, where only the even share of the samples goes.
func TestSampleFollowsPDF(t *testing.T) {
	w := photometry.NewWeb(&photometry.Table{
		System: photometry.TypeA, Vertical: []float32{-90, 10, 90}, Horizontal: []float32{-90, 90}, Candela: [][]float32{{0, 5, 0}, {0, 1, 0}},
	}, photometry.Linear)
	geomtest.Accept(t, "directions", stattest.Directions(func(r *rand.Rand) (geom.Vec, bool) { return w.Sample(geomtest.Pair(r)), true }, w.PDF))
}
