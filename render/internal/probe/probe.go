// Package probe takes a first look at a scene, with a few samples that do not depend on the
// seed. So every shard of a render, and every run of it, sees the same.
package probe

import (
	"image"
	"math"
	"slices"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/pilot"
	"github.com/metrolight/metrolight/render/internal/regions"
)

// Probe is what the samples have shown.
type Probe struct {
	// Radiance is the order of magnitude of the picture's. It is from the lights' power if the samples found nothing.
	Radiance float32

	Sites   []path.Site   // of their diffuse bounces
	Regions *regions.Tree // which are small where those are many

	tracer *path.Tracer
	window image.Point
}

// New looks at a scene through a camera's window, with the depth and the roulette of a plan. The sky counts even if it is hidden.
func New(s *path.Scene, window image.Point, like *path.Plan) *Probe {
	const samples, maxDepth = 1024, 16
	plan := &path.Plan{MaxDepth: min(like.MaxDepth, maxDepth)}
	plan.Allocation = path.Allocation{LightSubpaths: 1, Connections: 1, Survival: like.Survival, Pilot: pilot.Flat(1)}
	p := &Probe{tracer: path.NewTracer(&path.Scene{World: s.World, Camera: s.Camera, Lights: s.Lights}, plan), window: window}

	var logSum, lit float64
	random := rng.Stream(0)
	for i := range uint64(samples) {
		id := path.SampleID{
			X: int(random.Float64() * float64(window.X)), Y: int(random.Float64() * float64(window.Y)),
			Camera: sobol.At(0, i), LightSequence: 1, First: i, Subpaths: 1,
		}
		var sum float64
		for _, c := range p.tracer.Sample(&id, nil).Found {
			sum += float64(c.Level)
		}
		for bounce := range p.tracer.Bounces() {
			p.Sites = append(p.Sites, bounce.Site)
		}
		if sum > 0 {
			logSum, lit = logSum+math.Log(sum), lit+1
		}
	}
	typical := math.Exp(logSum/lit) * lit / samples
	if lit == 0 {
		typical = s.Lights.Power() / (100 * float64(s.World.Bounds().Size().Len2()))
	}
	if p.Radiance, p.Regions = float32(typical), regions.NewTree(p.Sites); !(typical > 1e-25 && typical < 1e25) {
		p.Radiance = 1
	}
	return p
}

// Focus returns the same lights, but with the sun and the sky shining most densely on the ball that holds half of the Sites.
func (p *Probe) Focus(lights *light.Set) *light.Set {
	if len(p.Sites) == 0 {
		return lights
	}
	of := func(value func(geom.Vec) float32) float32 {
		values := make([]float32, len(p.Sites))
		for i := range p.Sites {
			values[i] = value(p.Sites[i].P)
		}
		return median(values)
	}
	centre := geom.V(of(func(v geom.Vec) float32 { return v.X }), of(func(v geom.Vec) float32 { return v.Y }), of(func(v geom.Vec) float32 { return v.Z }))
	return lights.Focused(centre, of(func(v geom.Vec) float32 { return v.Sub(centre).Len() }))
}

// GatherPoints returns how many a camera subpath has on average, and the typical width of a pixel at them.
func (p *Probe) GatherPoints() (points, footprint float32) {
	const samples = 4096
	var widths []float32
	for i := range uint64(samples) {
		var at sobol.Block
		sobol.At(2, i).Block(&at, 0)
		id := path.SampleID{X: int(at[0] * float32(p.window.X)), Y: int(at[1] * float32(p.window.Y)), Camera: sobol.At(3, i)}
		p.tracer.Gather(&id, func(width float32) { widths = append(widths, width) })
	}
	switch {
	case len(widths) > 0:
		return float32(len(widths)) / samples, median(widths)
	case len(p.Sites) > 0: // the glass may be too small for the probe, and is then taken to be as near as the rest
		return 0, p.tracer.FootprintAt(p.Sites[len(p.Sites)/2].P)
	}
	return 0, 1
}

func median(values []float32) float32 {
	slices.Sort(values)
	return values[len(values)/2]
}
