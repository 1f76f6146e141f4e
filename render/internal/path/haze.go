package path

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/lanes"
	"github.com/metrolight/metrolight/internal/optics/medium"
	"github.com/metrolight/metrolight/internal/optics/world"
)

const (
	// maxCrossings is the most surfaces that one segment passes through. The next stops it.
	maxCrossings = 1024

	// undrawn stands for a number that has not been needed yet.
	undrawn = -1
)

// haze is the optical depth of the media that a ray has crossed.
type haze struct {
	scattering, absorption spectrum.Sampled
	absorbs                bool
}

func (t *Tracer) thicken(h *haze, m *medium.Medium, c *medium.Crossing) {
	t.Work += Work(c.Cells) * cellWork
	h.scattering.AddScaled(m.Scattering.At(t.wavelengths), c.Column)
	if m.Absorption != nil {
		h.absorption.AddScaled(m.Absorption.At(t.wavelengths), c.Column)
		h.absorbs = true
	}
}

// clearness returns the chance of not scattering, for the purpose of weights:
// it does not depend on the hero lane, and is never zero.
func (h *haze) clearness() float32 { return geom.Exp(-geom.Clamp(h.scattering.Mean(), 0, 15)) }

// attenuate multiplies s by exp(offset − depth).
func attenuate(s, depth *spectrum.Sampled, offset float32) {
	lanes.Attenuate((*lanes.Vector)(s), (*lanes.Vector)(depth), offset)
}

// wade is fly for a segment that may meet media, or surfaces that let it through.
//
// It scatters where the hero lane would. Absorption is a weight, and so adds no noise.
func (t *Tracer) wade(s *segment, from, v *vertex) bool {
	var h haze
	hero := t.wavelengths.Hero % spectrum.Lanes
	origin, depthLeft := s.origin, float32(undrawn)
	v.medium, s.choice = s.medium, undrawn
	for range maxCrossings {
		far, column := geom.Far, float32(0)
		var scattering *spectrum.Sampled
		if v.medium != nil {
			if depthLeft == undrawn {
				depthLeft = -geom.Log(1 - t.number(from, laneDistance))
			}
			scattering = v.medium.Scattering.At(t.wavelengths)
			column = (depthLeft + 1e-12) / scattering[hero]
			far = v.medium.Reach(column)
		}
		hit := t.caster.Nearest(&v.Surface, origin, s.dir, far)
		v.part, s.light = hit.Part, hit.Light

		if v.medium != nil {
			if hit.Part == nil {
				hit.Distance = geom.Far
			}
			crossing := v.medium.Cross(origin, s.dir, hit.Distance, column)
			t.thicken(&h, v.medium, &crossing)
			if crossing.Density > 0 {
				v.Surface, v.part, s.light = geom.Surface{P: origin.AddScaled(s.dir, crossing.Distance)}, nil, nil
				v.presence = crossing.Density * scattering.Mean()
				t.emerge(s, v, &h, scattering)
				return true
			}
			depthLeft = geom.Clamp(depthLeft-crossing.Column*scattering[hero], 0, depthLeft)
		}
		if hit.Part == nil || t.stops(s, from, v) {
			t.emerge(s, v, &h, nil)
			return hit.Part != nil
		}
		t.Work, v.bare = t.Work+shadowWork, false
		origin, v.medium = v.Leave(s.dir), through(hit.Part, v.Ng, s.dir, v.medium)
	}
	v.throughput.Fill(0)
	s.clearness = 1
	return false
}

// through returns the medium beyond a surface that a ray has passed. A hole in a surface changes nothing.
func through(part *world.Part, normal, dir geom.Vec, current *medium.Medium) *medium.Medium {
	if part.Material != nil {
		return current
	}
	return part.Beyond(normal, dir, current)
}

// stops decides whether the surface at v ends the segment. What is left of the
// number that decides is uniform again, and serves the next decision.
func (t *Tracer) stops(s *segment, from, v *vertex) bool {
	if v.part.Material == nil || v.part.Alpha == nil {
		return v.part.Material != nil
	}
	alpha := v.part.Alpha.Eval(&v.Surface)
	if !(alpha > 0 && alpha < 1) {
		return alpha >= 1
	}
	if v.bare = false; s.choice == undrawn {
		s.choice = t.number(from, laneMaterial)
	}
	if s.choice < alpha {
		s.choice = min(s.choice/alpha, geom.BelowOne)
		return true
	}
	s.choice = min((s.choice-alpha)/(1-alpha), geom.BelowOne)
	return false
}

// emerge applies a segment's haze to the vertex at its end, where it may have
// collided with a medium of the given scattering coefficient.
func (t *Tracer) emerge(s *segment, v *vertex, h *haze, collision *spectrum.Sampled) {
	s.clearness = h.clearness()
	if h.absorbs {
		attenuate(&v.throughput, &h.absorption, 0)
	}
	if !t.world.Chromatic {
		return
	}
	hero := t.wavelengths.Hero % spectrum.Lanes
	var relative spectrum.Sampled
	if relative.Fill(1); collision != nil {
		relative.Scale(collision, 1/collision[hero])
	}
	attenuate(&relative, &h.scattering, h.scattering[hero])
	v.throughput.Mul(&v.throughput, &relative)
	v.odds.Mul(&v.odds, &relative)
}

// peer follows a connection through media and porous surfaces. It attenuates
// value, and returns the connection's clearness, or zero if it is blocked.
func (t *Tracer) peer(value *spectrum.Sampled, ray *shadowRay) float32 {
	var h haze
	origin, far, current, uncovered := ray.origin, ray.far, ray.medium, float32(1)
	for range maxCrossings {
		hit := world.Hit{Distance: far}
		if t.world.Porous {
			hit = t.caster.Nearest(&t.obstacle, origin, ray.dir, far)
		} else if t.caster.Blocked(origin, ray.dir, far) {
			return 0
		}
		if part := hit.Part; part != nil && part.Material != nil {
			if part.Alpha == nil {
				return 0
			}
			if uncovered *= 1 - geom.Clamp(part.Alpha.Eval(&t.obstacle), 0, 1); !(uncovered > 0) {
				return 0
			}
		}
		if current != nil {
			crossing := current.Cross(origin, ray.dir, hit.Distance, geom.Far)
			t.thicken(&h, current, &crossing)
		}
		if hit.Part == nil {
			t.dim(value, &h, uncovered)
			return h.clearness()
		}
		t.Work += shadowWork
		origin, current = t.obstacle.Leave(ray.dir), through(hit.Part, t.obstacle.Ng, ray.dir, current)
		far = geom.Clamp(ray.far-origin.Sub(ray.origin).Dot(ray.dir), 0, far)
	}
	return 0
}

// dim multiplies value by the transmittance of some haze, and by a factor.
func (t *Tracer) dim(value *spectrum.Sampled, h *haze, factor float32) {
	if h.absorbs {
		attenuate(value, &h.absorption, 0)
	}
	if t.world.Chromatic {
		attenuate(value, &h.scattering, 0)
	} else {
		factor *= geom.Exp(-h.scattering[0])
	}
	value.Scale(value, factor)
}
