package tuning

import (
	"math"
	"testing"

	"github.com/metrolight/metrolight/render/internal/path"
)

func TestLightSubpathsGrowOnlyToAFewTimesTheCamerasWork(t *testing.T) {
	for _, each := range []float64{20, 100, 400} { // the work of a light subpath, where a camera subpath's is 50
		plan := new(path.Plan)
		tuner := New(plan, Hybrid)
		for range 12 {
			s := Survey{Variances: Variances{Variance: 1, splats: 1}}
			s.Effort.Subpaths[path.FromCamera][0] = 50_000
			s.Effort.Subpaths[path.FromLight][0] = path.Work(1000 * each * float64(plan.LightSubpaths))
			s.Work = 50_000 + s.Effort.Subpaths[path.FromLight][0]
			tuner.Survey = s
			tuner.allocate(0)
		}
		if want := min(maxLightWork*50/each, maxLightSubpaths); math.Abs(float64(plan.LightSubpaths)/want-1) > 0.01 {
			t.Errorf("a sample has %v light subpaths of work %v, which find all the light; want %v", plan.LightSubpaths, each, want)
		}
	}
}
