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

	// unsampled stands for a number that has not been needed yet.
	unsampled = -1
)

// opticalDepth is the optical depth of the media that a ray has crossed.
type opticalDepth struct {
	medium.OpticalDepth
	absorbs bool
}

// cross is [medium.Medium.Cross], and adds what the ray has crossed to h.
func (t *Tracer) cross(h *opticalDepth, m *medium.Medium, origin, dir geom.Vec, far, column float32) (c medium.Crossing) {
	if m.IsColoured() {
		c = m.CrossColours(&h.OpticalDepth, origin, dir, far, column, t.wavelengths)
	} else {
		c = m.Cross(origin, dir, far, column)
		h.Scattering.AddScaled(m.Scattering.At(t.wavelengths), c.Column)
		if m.Absorption != nil {
			h.Absorption.AddScaled(m.Absorption.At(t.wavelengths), c.Column)
		}
	}
	t.Work, h.absorbs = t.Work+Work(c.Cells)*cellWork, h.absorbs || m.Absorption != nil
	return c
}

// misTransmittance returns the chance of not scattering, for the purpose of weights:
// it does not depend on the hero lane, and is never zero.
func (h *opticalDepth) misTransmittance() float32 {
	return geom.Exp(-geom.Clamp(h.Scattering.Mean(), 0, 15))
}

// attenuate multiplies s by exp(offset − depth).
func attenuate(s, depth *spectrum.Sampled, offset float32) {
	lanes.Attenuate((*lanes.Vector)(s), (*lanes.Vector)(depth), offset)
}

// traceThroughMedia is traceSegment for a segment that may meet media, or surfaces that let it through.
//
// It scatters where the hero lane would. Absorption is a weight, and so adds no noise.
func (t *Tracer) traceThroughMedia(s *segment, from, v *vertex) bool {
	var h opticalDepth
	hero := t.wavelengths.Hero % spectrum.Lanes
	origin, depthLeft := s.origin, float32(unsampled)
	if v.medium, s.choice = s.medium, unsampled; t.world.Glows || t.lights.HasLamps() {
		t.departure = departure{v.throughput, v.lanePDFs}
	}
	for range maxCrossings {
		far, column := geom.Far, float32(0)
		var scattering *spectrum.Sampled
		if v.medium != nil {
			if depthLeft == unsampled {
				depthLeft = -geom.Log(1 - t.get1D(from, laneDistance))
			}
			scattering = v.medium.Scattering.At(t.wavelengths)
			column = (depthLeft + 1e-12) / scattering[hero]
			far = v.medium.Reach(column)
		}
		hit := t.intersector.Intersect(&v.Surface, origin, s.dir, far)
		v.primitive, s.light = hit.Primitive, hit.Light

		if v.medium != nil {
			if hit.Primitive == nil {
				hit.Distance = geom.Far
			}
			crossing := t.cross(&h, v.medium, origin, s.dir, hit.Distance, column)
			if crossing.Density > 0 {
				v.Surface, v.primitive, s.light = geom.Surface{P: origin.AddScaled(s.dir, crossing.Distance)}, nil, nil
				if v.medium.IsColoured() {
					var local spectrum.Sampled
					v.medium.ScatteringAt(&local, v.P, t.wavelengths)
					local[hero], crossing.Density, scattering = crossing.Density, 1, &local // whatever the rounding of P
				}
				v.measure = measure{constant: crossing.Density * scattering.Mean()}
				t.endSegment(s, v, &h, scattering)
				return true
			}
			depthLeft = geom.Clamp(depthLeft-crossing.Column*scattering[hero], 0, depthLeft)
		}
		if hit.Primitive == nil || t.alphaTest(s, from, v) {
			t.endSegment(s, v, &h, nil)
			return hit.Primitive != nil
		}
		t.Work, v.inVacuum = t.Work+shadowWork, false
		origin, v.medium = v.RayOrigin(s.dir), mediumBeyond(hit.Primitive, v.Ng, s.dir, v.medium)
	}
	v.throughput.Fill(0)
	s.transmittance = 1
	return false
}

// mediumBeyond returns the medium beyond a surface that a ray has passed. A hole in a surface changes nothing.
func mediumBeyond(part *world.Primitive, normal, dir geom.Vec, current *medium.Medium) *medium.Medium {
	if part.Material != nil {
		return current
	}
	return part.MediumBeyond(normal, dir, current)
}

// alphaTest decides whether the surface at v ends the segment. What is left of the
// number that decides is uniform again, and serves the next decision.
func (t *Tracer) alphaTest(s *segment, from, v *vertex) bool {
	if v.primitive.Material == nil || v.primitive.Alpha == nil {
		return v.primitive.Material != nil
	}
	alpha := v.primitive.Alpha.Eval(&v.Surface)
	if !(alpha > 0 && alpha < 1) {
		return alpha >= 1
	}
	if v.inVacuum = false; s.choice == unsampled {
		s.choice = t.get1D(from, laneMaterial)
	}
	if s.choice < alpha {
		s.choice = min(s.choice/alpha, geom.BelowOne)
		return true
	}
	s.choice = min((s.choice-alpha)/(1-alpha), geom.BelowOne)
	return false
}

// endSegment applies a segment's optical depth to the vertex at its end, where it may have
// collided with a medium of the given scattering coefficient.
func (t *Tracer) endSegment(s *segment, v *vertex, h *opticalDepth, collision *spectrum.Sampled) {
	s.transmittance = h.misTransmittance()
	if h.absorbs {
		attenuate(&v.throughput, &h.Absorption, 0)
	}
	if !t.world.Chromatic {
		return
	}
	hero := t.wavelengths.Hero % spectrum.Lanes
	var relative spectrum.Sampled
	if relative.Fill(1); collision != nil {
		relative.Scale(collision, 1/collision[hero])
	}
	attenuate(&relative, &h.Scattering, h.Scattering[hero])
	v.throughput.Mul(&v.throughput, &relative)
	v.lanePDFs.Mul(&v.lanePDFs, &relative)
}

// transmittance follows a connection through media and pass-through surfaces. It attenuates
// value, and returns the transmittance for MIS, or zero if it is blocked.
func (t *Tracer) transmittance(value *spectrum.Sampled, ray *shadowRay) float32 {
	var h opticalDepth
	origin, far, current, uncovered := ray.origin, ray.far, ray.medium, float32(1)
	blocker := t.intersector.AnyHit(origin, ray.dir, far) // most rays are clear or blocked, and need no walk
	if blocker != nil && blocker.Material != nil && blocker.Alpha == nil {
		return 0
	}
	for range maxCrossings {
		hit := world.Hit{Distance: far}
		if blocker != nil {
			hit = t.intersector.Intersect(&t.occluder, origin, ray.dir, far)
		}
		if part := hit.Primitive; part != nil && part.Material != nil {
			if part.Alpha == nil {
				return 0
			}
			if uncovered *= 1 - geom.Clamp(part.Alpha.Eval(&t.occluder), 0, 1); !(uncovered > 0) {
				return 0
			}
		}
		if current != nil {
			t.cross(&h, current, origin, ray.dir, hit.Distance, geom.Far)
		}
		if hit.Primitive == nil {
			t.applyTransmittance(value, &h, uncovered)
			return h.misTransmittance()
		}
		t.Work += shadowWork
		origin, current = t.occluder.RayOrigin(ray.dir), mediumBeyond(hit.Primitive, t.occluder.Ng, ray.dir, current)
		far = geom.Clamp(ray.far-origin.Sub(ray.origin).Dot(ray.dir), 0, far)
	}
	return 0
}

// applyTransmittance multiplies value by the transmittance exp(−optical depth), and by a factor.
func (t *Tracer) applyTransmittance(value *spectrum.Sampled, h *opticalDepth, factor float32) {
	if h.absorbs {
		attenuate(value, &h.Absorption, 0)
	}
	if t.world.Chromatic {
		attenuate(value, &h.Scattering, 0)
	} else {
		factor *= geom.Exp(-h.Scattering[0])
	}
	value.Scale(value, factor)
}
