package hashgrid_test

import (
	"math"
	"testing"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/render/internal/hashgrid"
)

func TestSharesOfNestedBalls(t *testing.T) {
	var g hashgrid.Grid
	g.Build([]hashgrid.Ball{{Radius: 10}, {Centre: geom.V(5, 0, 0), Radius: 1}, {Centre: geom.V(5, 0.5, 0), Radius: 0.1}, {Centre: geom.V(50, 0, 0), Radius: 1}}, 2)
	got := g.Shares(func(ball int) float32 { return float32(ball + 1) }, 2)
	for i, want := range []float64{1.0 / 6, 2.0 / 5, 1, 1} {
		if math.Abs(float64(got[i])-want) > 1e-6 {
			t.Errorf("ball %d has a share of %v, want %v", i, got[i], want)
		}
	}
}
