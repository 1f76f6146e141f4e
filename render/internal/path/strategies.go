package path

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/camera"
	"github.com/metrolight/metrolight/internal/optics/light"
)

// Each kind of strategy has a method here. It describes its path in t.link, and
// leaves the rest to deliver or connect.

// meet is S = 0: the camera subpath has run into a light.
func (t *Tracer) meet(l *light.Light) {
	p, ray, k := &t.fromCamera, &t.lightRay, &t.link
	s, v := &p.segment, p.tip()
	if !t.world.Lights.Meet(ray, l, &v.Surface, p.vertices[p.last-1].P, s.dir, t.wavelengths) {
		return
	}
	aimRate := s.aimRate
	if p.last == 1 && !l.HasSurface() {
		aimRate = 0 // a glance is only ever at a lamp
	}
	k.begin(Strategy{0, p.last + 1}, t.position, 1)
	k.include(t, v)
	k.Seen = v.mirrored
	k.value.Mul(&v.throughput, &ray.Radiance)
	k.rivals = heuristic(aimRate*ray.Direct/(s.pdf*s.clearness)) + heuristic(ray.Emitted)*s.far
	t.deliver(t.weigh(1))
}

// aim is S = 1: the tip of the camera subpath is joined to a point chosen on a light.
func (t *Tracer) aim() {
	t.Work += connectionWork
	p, ray, k := &t.fromCamera, &t.lightRay, &t.link
	v := p.tip()
	numbers := t.lightNumbers(v)
	if !t.world.Lights.Illuminate(ray, v.P, t.wavelengths, &numbers) {
		return
	}
	dir := ray.Dir.Neg()
	pdf, reverse := v.eval(&k.value, dir)
	if pdf == 0 {
		return
	}
	inverse := 1 / ray.Direct
	k.begin(Strategy{1, p.last + 1}, t.position, 1)
	k.include(t, v)
	k.turn(pdf)
	k.value.Mul(&k.value, &v.throughput)
	k.value.MulScale(&k.value, &ray.Radiance, inverse)
	if k.rivals = v.rivals(ray.Emitted*inverse, reverse); ray.Light.IsVisible() {
		k.rivals += heuristic(pdf * inverse)
	}
	if !t.worthTesting() {
		return
	}
	if ray.Light.IsInfinite() {
		t.connect(&shadowRay{v.Leave(dir), dir, geom.Far, v.mediumTowards(dir)})
	} else {
		t.connectPoints(v.Leave(dir), ray.From.Leave(ray.Dir), v.mediumTowards(dir))
	}
}

// join is S, T > 1: the i-th vertex of the camera subpath is joined to the tip of the light subpath.
func (t *Tracer) join(i int) {
	t.Work += connectionWork
	x, y, k := t.fromCamera.vertices[i], t.fromLight.tip(), &t.link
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
	k.begin(Strategy{t.fromLight.last + 1, i + 1}, t.position, t.Plan.Joins)
	k.include(t, x)
	k.include(t, y)
	k.turn(pdfX)
	k.turn(pdfY)
	k.value.Mul(&k.value, &x.throughput)
	f.Mul(&f, &y.throughput)
	k.value.MulScale(&k.value, &f, falloff)
	k.rivals = y.rivals(pdfX*falloff, reverseY) + x.rivals(pdfY*falloff, reverseX)
	if t.worthTesting() {
		t.connectPoints(x.Leave(dir), y.Leave(dir.Neg()), x.mediumTowards(dir))
	}
}

// expose is T = 1: the tip of the light subpath is joined to the camera.
func (t *Tracer) expose() {
	t.Work += connectionWork
	v, k := t.fromLight.tip(), &t.link
	var sight camera.Sight
	if !t.camera.See(&sight, v.P, t.lens) {
		return
	}
	dir := sight.Origin.Sub(v.P).Unit()
	pdf, reverse := v.eval(&k.value, dir)
	if pdf == 0 {
		return
	}
	k.begin(Strategy{t.fromLight.last + 1, 1}, sight.Position, t.Plan.Lights)
	k.include(t, v)
	k.value.MulScale(&k.value, &v.throughput, sight.Density)
	k.turn(pdf)
	k.rivals = v.rivals(sight.Density, reverse)
	if t.worthTesting() {
		t.connectPoints(sight.Origin, v.Leave(dir), t.world.CameraMedium)
	}
}

// glance is S = T = 1: a point chosen on a lamp is joined to the camera.
func (t *Tracer) glance() {
	t.Work += connectionWork
	ray, k, end := &t.lightRay, &t.link, t.fromCamera.vertices[1]
	t.deal(end, FromCamera, 1)
	numbers, eye := t.lightNumbers(end), t.camera.Eye(t.lens)
	var sight camera.Sight
	if !t.world.Lights.Illuminate(ray, eye, t.wavelengths, &numbers) || !ray.Light.HasSurface() || !ray.Light.IsVisible() ||
		!t.camera.See(&sight, ray.From.P, t.lens) {
		return
	}
	ratio := sight.Density * ray.Distance * ray.Distance / ray.Direct
	k.begin(Strategy{1, 1}, sight.Position, t.glanceWeight())
	k.Rate = t.Plan.Glances
	k.value.Scale(&ray.Radiance, ratio)
	k.rivals = heuristic(ratio)
	if t.worthTesting() {
		t.connectPoints(eye, ray.From.Leave(ray.Dir), t.world.CameraMedium)
	}
}

// glanceWeight returns how often glance counts as being tried, in the weights:
// once for a whole film of samples. So it takes over only the lamps that are
// smaller than a pixel, and leaves larger ones to the camera, whose samples are
// stratified. It is zero if glance is never tried, or there is no eye to aim at.
func (t *Tracer) glanceWeight() float32 {
	if t.Plan.Glances == 0 || t.camera.IsParallel() {
		return 0
	}
	return float32(1 / (t.width * t.height))
}
