package path

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/camera"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/render/internal/reuse"
)

// Each kind of strategy has a method here, but for S = 1, which is in lightsample.go. It describes
// its path in t.connection, and leaves the rest to addContribution or traceShadowRay.

// splits returns how many camera subpaths a sample has here. Only one of them is connected to its light subpaths.
func (t *Tracer) splits() float32 { return float32(t.Plan.Splitting.At(t.position)) }

// hitLight is S = 0: the camera subpath has run into a light.
func (t *Tracer) hitLight(l *light.Light) {
	p, v := &t.fromCamera, t.fromCamera.tip()
	if t.lights.Le(&t.lightRay, l, &v.Surface, p.vertices[p.last-1].P, p.segment.dir, t.wavelengths) {
		t.connection.value.Mul(&v.throughput, &t.lightRay.Radiance)
		t.addHit(&v.lanePDFs, p.segment.transmittance)
	}
}

// addHit adds the light of t.lightRay, whose value is in the connection. It takes the
// camera subpath's lanePDFs at the light, and the last segment's transmittance as far as there.
func (t *Tracer) addHit(lanePDFs *spectrum.Sampled, transmittance float32) {
	p, ray, k := &t.fromCamera, &t.lightRay, &t.connection
	s, v, l := &p.segment, p.tip(), ray.Light
	lightSamples := s.lightSamples
	if p.last == 1 && !l.HasSurface() {
		lightSamples = 0 // only area lights are connected to the camera
	}
	k.begin(Strategy{0, p.last + 1}, t.position, 1)
	k.Rate = t.splits()
	if k.include(t, v); k.hasLanePDFs {
		k.lanePDFs = *lanePDFs
	}
	k.Emitter = v.specularOnly
	k.end.density, k.end.others = ray.EmissionPDF, misPower(lightSamples*ray.DirectPDF/(s.pdf*transmittance))
	k.end.dir, k.otherStrategies = s.dir, k.end.others+misPower(ray.EmissionPDF)*s.dVC
	if v.rank > 2 && v.rank-2 <= MaxSharedDepth || v.rank == 2 && v.inVacuum && l.IsOpenSky() {
		k.Reuse = reuse.Worth(v.sharpness)
	}
	t.addContribution(t.applyMIS(1))
}

// maxConnections is about the most that a sample's two subpaths make for the paths of one depth. The many strategies
// of a longer path are much alike, and to try them all would take time and memory as the square of the depth.
const maxConnections = 16

// connectionStride returns how many connections of some depth there are for each that is tried.
func connectionStride(depth int) int { return (depth + maxConnections - 2) / maxConnections }

// connectSubpaths is S, T > 1: the i-th vertex of the camera subpath is connected to the tip of the light subpath.
func (t *Tracer) connectSubpaths(i int) {
	t.Work += connectionWork
	x, y, k := t.fromCamera.vertices[i], t.fromLight.tip(), &t.connection
	span := y.P.Sub(x.P)
	falloff := 1 / span.Len2()
	if !(falloff < geom.Far) {
		return
	}
	dir := span.Scale(geom.Sqrt(falloff))
	pdfX, reverseX := x.eval(&k.value, dir)
	if pdfX == 0 {
		return
	}
	var f spectrum.Sampled
	pdfY, reverseY := y.eval(&f, dir.Neg())
	if pdfY == 0 {
		return
	}
	k.begin(Strategy{t.fromLight.last + 1, i + 1}, t.position, t.Plan.Connections)
	k.Rate /= float32(connectionStride(k.Strategy.Depth()))
	k.include(t, x)
	k.include(t, y)
	k.value.Mul(&k.value, &x.throughput)
	f.Mul(&f, &y.throughput)
	k.value.MulScale(&k.value, &f, falloff)
	k.sampleCount = t.Plan.connectionsAt(FromCamera, i)
	k.endAt(x, cameraEnd{dir, pdfX, reverseX, pdfY * falloff, y.otherStrategies(dir, pdfX*falloff, reverseY), y.merges(dir, pdfX*falloff, reverseY)})
	if x.sharpOnly {
		if k.otherStrategies += x.merges(dir, pdfY*falloff, 0); pdfX > sharpDensity {
			k.otherStrategies += k.end.merges
		}
	}
	if t.shadowRoulette() {
		t.traceShadowSegment(x.RayOrigin(dir), y.RayOrigin(dir.Neg()), x.mediumTowards(dir))
	}
}

// connectToCamera is T = 1: the tip of the light subpath is connected to the camera.
func (t *Tracer) connectToCamera() {
	t.Work += connectionWork
	v, k := t.fromLight.tip(), &t.connection
	var sight camera.Projection
	if !t.camera.Project(&sight, v.P, t.lens) {
		return
	}
	dir := sight.Origin.Sub(v.P).Unit()
	pdf, reverse := v.eval(&k.value, dir)
	if pdf == 0 {
		return
	}
	k.begin(Strategy{t.fromLight.last + 1, 1}, sight.Position, t.Plan.LightSubpaths)
	k.include(t, v)
	k.value.MulScale(&k.value, &v.throughput, sight.PDF*sight.Weight)
	weight, dVCM := 1-t.Plan.Discount, v.dVCM
	if k.sampleCount *= weight; t.fromLight.last > 1 { // dVCM is for a connection to the camera's first vertex
		dVCM *= misPower(weight)
	} else {
		dVCM *= misPower(t.Plan.lightSampleCount(1))
	}
	k.otherStrategies = misPower(sight.PDF*v.measure.factor(dir)) * (dVCM + misPower(reverse)*v.dVC + v.earlierMerges(reverse))
	if t.shadowRoulette() {
		t.traceShadowSegment(sight.Origin, v.RayOrigin(dir), t.world.CameraMedium)
	}
}

// connectLightToCamera is S = T = 1: a point chosen on a lamp is connected to the camera.
func (t *Tracer) connectLightToCamera() {
	t.Work += connectionWork
	ray, k, end := &t.lightRay, &t.connection, t.fromCamera.vertices[1]
	t.assignSamples(end, FromCamera, 1)
	t.sampling = lightSampling{}
	numbers, eye := t.lightUniforms(end), t.camera.Eye(t.lens)
	var sight camera.Projection
	if !t.lights.SampleLi(ray, eye, t.wavelengths, &numbers) || !ray.Light.HasSurface() || !ray.Light.IsVisible() ||
		!t.camera.Project(&sight, ray.From.P, t.lens) {
		return
	}
	ratio := sight.PDF * ray.Distance * ray.Distance / ray.DirectPDF
	k.begin(Strategy{1, 1}, sight.Position, t.lightToCameraRate())
	k.Rate = t.Plan.LightToCamera
	k.value.Scale(&ray.Radiance, ratio)
	k.otherStrategies = misPower(ratio)
	if t.shadowRoulette() {
		t.traceShadowSegment(eye, ray.From.RayOrigin(ray.Dir), t.world.CameraMedium)
	}
}

// lightToCameraRate returns how often connectLightToCamera counts as being tried, in the weights:
// once for a whole film of samples. So it takes over only the lamps that are
// smaller than a pixel, and leaves larger ones to the camera, whose samples are
// stratified. It is zero if it is never tried, or there is no eye to aim at.
func (t *Tracer) lightToCameraRate() float32 {
	if t.Plan.LightToCamera == 0 || !t.camera.HasEye() {
		return 0
	}
	return float32(1 / (t.width * t.height))
}
