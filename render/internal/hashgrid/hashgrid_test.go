package hashgrid_test

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/testkit/geomtest"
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
		grid.Build(balls, 2)
		for _, p := range rapid.SliceOfN(point, 8, 8).Draw(t, "points") {
			want := holding(balls, p)
			got, _ := grid.Holding(nil, p)
			if slices.Sort(got); !slices.Equal(got, want) {
				t.Fatalf("%v is in the balls %v, want %v", p, got, want)
			}
		}
	})
}

// A render sums what it finds in the order of finding, so that order must not depend on the threads.
func TestManyBallsAreFoundInOneOrderOnAnyThreads(t *testing.T) {
	var grids [2]hashgrid.Grid
	random := geomtest.Random()
	for _, n := range []int{5000, 1025, 9000} {
		balls := make([]hashgrid.Ball, n)
		for i := range balls {
			balls[i] = hashgrid.Ball{Centre: geomtest.Point(random), Radius: 0.02 + 0.3*random.Float32()*float32(i)/float32(n)}
		}
		grids[0].Build(balls, 1)
		grids[1].Build(balls, 7)
		for i := 0; i < n; i += 37 {
			p := balls[i].Centre
			one, _ := grids[0].Holding(nil, p)
			many, _ := grids[1].Holding(nil, p)
			if !slices.Equal(one, many) {
				t.Fatalf("%v is in the balls %v on one thread, and %v on seven", p, one, many)
			}
			if slices.Sort(many); !slices.Equal(many, holding(balls, p)) {
				t.Fatalf("%v is in the balls %v, want %v", p, many, holding(balls, p))
			}
		}
	}
}

func holding(balls []hashgrid.Ball, p geom.Vec) (found []uint32) {
	for i, b := range balls {
		if p.Sub(b.Centre).Len2() < b.Radius*b.Radius {
			found = append(found, uint32(i))
		}
	}
	return found
}
