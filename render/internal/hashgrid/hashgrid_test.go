package hashgrid_test

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/render/internal/hashgrid"
)

func TestGridFindsEachBallThatHoldsAPointOnce(t *testing.T) {
	var grid hashgrid.Grid // reused, as a render does
	rapid.Check(t, func(t *rapid.T) {
		shift := rapid.SampledFrom([]float32{0, -5000}).Draw(t, "shift")
		point := rapid.Custom(func(t *rapid.T) geom.Vec {
			x := rapid.Float32Range(-1, 1)
			return geom.V(x.Draw(t, "x")+shift, x.Draw(t, "y"), x.Draw(t, "z"))
		})
		balls := rapid.SliceOf(rapid.Custom(func(t *rapid.T) hashgrid.Ball {
			return hashgrid.Ball{Centre: point.Draw(t, "centre"), Radius: float32(math.Exp2(rapid.Float64Range(-6, 1).Draw(t, "octave")))}
		})).Draw(t, "balls")
		grid.Build(balls)
		for _, p := range rapid.SliceOfN(point, 8, 8).Draw(t, "points") {
			var want []uint32
			for i, b := range balls {
				if p.Sub(b.Centre).Len2() < b.Radius*b.Radius {
					want = append(want, uint32(i))
				}
			}
			got, _ := grid.Holding(nil, p)
			if slices.Sort(got); !slices.Equal(got, want) {
				t.Fatalf("%v is in the balls %v, want %v", p, got, want)
			}
		}
	})
}
