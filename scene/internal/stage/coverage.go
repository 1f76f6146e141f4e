package stage

import (
	"fmt"
	"image"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/camera"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/internal/optics/world"
)

// A model is lit by its glowing surfaces if they give minLitShare of the rest of what the
// camera sees enough light for white to have a radiance of minRadiance, which is 25 of 255 in sRGB.
const (
	minLitShare = 0.25
	minRadiance = 0.01
)

// The light is estimated by a small path tracer, to which every surface is diffuse grey.
const (
	probeGrid     = 32 // camera rays along a side of the film
	probePaths    = 16 // from each visible point
	probeVertices = 3
	probeAlbedo   = 0.5
	maxCrossings  = 8 // surfaces that a shadow ray may pass through
)

// judgeLights adds a sky to a model that its own lights leave dark. A point, spot or distant
// light is there on purpose, and may pick out one detail, so it is enough if it lights anything in view.
func (b *builder) judgeLights(w *world.World) {
	p := &prober{world: w, intersector: world.NewIntersector(w), ground: b.ground}
	switch share := p.litShare(); {
	case p.lampReaches:
		b.lighting = "the model's own lamps"
	case share >= minLitShare:
		b.lighting = fmt.Sprintf("the model's own lights, which reach %.0f%% of it", 100*share)
	default:
		reason := fmt.Sprintf("the model's own lights reach only %.0f%% of it", 100*share)
		b.log.Warnf(b.file, "%s, so a sky is added; --sky none leaves it out", reason)
		b.addStudioSky(reason)
	}
}

// prober measures the light on the surfaces that a camera sees. Its random numbers are always the same.
type prober struct {
	world       *world.World
	intersector *world.Intersector
	ground      *bsdf.Material // is no part of the model
	random      rng.Stream
	lampReaches bool // lights with no surface have been found to light some point by themselves
}

func (p *prober) uniform() float32 { return min(float32(p.random.Float64()), 1-0x1p-24) }

func (p *prober) uniform2() geom.Vec2 { return geom.Vec2{X: p.uniform(), Y: p.uniform()} }

// litShare returns the lit fraction of the visible points that need light. It is one if
// there are none, and has no meaning once lampReaches is set.
func (p *prober) litShare() float64 {
	film := image.Pt(p.world.Film.Width, p.world.Film.Height)
	lens := camera.New(&p.world.Camera, film, image.Rectangle{Max: film})
	var points, lit int
	for i := 0; i < probeGrid*probeGrid && !p.lampReaches; i++ {
		x, y := (float32(i%probeGrid)+0.5)/probeGrid, (float32(i/probeGrid)+0.5)/probeGrid
		origin, dir, _ := lens.Ray(geom.Vec2{X: x * float32(film.X), Y: y * float32(film.Y)}, geom.Vec2{})
		var s geom.Surface
		if hit := p.intersector.IntersectFromCamera(&s, origin, dir, geom.Far); p.needsLight(hit, &s, origin, dir) {
			if points++; p.isLit(&s, dir) {
				lit++
			}
		}
	}
	if points == 0 {
		return 1
	}
	return float64(lit) / float64(points)
}

// needsLight reports whether a ray has found a part of the model that shows only if it is lit.
func (p *prober) needsLight(hit world.Hit, s *geom.Surface, origin, dir geom.Vec) bool {
	if hit.Primitive == nil {
		return false
	}
	if m := hit.Primitive.Material; m == nil || m == p.ground || m.IsBlack() {
		return false
	}
	var ray light.Ray
	glows := hit.Light != nil && p.world.Lights.Le(&ray, hit.Light, s, origin, dir, spectrum.Sample(p.uniform()))
	return !glows || ray.Radiance.Mean() < minRadiance
}

// isLit reports whether a white surface at the end of a ray would reach minRadiance.
func (p *prober) isLit(visible *geom.Surface, view geom.Vec) bool {
	const enough = minRadiance * probePaths
	var sum, ofLamps float32
	for range probePaths {
		s, dir, throughput := *visible, view, float32(1)
		for range probeVertices {
			normal := s.Ng.Facing(dir.Neg())
			estimate, isLamp := p.direct(&s, normal)
			if isLamp {
				ofLamps += throughput * estimate
			}
			if sum += throughput * estimate; sum >= enough {
				p.lampReaches = ofLamps >= enough
				return true
			}
			frame := geom.NewFrame(normal)
			dir, throughput = frame.World(geom.SampleCosine(p.uniform(), p.uniform())), throughput*probeAlbedo
			if p.intersector.Intersect(&s, s.RayOrigin(dir), dir, geom.Far).Primitive == nil {
				break
			}
		}
	}
	return false
}

// direct returns an estimate of the irradiance over π on one side of a surface, from one light
// sample, and whether that is of a light with no surface.
func (p *prober) direct(s *geom.Surface, normal geom.Vec) (estimate float32, isLamp bool) {
	var ray light.Ray
	w := spectrum.Sample(p.uniform())
	if !p.world.Lights.SampleLi(&ray, s.P, w, &light.Uniforms{Choice: p.uniform(), Position: p.uniform2()}) {
		return 0, false
	}
	toLight := ray.Dir.Neg()
	estimate = ray.Radiance.Mean() * normal.Dot(toLight) / (geom.Pi * ray.DirectPDF)
	if !(estimate > 0) || p.isShadowed(s.RayOrigin(toLight), toLight, 0.999*ray.Distance, w) {
		return 0, false
	}
	return estimate, !ray.Light.HasSurface()
}

// isShadowed lets light go straight through glass and cut-outs, as it must to leave a bulb.
func (p *prober) isShadowed(origin, dir geom.Vec, far float32, w spectrum.Wavelengths) bool {
	for range maxCrossings {
		var s geom.Surface
		hit := p.intersector.Intersect(&s, origin, dir, far)
		if hit.Primitive == nil {
			return false
		}
		if !p.transmits(hit.Primitive, &s, dir, w) {
			return true
		}
		origin, far = s.RayOrigin(dir), far-hit.Distance
	}
	return true
}

// transmits reports whether one sample of a surface's scattering goes through it.
func (p *prober) transmits(primitive *world.Primitive, s *geom.Surface, dir geom.Vec, w spectrum.Wavelengths) bool {
	if primitive.Material == nil || primitive.Alpha != nil && primitive.Alpha.Eval(s) <= p.uniform() {
		return true
	}
	var (
		scattering bsdf.BSDF
		sample     bsdf.Scatter
		weight     spectrum.Sampled
	)
	primitive.Material.Shade(&scattering, s, dir.Neg(), w, bsdf.Radiance, p.uniform())
	return scattering.Sample(&sample, &weight, p.uniform(), p.uniform(), p.uniform()) && s.Ng.Dot(sample.Wi)*s.Ng.Dot(dir) > 0
}
