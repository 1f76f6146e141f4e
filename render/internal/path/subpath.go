package path

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/internal/optics/medium"
	"github.com/metrolight/metrolight/render/internal/emission"
	"github.com/metrolight/metrolight/render/internal/guiding"
)

// subpath is a random walk from the camera or from a light. It grows by turns:
// traceSegment takes its last segment to a vertex, and sampleScattering starts another from there.
type subpath struct {
	side     Side
	vertices []*vertex // the first is the end on the camera or light, and little of it is used
	last     int
	roulette float32 // it ends when its survival falls to this
	segment  segment

	anchor int // the vertex that must stay where it is, or zero

	// On the side of the light: the first segment, and its numbers.
	emitted light.Ray
	start   emission.Point

	cache vertexCache
}

// segment is the ray that leaves a subpath's last vertex. What it carries is
// already in the next vertex.
type segment struct {
	origin, dir geom.Vec
	medium      *medium.Medium

	pdf, reverse float32 // of dir, and of the way back from the vertex that it leaves
	lightSamples float32 // the count of the strategy that samples a light from the vertex that it leaves

	// The next vertex's dVCM, dVC and dVM, but for what depends on where it is. On the camera's
	// side, dVM is merging at the vertex that it leaves, which is no strategy if it ends on a light.
	dVCM, dVC, dVM float64

	// Set by traceSegment.
	transmittance float32 // the chance of getting as far as it did, in the mean over lanes
	light         *light.Light
	choice        float32 // for a mix
}

func (p *subpath) tip() *vertex { return p.vertices[p.last] }

// begin makes a subpath one vertex long, and returns the one to come.
func (t *Tracer) begin(p *subpath) *vertex {
	t.Work += subpathWork
	p.last, p.roulette = 0, -1
	if t.chain == nil {
		p.roulette = p.vertices[0].uniforms[laneRoulette]
	}
	next := p.vertices[1]
	next.survival, next.rouletteScale, next.dispersed, next.specularOnly = 1, 1, false, true
	next.guidedPDF, next.sharpOnly, p.segment.dVM = 1, true, 0
	if next.rank, next.sharpness = 1, unshared; t.Plan.Spread > 0 {
		next.sharpness = 0
	}
	if t.world.Chromatic {
		next.lanePDFs.Fill(1)
	}
	return next
}

// beginCamera starts the camera subpath through t.position.
func (t *Tracer) beginCamera() {
	p, s := &t.fromCamera, &t.fromCamera.segment
	var weight float32
	next := t.begin(p)
	s.origin, s.dir, s.pdf, weight = t.camera.WeightedRay(t.position, t.lens)
	next.throughput.Fill(weight)
	next.rouletteScale = 1 / (weight + 1e-30)
	s.medium, s.lightSamples = t.world.CameraMedium, t.lightToCameraRate()
	s.dVCM, s.dVC = misPower(t.Plan.LightSubpaths*(1-t.Plan.Discount)/s.pdf), 0
	p.vertices[0].P = s.origin
}

// beginLight starts the light subpath, and reports whether it carries anything.
func (t *Tracer) beginLight() bool {
	p, s, ray := &t.fromLight, &t.fromLight.segment, &t.fromLight.emitted
	end := p.vertices[0]
	t.assignSamples(end, FromLight, 0)
	if t.chain == nil {
		t.Plan.EmissionGuide.Warp(emissionLanes(&end.uniforms))
	}
	next := t.begin(p)
	numbers := t.lightUniforms(end)
	numbers.Direction = t.get2D(end, laneDirection)
	if !t.lights.SampleLe(ray, t.wavelengths, &numbers) {
		return false
	}
	next.throughput.Scale(&ray.Radiance, 1/ray.EmissionPDF)
	brightest := next.throughput.Max()
	p.start = EmissionPoint(&numbers)
	next.guidedPDF, next.rouletteScale = t.Plan.EmissionGuide.PDF(&p.start), 1/brightest

	end.P = ray.From.P
	s.origin, s.dir, s.medium, s.dVC = ray.From.RayOrigin(ray.Dir), ray.Dir, ray.Medium(), 0
	if ray.Light.IsVisible() {
		s.dVC = misPower(1 / ray.EmissionPDF)
	}
	return brightest > 0
}

func (t *Tracer) lightUniforms(v *vertex) light.Uniforms {
	numbers := light.Uniforms{Position: t.get2D(v, laneLight)}
	if t.lights.Len() > 1 {
		numbers.Choice = t.get1D(v, laneChoice)
	}
	return numbers
}

// traceSegment adds the vertex at the end of the segment, and reports false if the
// segment leaves the scene instead.
func (t *Tracer) traceSegment(p *subpath) bool {
	t.Work += segmentWork
	s, from, v := &p.segment, p.tip(), p.vertices[p.last+1]
	p.last++
	v.incoming, v.inVacuum = s.dir, s.medium == nil
	if s.medium == nil && !t.world.PassThrough {
		hit := t.intersector.Intersect(&v.Surface, s.origin, s.dir, geom.Far)
		v.primitive, v.medium, s.light, s.transmittance, s.choice = hit.Primitive, nil, hit.Light, 1, unsampled
		if hit.Primitive == nil {
			return false
		}
	} else if !t.traceThroughMedia(s, from, v) {
		return false
	}
	if v.primitive != nil {
		v.measure = surfaceMeasure(&v.Surface)
	}
	return true
}

// shade prepares the last vertex for scattering, and reports whether it scatters at all.
func (t *Tracer) shade(p *subpath) bool {
	s, from, v := &p.segment, p.vertices[p.last-1], p.tip()
	if p.last == 1 && p.side == FromLight && p.emitted.Fades() && !p.fade() {
		return false
	}
	v.connectable, v.guide = true, guiding.Region{}
	if v.primitive != nil {
		material := v.primitive.Material
		if material.IsBlack() {
			return false
		}
		if material.NeedsChoice() && s.choice == unsampled {
			s.choice = t.get1D(from, laneMaterial)
		}
		material.Shade(&v.bsdf, &v.Surface, s.dir.Neg(), t.wavelengths, [2]bsdf.Mode{bsdf.Radiance, bsdf.Importance}[p.side&1], s.choice)
		v.connectable, v.dispersed = !v.bsdf.IsSpecular(), v.dispersed || v.bsdf.IsDispersive()
		if t.Plan.DirectionGuide != nil && p.side == FromCamera && v.connectable {
			site := v.site()
			v.guide = t.Plan.DirectionGuide.At(&site)
		}
	}
	t.setPartialMIS(p)
	return v.primitive == nil || !v.bsdf.IsSubsurface() || t.walkBeneath(p)
}

// setPartialMIS gives the last vertex its numbers, and its part in the weights.
func (t *Tracer) setPartialMIS(p *subpath) {
	s, from, v := &p.segment, p.vertices[p.last-1], p.tip()
	t.assignSamples(v, p.side, p.last)

	// The density of the segment across itself, at v, is pdf / spread.
	spread := v.P.Sub(from.P).Len2()
	switch {
	case p.last > 1:
	case p.side == FromLight:
		s.dVCM, spread = misPower(t.lights.PDFLi(&p.emitted, v.P)/p.emitted.EmissionPDF), 1
	case t.camera.IsParallel():
		spread = 1
	}
	v.arrival = v.measure.factor(v.incoming)
	inverse := 1 / v.arrival
	v.dVCM, v.dVC = s.dVCM*misPower(spread*inverse/s.transmittance), s.dVC*misPower(inverse)
	if v.mergeCount, v.dVM = 0, s.dVM*misPower(inverse); p.side == FromCamera {
		v.dVC, v.dVM = v.dVC+v.dVM, 0
	}
	if p.last > 1 && (v.sharpOnly || p.side == FromLight) {
		v.mergeCount = misPower(t.Plan.Merging.countAt(v))
	}
}

// sampleScattering starts a new segment from the last vertex, and reports whether the subpath goes on.
func (t *Tracer) sampleScattering(p *subpath) bool {
	s, v, next := &p.segment, p.tip(), p.vertices[p.last+1]
	var lobe float32
	if v.primitive != nil && v.bsdf.HasLobes() {
		lobe = t.get1D(v, laneLobe)
	}
	next.afterDiffuse = v.primitive != nil && v.bsdf.SamplesDiffuse(lobe)
	guided := next.afterDiffuse && !v.guide.IsUniform()
	if guided && t.chain == nil {
		v.guideDirection(&v.uniforms)
	}
	u := t.get2D(v, laneDirection)
	if next.guidedPDF = v.guidedPDF; guided {
		next.guidedPDF *= v.guide.PDF(u)
	}

	var scatter bsdf.Scatter
	if v.primitive != nil {
		if !v.bsdf.Sample(&scatter, &next.throughput, lobe, u.X, u.Y) {
			return false
		}
		next.throughput.Mul(&next.throughput, &v.throughput)
	} else {
		scatter.Wi = v.medium.Phase.Sample(v.incoming, u.X, u.Y)
		scatter.PDF = v.medium.Phase.Eval(v.incoming.Dot(scatter.Wi))
		scatter.Reverse, scatter.Eta, next.throughput = scatter.PDF, 1, v.throughput
	}
	next.dispersed, next.rouletteScale, next.specularOnly = v.dispersed, v.rouletteScale, v.specularOnly && scatter.Specular
	next.sharpOnly = v.sharpOnly && (scatter.Specular || scatter.PDF > sharpDensity)
	if p.side == FromCamera {
		next.rouletteScale *= scatter.Eta * scatter.Eta // radiance is squeezed by refraction, and none is lost
		next.follow(v, &scatter)
	}
	if t.world.Chromatic {
		next.lanePDFs = v.lanePDFs
	}
	if !t.russianRoulette(p, next) {
		return false
	}

	s.origin, s.dir, s.medium, s.pdf = v.RayOrigin(scatter.Wi), scatter.Wi, v.mediumTowards(scatter.Wi), scatter.PDF
	s.reverse = scatter.Reverse
	inverse := 1 / scatter.PDF
	if scatter.Specular {
		// No strategy can stop on either side of a specular bounce.
		ratio := misPower(v.measure.factor(s.dir) * scatter.Reverse * inverse)
		s.lightSamples, s.dVCM, s.dVC, s.dVM = 0, 0, ratio*v.dVC, ratio*v.dVM
	} else {
		s.lightSamples = t.Plan.lightSampleCount(v.rank)
		s.dVCM, s.dVC = misPower(t.Plan.connectionsAt(p.side, p.last)*inverse), v.otherStrategies(s.dir, inverse, scatter.Reverse)
		s.dVM = v.merges(s.dir, inverse, scatter.Reverse)
	}
	return true
}

// russianRoulette plays Russian roulette for the segment to next. One number decides
// for the whole subpath, so that its length is stratified.
func (t *Tracer) russianRoulette(p *subpath, next *vertex) bool {
	carried := next.throughput.Max()
	if next.dispersed {
		carried = next.throughput[t.wavelengths.Hero%spectrum.Lanes]
	} else if t.world.Chromatic {
		carried /= next.lanePDFs.Mean()
	}
	next.survival = p.tip().survival
	if worth := carried * next.rouletteScale * t.Plan.Survival[p.side&1][SegmentClass(p.last)]; worth < next.survival {
		next.survival = worth
	}
	return carried > 0 && p.roulette < next.survival
}
