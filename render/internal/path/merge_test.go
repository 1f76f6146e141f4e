package path_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/internal/testkit/stattest"
	"github.com/metrolight/metrolight/internal/testkit/testenv"
	"github.com/metrolight/metrolight/render/internal/hashgrid"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/pathtest"
)

// A render gives merging little weight in a medium, where a connection does as well. Here it has
// most of it, with balls that are small beside the fog, and the brightness must be the same.
func TestMergingInFogKeepsTheBrightness(t *testing.T) {
	testenv.Slow(t)
	rig := pathtest.New(t, `MakeNamedMedium "fog" "string type" "homogeneous" "rgb sigma_a" [0.1 0 0] "rgb sigma_s" [1.8 2 2.2] MediumInterface "fog" "fog"
		Camera "orthographic" "float screenwindow" [-0.45 0.45 -0.45 0.45] WorldBegin MediumInterface "fog" "fog"
		Material "conductor" "rgb reflectance" [1 1 1] Shape "disk" "float height" 0.01 "float radius" 0.65
		ReverseOrientation AreaLightSource "diffuse" Material "diffuse" "rgb reflectance" [0 0 0] Shape "sphere"`)
	const samples, radius = 1 << 15, 0.012
	id := func(seed, i uint64) *path.SampleID {
		return &path.SampleID{
			X: int(i % pathtest.Side), Y: int(i / pathtest.Side % pathtest.Side), Camera: sobol.At(rng.Hash(seed, i%100), i/100),
			LightSequence: ^seed, First: i, Subpaths: 1, Seed: rng.Hash(^seed, i),
		}
	}
	brightness := func(seed uint64) (all, merged float64) {
		for i := range uint64(samples) {
			for _, c := range rig.Sample(id(seed, i), nil).Found {
				if all += float64(c.Colour.G) / samples; c.Strategy.IsMerge() {
					merged += float64(c.Colour.G) / samples
				}
			}
		}
		return all, merged
	}
	var ratios, shares []float64
	rig.Plan.LightSubpaths = 1
	for seed := range uint64(32) {
		rig.Plan.Merging = path.Merging{}
		want, _ := brightness(seed)

		m, balls := &rig.Plan.Merging, []hashgrid.Ball{}
		*m = path.Merging{Tries: 27 * samples, Radius: radius, Samples: samples, BandBits: 6, Index: new(hashgrid.Grid)}
		for i := range uint64(samples) {
			rig.Gather(id(seed+100, i), func(float32) {
				if point, ball, ok := rig.GatherPoint(radius); ok {
					m.Points, balls = append(m.Points, point), append(balls, ball)
				}
			})
		}
		m.Index.Build(balls, 1)
		got, merged := brightness(seed)
		ratios, shares = append(ratios, got/want), append(shares, merged/got)
	}
	mean := stat.Mean(ratios, nil)
	if p := stattest.Mean(ratios, 1); math.Abs(mean-1) > 0.005 || p < stattest.Significance || stat.Mean(shares, nil) < 0.25 {
		t.Errorf("with %.2f of the light merged, the brightness is %.4f of that without (p = %.2g)", stat.Mean(shares, nil), mean, p)
	}
}
