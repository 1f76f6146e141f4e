package estimator

import (
	"math"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/render/internal/guiding"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/pilot"
)

// probe takes a few samples that do not depend on the seed. It returns where they bounced, and the
// order of magnitude of the picture's radiance, which is from the lights' power if they find nothing.
func (e *Estimator) probe(w *world.World) (radiance float32, sites []guiding.Site) {
	const samples = 1024
	size := e.layout.Window.Size()
	t, random := e.workers[0].tracer, rng.Stream(0)
	t.Plan = path.Plan{MaxDepth: min(e.MaxDepth, 16), LightSubpaths: 1, Connections: 1, Survival: e.state.Plan.Survival, Pilot: pilot.Flat(1)}
	var logSum, lit float64
	for i := range uint64(samples) {
		id := path.SampleID{
			X: int(random.Float64() * float64(size.X)), Y: int(random.Float64() * float64(size.Y)),
			Camera: sobol.At(0, i), LightSequence: 1, First: i, Subpaths: 1,
		}
		var sum float64
		_, found := t.Sample(&id)
		t.Bounces(func(_ int, at guiding.Site, _ geom.Vec2) { sites = append(sites, at) })
		for _, c := range found {
			sum += float64(c.Level)
		}
		if sum > 0 {
			logSum, lit = logSum+math.Log(sum), lit+1
		}
	}
	t.TakeCounts()
	typical := math.Exp(logSum/lit) * lit / samples
	if lit == 0 {
		typical = w.Lights.Power() / (100 * float64(w.Bounds().Size().Len2()))
	}
	if !(typical > 1e-25 && typical < 1e25) {
		return 1, sites
	}
	return float32(typical), sites
}
