package path

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/internal/optics/camera"
)

// lightSampling is how the vertex in hand samples lights. The zero value takes one sample, unguided.
type lightSampling struct {
	count     int
	region    uint16
	selection Selection
}

// beginLightSampling sets c.sampling for the tip of the camera subpath.
func (c *connector) beginLightSampling() {
	v, s := c.fromCamera.Tip(), &c.sampling
	if *s = (lightSampling{count: c.Plan.LightSamplesAt(v.Rank)}); c.Plan.LightGuide != nil {
		s.region, s.selection = c.Plan.LightGuide.At(v.site())
	}
}

// draw puts the numbers of the i-th light sample of a point's k-th vertex in that vertex's block.
// All the light samples of a pixel are stratified together.
func (s *lightSampling) draw(block *sobol.Block, point sobol.Point, k int, i uint64) {
	if n := uint64(s.count); n > 1 {
		var split sobol.Block
		point.Split(n, i%n).Block(&split, k)
		block[laneLight], block[laneLight+1], block[laneChoice] = split[0], split[1], split[2]
	}
	if s.selection != nil {
		block[laneChoice] = s.selection.Warp(block[laneChoice])
	}
}

// rate returns how often the vertex tries the light that a number chooses, for each time that one uniform sample would.
func (s *lightSampling) rate(choice float32) float32 {
	if s.selection == nil {
		return float32(s.count)
	}
	return float32(s.count) * s.selection.PDF(choice)
}

// sampleLight is S = 1: the tip of the camera subpath is connected to a point chosen on a light.
func (c *connector) sampleLight() {
	c.Work += connectionWork
	v := c.fromCamera.Tip()
	if u := c.lightUniforms(v); c.lights.SampleLi(&c.connection.Light, v.P, c.wavelengths, &u) {
		c.connectToLight(u.Choice)
	}
}

// connectToLight connects the tip of the camera subpath to the connection's Light, which a number has chosen.
func (c *connector) connectToLight(choice float32) {
	p, k := &c.fromCamera, &c.connection
	v, ray := p.Tip(), &k.Light
	dir := ray.Dir.Neg()
	pdf, reverse := v.eval(&k.Value, dir)
	if pdf == 0 {
		return
	}
	rate := c.sampling.rate(choice)
	k.begin(Strategy{1, p.Last + 1}, c.position, c.splits*rate)
	k.Rank, k.Choice, k.Region, k.lightRate = v.Rank, choice, c.sampling.region, rate
	k.include(v, c.world.Chromatic)
	k.Value.Mul(&k.Value, &v.Throughput)
	k.Value.MulScale(&k.Value, &ray.Radiance, 1/ray.DirectPDF)
	k.mis.forLightSample(c.Plan, v, ray, pdf, reverse)
	if k.leaveTail(v, pdf); v.Rank == 1 && ray.Light.IsOpenSky() {
		k.Reuse = TailWorth(v.sharpnessWith(pdf))
	}
	if c.world.Smoothed {
		k.noteGrazing(v)
	}
	if !c.shadowRoulette() {
		return
	}
	if ray.Light.IsInfinite() {
		c.traceShadowRay(&shadowRay{v.RayOrigin(dir), dir, geom.Far, v.MediumTowards(dir), false})
	} else {
		c.traceShadowSegment(v.RayOrigin(dir), ray.From.RayOrigin(ray.Dir), v.MediumTowards(dir))
	}
}

// connectLightToCamera is S = T = 1: a point chosen on a lamp is connected to the camera.
func (c *connector) connectLightToCamera() {
	c.Work += connectionWork
	k, end := &c.connection, c.fromCamera.Vertices[1]
	c.numbers.assign(end, FromCamera, 1)
	c.sampling = lightSampling{}
	ray, u, eye := &k.Light, c.lightUniforms(end), c.camera.Eye(c.lens)
	var sight camera.Projection
	if !c.lights.SampleLi(ray, eye, c.wavelengths, &u) || !ray.Light.HasSurface() || !ray.Light.IsVisible() || ray.Light.IsHidden() ||
		!c.camera.Project(&sight, ray.From.P, c.lens) {
		return
	}
	ratio := sight.PDF * ray.Distance * ray.Distance / ray.DirectPDF
	k.begin(Strategy{1, 1}, sight.Position, c.Plan.LightToCamera)
	k.Value.Scale(&ray.Radiance, ratio)
	k.mis.forLightToCamera(c.lightToCameraCount(), ratio)
	if c.shadowRoulette() {
		c.traceFromCamera(eye, ray.From.RayOrigin(ray.Dir))
	}
}
