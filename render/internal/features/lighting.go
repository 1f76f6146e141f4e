package features

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/camera"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/internal/optics/world"
)

// sampleLight returns the radiance that comes from a point on a light. It leaves to sampleGloss
// that strategy's share, by the balance heuristic.
func (t *tracer) sampleLight(p *world.Primitive) spectrum.RGB {
	u, ray := &t.u[0], &t.lightRay
	t.rays++
	numbers := light.Uniforms{Position: geom.Vec2{X: u[laneLight], Y: u[laneLight+1]}, Choice: u[laneChoice]}
	if !t.World.Lights.SampleLi(ray, t.surface.P, t.palette.Wavelengths, &numbers) {
		return spectrum.RGB{}
	}
	var value spectrum.Sampled
	dir := ray.Dir.Neg()
	pdf, _ := t.bsdf.Eval(&value, dir)
	if pdf == 0 || t.isShadowed(p, dir, 0.999*ray.Distance) {
		return spectrum.RGB{}
	}
	if !ray.Light.IsVisible() || t.bsdf.SamplesDiffuse(0) {
		pdf = 0
	}
	value.Mul(&value, &ray.Radiance)
	value.Mul(&value, &t.throughput)
	return t.colour(&value).Scale(t.share / (ray.DirectPDF + pdf))
}

func (t *tracer) isShadowed(p *world.Primitive, dir geom.Vec, far float32) bool {
	s := &t.surface
	blocker := t.intersector.AnyHit(s.RayOrigin(dir), dir, far)
	if blocker == p && p.MayGraze(s, t.dir, dir) {
		if origin, cleared := t.intersector.ClearFacets(p, s, t.dir, dir, far); cleared {
			return t.intersector.Occluded(origin, dir, far-origin.Sub(s.P).Len())
		}
	}
	return blocker != nil
}

// sampleGloss returns the radiance of the lights that a sample of a glossy lobe runs into. It uses up
// the way. If a smooth coat's reflection is followed as a way of its own, that is left out.
func (t *tracer) sampleGloss(p *world.Primitive, coatIsFollowed bool) spectrum.RGB {
	var scatter bsdf.Scatter
	var weight spectrum.Sampled
	u := &t.u[0]
	if t.bsdf.SamplesDiffuse(u[laneLobe]) || !t.bsdf.Sample(&scatter, &weight, u[laneLobe], u[laneBounce], u[laneBounce+1]) ||
		scatter.Specular && coatIsFollowed {
		return spectrum.RGB{}
	}
	t.throughput.Mul(&t.throughput, &weight)
	t.turn(&t.way, p, scatter.Wi)
	t.advance(scattered)
	radiance := t.takeEmission()
	if radiance.Max() > 0 && !scatter.Specular {
		radiance = radiance.Scale(scatter.PDF / (scatter.PDF + t.lightRay.DirectPDF))
	}
	return radiance
}

// occlusionReach is how many pixels away a surface still counts as occluding. The
// denoiser finds any shading that is wider than that in the picture itself.
const occlusionReach = 10

// sampleOcclusion returns one if a diffuse bounce from the surface meets another one nearby, and otherwise zero.
func (t *tracer) sampleOcclusion() float32 {
	reach := occlusionReach * t.pixel
	if !t.camera.IsParallel() {
		reach *= t.seen.Depth
	}
	frame := geom.NewFrame(t.bsdf.Normal())
	dir := frame.World(geom.SampleCosine(t.u[0][laneBounce], t.u[0][laneBounce+1]))
	if t.intersector.Occluded(t.surface.RayOrigin(dir), dir, reach) {
		return 1
	}
	return 0
}

// pixelWidth returns how far apart the rays of two pixels in the middle of the
// film are, at a distance of one. It is zero if lenses block either.
func pixelWidth(c *camera.Camera) float32 {
	width, height := c.Size()
	origin, dir, _, weight := c.WeightedRay(geom.Vec2{X: width / 2, Y: height / 2}, geom.Vec2{})
	nextOrigin, nextDir, _, nextWeight := c.WeightedRay(geom.Vec2{X: width / 2, Y: height/2 + 1}, geom.Vec2{})
	switch {
	case !(weight > 0 && nextWeight > 0):
		return 0
	case c.IsParallel():
		return origin.Sub(nextOrigin).Len()
	}
	return dir.Sub(nextDir).Len()
}
