package path

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/internal/optics/medium"
	"github.com/metrolight/metrolight/render/internal/focus"
	"github.com/metrolight/metrolight/render/internal/guide"
)

// subpath is a random walk from the camera or from a light. It grows by turns:
// fly takes its last segment to a vertex, and bounce starts another from there.
type subpath struct {
	side     Side
	vertices []*vertex // the first is the end on the camera or light, and little of it is used
	last     int
	roulette float32 // it ends when its survival falls to this
	segment  segment

	anchor int // the vertex that must stay where it is kept, or zero

	// On the side of the light: the first segment, and its numbers.
	emitted light.Ray
	start   focus.Point

	memory memory
}

// segment is the ray that leaves a subpath's last vertex. What it carries is
// already in the next vertex.
type segment struct {
	origin, dir geom.Vec
	medium      *medium.Medium

	pdf     float32 // of dir
	aimRate float32 // how often the vertex that it leaves is aimed at a light instead

	// The next vertex's near and far, but for what depends on where it is.
	near, far float64

	// Set by fly.
	clearness float32 // the chance of getting as far as it did, in the mean over lanes
	light     *light.Light
	choice    float32 // for a mix
}

func (p *subpath) tip() *vertex { return p.vertices[p.last] }

// begin makes a subpath one vertex long, and returns the one to come.
func (t *Tracer) begin(p *subpath) *vertex {
	t.Work += subpathWork
	p.last, p.roulette = 0, -1
	if t.chain == nil {
		p.roulette = p.vertices[0].numbers[laneRoulette]
	}
	next := p.vertices[1]
	next.survival, next.gauge, next.dispersed, next.mirrored = 1, 1, false, true
	next.traits, next.favour = 0, 1
	if t.world.Chromatic {
		next.odds.Fill(1)
	}
	return next
}

// beginCamera starts the camera subpath through t.position.
func (t *Tracer) beginCamera() {
	p, s := &t.fromCamera, &t.fromCamera.segment
	t.begin(p).throughput.Fill(1)
	s.origin, s.dir, s.pdf = t.camera.Ray(t.position, t.lens)
	s.medium, s.aimRate = t.world.CameraMedium, t.glanceWeight()
	s.near, s.far = heuristic(t.Plan.Lights/s.pdf), 0
	p.vertices[0].P = s.origin
}

// beginLight starts the light subpath, and reports whether it carries anything.
func (t *Tracer) beginLight() bool {
	p, s, ray := &t.fromLight, &t.fromLight.segment, &t.fromLight.emitted
	end := p.vertices[0]
	t.deal(end, FromLight, 0)
	if t.chain == nil {
		t.Plan.Focus.Warp(focused(&end.numbers))
	}
	next := t.begin(p)
	numbers := t.lightNumbers(end)
	numbers.Direction = t.pair(end, laneDirection)
	if !t.world.Lights.Emit(ray, t.wavelengths, &numbers) {
		return false
	}
	next.throughput.Scale(&ray.Radiance, 1/ray.Emitted)
	brightest := next.throughput.Max()
	p.start = StartOf(&numbers)
	next.favour, next.gauge = t.Plan.Focus.Density(&p.start), 1/brightest

	end.P = ray.From.P
	s.origin, s.dir, s.medium, s.far = ray.From.Leave(ray.Dir), ray.Dir, ray.Medium(), 0
	if ray.Light.IsVisible() {
		s.far = heuristic(1 / ray.Emitted)
	}
	return brightest > 0
}

func (t *Tracer) lightNumbers(v *vertex) light.Numbers {
	numbers := light.Numbers{Position: t.pair(v, laneLight)}
	if t.world.Lights.Len() > 1 {
		numbers.Choice = t.number(v, laneChoice)
	}
	return numbers
}

// fly adds the vertex at the end of the segment, and reports false if the
// segment leaves the scene instead.
func (t *Tracer) fly(p *subpath) bool {
	t.Work += segmentWork
	s, from, v := &p.segment, p.tip(), p.vertices[p.last+1]
	p.last++
	v.arrival, v.bare = s.dir, s.medium == nil
	if s.medium == nil && !t.world.Porous {
		hit := t.caster.Nearest(&v.Surface, s.origin, s.dir, geom.Far)
		v.part, v.medium, s.light, s.clearness, s.choice = hit.Part, nil, hit.Light, 1, undrawn
		if hit.Part == nil {
			return false
		}
	} else if !t.wade(s, from, v) {
		return false
	}
	if v.part != nil {
		v.touch()
	}
	return true
}

// shade prepares the last vertex for scattering, and reports whether it scatters at all.
func (t *Tracer) shade(p *subpath) bool {
	s, from, v := &p.segment, p.vertices[p.last-1], p.tip()
	v.connectable, v.guide = true, guide.Region{}
	if v.part != nil {
		material := v.part.Material
		if material.IsBlack() {
			return false
		}
		if material.NeedsChoice() && s.choice == undrawn {
			s.choice = t.number(from, laneMaterial)
		}
		material.Shade(&v.bsdf, &v.Surface, s.dir.Neg(), t.wavelengths, [2]bsdf.Mode{bsdf.Radiance, bsdf.Importance}[p.side&1], s.choice)
		v.connectable, v.dispersed = !v.bsdf.IsSpecular(), v.dispersed || v.bsdf.IsDispersive()
		if t.Plan.Guide != nil && p.side == FromCamera && v.connectable {
			site := v.site()
			v.guide = t.Plan.Guide.At(&site)
		}
	}
	t.settle(p)
	return true
}

// settle gives the last vertex its numbers, and its part in the weights.
func (t *Tracer) settle(p *subpath) {
	s, from, v := &p.segment, p.vertices[p.last-1], p.tip()
	t.deal(v, p.side, p.last)

	// The density of the segment across itself, at v, is pdf / spread.
	spread := v.P.Sub(from.P).Len2()
	switch {
	case p.last > 1:
	case p.side == FromLight:
		s.near, spread = heuristic(t.world.Lights.Arrive(&p.emitted, v.P)/p.emitted.Emitted), 1
	case t.camera.IsParallel():
		spread = 1
	}
	inverse := 1 / v.presence
	v.near, v.far = s.near*heuristic(spread*inverse/s.clearness), s.far*heuristic(inverse)
}

// bounce starts a new segment from the last vertex, and reports whether the subpath goes on.
func (t *Tracer) bounce(p *subpath) bool {
	s, v, next := &p.segment, p.tip(), p.vertices[p.last+1]
	var lobe float32
	if v.part != nil && v.bsdf.HasLobes() {
		lobe = t.number(v, laneLobe)
	}
	next.diffused = v.part != nil && v.bsdf.Diffuses(lobe)
	guided := next.diffused && !v.guide.IsEven()
	if guided && t.chain == nil {
		v.steer(&v.numbers)
	}
	u := t.pair(v, laneDirection)
	if next.favour = v.favour; guided {
		next.favour *= v.guide.Density(u)
	}

	var scatter bsdf.Scatter
	if v.part != nil {
		if !v.bsdf.Sample(&scatter, &next.throughput, lobe, u.X, u.Y) {
			return false
		}
		next.throughput.Mul(&next.throughput, &v.throughput)
	} else {
		scatter.Wi = v.medium.Phase.Sample(v.arrival, u.X, u.Y)
		scatter.PDF = v.medium.Phase.Eval(v.arrival.Dot(scatter.Wi))
		scatter.Reverse, scatter.Eta, next.throughput = scatter.PDF, 1, v.throughput
	}
	next.dispersed, next.gauge, next.mirrored = v.dispersed, v.gauge, v.mirrored && scatter.Specular
	next.traits = v.traits
	switch {
	case !scatter.Specular && scatter.PDF <= glossyDensity:
	case p.side == FromCamera && p.last == 1:
		next.traits |= glossyFirst
	default:
		next.traits |= glossyLater
	}
	if p.side == FromCamera {
		next.gauge *= scatter.Eta * scatter.Eta // radiance is squeezed by refraction, and none is lost
	}
	if t.world.Chromatic {
		next.odds = v.odds
	}
	if !t.survives(p, next) {
		return false
	}

	s.origin, s.dir, s.medium, s.pdf = v.Leave(scatter.Wi), scatter.Wi, v.mediumTowards(scatter.Wi), scatter.PDF
	inverse := 1 / scatter.PDF
	if scatter.Specular {
		// No strategy can stop on either side of a specular bounce.
		s.aimRate, s.near, s.far = 0, 0, heuristic(v.presence*scatter.Reverse*inverse)*v.far
	} else {
		s.aimRate, s.near, s.far = 1, heuristic(t.Plan.Joins*inverse), v.rivals(inverse, scatter.Reverse)
	}
	return true
}

// survives plays Russian roulette for the segment to next. One number decides
// for the whole subpath, so that its length is stratified.
func (t *Tracer) survives(p *subpath, next *vertex) bool {
	carried := next.throughput.Max()
	if next.dispersed {
		carried = next.throughput[t.wavelengths.Hero%spectrum.Lanes]
	} else if t.world.Chromatic {
		carried /= next.odds.Mean()
	}
	next.survival = p.tip().survival
	if worth := carried * next.gauge * t.Plan.Persistence[p.side&1][Level(p.last)]; worth < next.survival {
		next.survival = worth
	}
	return carried > 0 && p.roulette < next.survival
}
