package path_test

import (
	"testing"

	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/internal/testkit/stattest"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/pathtest"
)

// The lamp is large, so that light samples, bounces and light subpaths each have a real share of the weight.
func TestLightSamplesLeaveTheBrightnessAlone(t *testing.T) {
	tracer := pathtest.New(t, `Camera "perspective" WorldBegin Shape "sphere" "float radius" 4
		AttributeBegin AreaLightSource "diffuse" Translate 0 2 0 Shape "sphere" "float radius" 1.7 AttributeEnd
		Material "conductor" Translate 0 -1 2 Shape "sphere" "float radius" 0.8`)
	tracer.Plan.LightSubpaths, tracer.Plan.Connections = 2, 1
	var differences []float64
	for i := range uint64(10000) {
		d := pathtest.Draw(i)
		d.Camera, d.LightSequence = sobol.At(rng.Hash(1, i), 0), rng.Hash(2, i)
		total := func(counts [path.SplitRanks]int) (sum float64) {
			tracer.Plan.LightSamples = counts
			found := tracer.Sample(&d, nil).Found
			for _, c := range found {
				sum += float64(c.Colour.G)
			}
			return sum
		}
		differences = append(differences, total([...]int{5, 3})-total([...]int{1, 1}))
	}
	if p := stattest.Mean(differences, 0); p < stattest.Significance {
		t.Errorf("more light samples change the brightness (p = %g)", p)
	}
}
