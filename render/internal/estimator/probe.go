package estimator

import (
	"math"
	"slices"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/render/internal/guiding"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/pilot"
)

// probe takes a few samples that do not depend on the seed. It notes where they bounced, and returns the
// order of magnitude of the picture's radiance, which is from the lights' power if they find nothing.
func (e *Estimator) probe(w *world.World) (radiance float32) {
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
		t.Bounces(func(_ int, at guiding.Site, _ geom.Vec2) { e.sites = append(e.sites, at) })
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
		return 1
	}
	return float32(typical)
}

// focusLights makes the sun and the sky shine most densely on the ball that holds half of the probe's bounces.
func (e *Estimator) focusLights(lights *light.Set) {
	if e.lights = lights; len(e.sites) == 0 {
		return
	}
	median := func(of func(s *guiding.Site) float32) float32 {
		values := make([]float32, len(e.sites))
		for i := range e.sites {
			values[i] = of(&e.sites[i])
		}
		slices.Sort(values)
		return values[len(values)/2]
	}
	var middle guiding.Site
	for axis := range 3 {
		middle[axis] = median(func(s *guiding.Site) float32 { return s[axis] })
	}
	centre := middle.Position()
	e.lights = lights.Focused(centre, median(func(s *guiding.Site) float32 { return s.Position().Sub(centre).Len() }))
	for _, w := range e.workers {
		w.tracer.UseLights(e.lights)
	}
}

// probeFootprint returns the width of a pixel at one of the probe's bounces.
func (e *Estimator) probeFootprint() float32 {
	if len(e.sites) == 0 {
		return 1
	}
	return e.workers[0].tracer.FootprintAt(e.sites[len(e.sites)/2].Position())
}
