package path

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/render/internal/guiding"
	"github.com/metrolight/metrolight/render/internal/reuse"
)

// A light sample costs far less than the path that leads to it, so the first vertices may take several.
// The count is part of a contribution's Rate. At rank one it is also the strategy's sample count in MIS.
// At rank two it is not, for a light subpath cannot tell in passing which of its vertices will have that rank.

// SplitRanks is how many ranks of camera vertices may take several light samples, and MaxLightSamples is the most that one takes.
const SplitRanks, MaxLightSamples = 2, 8

// LightSamplesAt returns how many light samples a camera vertex of some rank takes.
func (p *Plan) LightSamplesAt(rank int32) int {
	if uint32(rank-1) >= SplitRanks {
		return 1
	}
	return max(p.LightSamples[rank-1], 1)
}

// lightSampleCount returns what they count as in MIS.
func (p *Plan) lightSampleCount(rank int32) float32 {
	if rank == 1 {
		return float32(p.LightSamplesAt(1))
	}
	return 1
}

// lightSampling is how the vertex in hand samples lights. The zero value takes one sample, unguided.
type lightSampling struct {
	count     int
	region    int
	selection *guiding.Selection
}

// beginLightSampling sets t.sampling for the tip of the camera subpath.
func (t *Tracer) beginLightSampling() {
	v, s := t.fromCamera.tip(), &t.sampling
	if *s = (lightSampling{count: t.Plan.LightSamplesAt(v.rank)}); t.Plan.LightGuide != nil {
		site := v.site()
		s.region, s.selection = t.Plan.LightGuide.At(&site)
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
	block[laneChoice] = s.selection.Warp(block[laneChoice])
}

// sampleLights takes all the light samples of the tip of the camera subpath.
func (t *Tracer) sampleLights() {
	p, before := &t.fromCamera, t.Work
	v := p.tip()
	t.beginLightSampling()
	for i := range uint64(t.sampling.count) {
		t.sampling.draw(&v.uniforms, t.points[FromCamera], p.last, i)
		t.connection.Subpath = i
		t.sampleLight()
	}
	if v.rank <= SplitRanks {
		t.Effort.LightSamples[v.rank-1] += t.Work - before
	}
}

// sampleLight is S = 1: the tip of the camera subpath is connected to a point chosen on a light.
func (t *Tracer) sampleLight() {
	t.Work += connectionWork
	p, ray, k, s := &t.fromCamera, &t.lightRay, &t.connection, &t.sampling
	v := p.tip()
	numbers := t.lightUniforms(v)
	if !t.lights.SampleLi(ray, v.P, t.wavelengths, &numbers) {
		return
	}
	dir := ray.Dir.Neg()
	pdf, reverse := v.eval(&k.value, dir)
	if pdf == 0 {
		return
	}
	inverse := 1 / ray.DirectPDF
	k.begin(Strategy{1, p.last + 1}, t.position, t.Plan.lightSampleCount(v.rank))
	k.Rank, k.Choice = v.rank, guiding.ChoiceOf(s.region, numbers.Choice)
	k.lightRate = float32(s.count) * s.selection.PDF(numbers.Choice)
	k.Rate = t.splits() * k.lightRate
	k.include(t, v)
	k.value.Mul(&k.value, &v.throughput)
	k.value.MulScale(&k.value, &ray.Radiance, inverse)
	end := cameraEnd{dir: dir, pdf: pdf, reverse: reverse, density: ray.EmissionPDF * inverse}
	if ray.Light.IsVisible() {
		end.others = misPower(pdf * inverse)
	}
	if k.endAt(v, end); v.rank == 1 && ray.Light.IsOpenSky() {
		k.Reuse = reuse.Worth(v.sharpnessWith(pdf))
	}
	if !t.shadowRoulette() {
		return
	}
	if ray.Light.IsInfinite() {
		t.traceShadowRay(&shadowRay{v.RayOrigin(dir), dir, geom.Far, v.mediumTowards(dir)})
	} else {
		t.traceShadowSegment(v.RayOrigin(dir), ray.From.RayOrigin(ray.Dir), v.mediumTowards(dir))
	}
}
