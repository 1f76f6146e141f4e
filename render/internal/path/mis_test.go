package path_test

import (
	"slices"
	"testing"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/pathtest"
)

// Each path that a sample finds is made again from both ends, by every strategy that could have found it.
func TestWeightsSumToOne(t *testing.T) {
	for name, text := range pathtest.Cabinets {
		t.Run(name, func(t *testing.T) {
			rig := pathtest.New(t, text)
			pathtest.UseEveryStrategy(rig.Plan)
			pathtest.Steer(rig.Plan)
			var paths, astray, wrong int
			var merged, connected float32
			for i := range uint64(2000) {
				for _, found := range rig.Record(pathtest.Draw(i)) {
					all, ok := rig.EveryStrategy(&found)
					if paths++; !ok {
						astray++
						continue
					}
					var sum float32
					for _, c := range all {
						switch sum += c.Weight; {
						case c.Strategy.IsMerge():
							merged += c.Weight
						case c.Strategy.S > 1:
							connected += c.Weight
						}
					}
					own := func(c path.Contribution) bool {
						return c.Strategy == found.Strategy && geom.Abs(c.Weight-found.Weight) < 0.005
					}
					if geom.Abs(sum-1) > 0.005 || !slices.ContainsFunc(all, own) {
						if wrong++; wrong < 4 {
							t.Logf("the weights of a path that %v found with %v sum to %v", found.Strategy, found.Weight, sum)
						}
					}
				}
			}
			// Rounding may still take a grazing ray past an edge, or a density across the limit of sharpness.
			if wrong > paths/1000 || astray > paths/50 {
				t.Errorf("of %d paths, %d have wrong weights and %d went astray", paths, wrong, astray)
			}
			if least := 0.01 * float32(paths); min(merged, connected) < least {
				t.Errorf("of %d paths, merging has the weight of %v and light subpaths that of %v, which is too little to tell", paths, merged, connected)
			}
		})
	}
}
