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

// caster takes rays through media, cut-outs and translucent solids, for a walker.
type caster struct {
	world       *world.World
	intersector *world.Intersector

	// These are the walker's.
	numbers     *numbers
	wavelengths *spectrum.Wavelengths
	work        *Work

	keepsDeparture bool // for media that emit, and for lamps
	departure      departure

	occluder geom.Surface // scratch space
}

// departure is what the last segment that met a medium or a cut-out carried as it set out.
type departure struct {
	throughput, lanePDFs spectrum.Sampled
}

// isClear reports whether a ray that starts in a medium, or in none, either stops at a surface or loses nothing.
func (c *caster) isClear(m *medium.Medium) bool { return m == nil && !c.world.PassThrough }

// isVacuum reports whether that holds for every ray.
func (c *caster) isVacuum() bool { return !c.world.PassThrough && c.world.Census.Media == 0 }

// opticalDepth is the optical depth of the media that a ray has crossed.
type opticalDepth struct {
	medium.OpticalDepth
	absorbs bool
}

// cross is [medium.Medium.Cross], and adds what the ray has crossed to h.
func (c *caster) cross(h *opticalDepth, m *medium.Medium, origin, dir geom.Vec, far, column float32) (crossing medium.Crossing) {
	if m.IsColoured() {
		crossing = m.CrossColours(&h.OpticalDepth, origin, dir, far, column, *c.wavelengths)
	} else {
		crossing = m.Cross(origin, dir, far, column)
		h.Scattering.AddScaled(m.Scattering.At(*c.wavelengths), crossing.Column)
		if m.Absorption != nil {
			h.Absorption.AddScaled(m.Absorption.At(*c.wavelengths), crossing.Column)
		}
	}
	*c.work, h.absorbs = *c.work+Work(crossing.Cells)*cellWork, h.absorbs || m.Absorption != nil
	return crossing
}

// attenuate multiplies s by exp(offset − depth).
func attenuate(s, depth *spectrum.Sampled, offset float32) {
	lanes.Attenuate((*lanes.Vector)(s), (*lanes.Vector)(depth), offset)
}

// traceThroughMedia is traceSegment for a segment that may meet media, or surfaces that let it through.
//
// It scatters where the hero lane would. Absorption is a weight, and so adds no noise.
func (c *caster) traceThroughMedia(s *Segment, from, v *Vertex) bool {
	var h opticalDepth
	hero := c.wavelengths.Hero % spectrum.Lanes
	origin, depthLeft := s.origin, float32(unsampled)
	if v.medium, s.Choice = s.medium, unsampled; c.keepsDeparture {
		c.departure = departure{v.Throughput, v.lanePDFs}
	}
	for range maxCrossings {
		far, column := geom.Far, float32(0)
		var scattering *spectrum.Sampled
		if v.medium != nil {
			if depthLeft == unsampled {
				depthLeft = -geom.Log(1 - c.numbers.get1D(from, laneDistance))
			}
			scattering = v.medium.Scattering.At(*c.wavelengths)
			column = (depthLeft + 1e-12) / scattering[hero]
			far = v.medium.Reach(column)
		}
		hit := c.intersector.Intersect(&v.Surface, origin, s.Dir, far)
		v.Primitive, s.light = hit.Primitive, hit.Light

		if v.medium != nil {
			if hit.Primitive == nil {
				hit.Distance = geom.Far
			}
			crossing := c.cross(&h, v.medium, origin, s.Dir, hit.Distance, column)
			if crossing.Density > 0 {
				v.Surface, v.Primitive, s.light = geom.Surface{P: origin.AddScaled(s.Dir, crossing.Distance)}, nil, nil
				if v.medium.IsColoured() {
					var local spectrum.Sampled
					v.medium.ScatteringAt(&local, v.P, *c.wavelengths)
					local[hero], crossing.Density, scattering = crossing.Density, 1, &local // whatever the rounding of P
				}
				v.mis.measure = mediumMeasure(crossing.Density * scattering.Mean())
				c.endSegment(s, v, &h, scattering)
				return true
			}
			depthLeft = geom.Clamp(depthLeft-crossing.Column*scattering[hero], 0, depthLeft)
		}
		if hit.Primitive == nil || c.alphaTest(s, from, v) {
			c.endSegment(s, v, &h, nil)
			return hit.Primitive != nil
		}
		*c.work, v.InVacuum = *c.work+ShadowWork, false
		origin, v.medium = v.RayOrigin(s.Dir), mediumBeyond(hit.Primitive, v.Ng, s.Dir, v.medium)
	}
	v.Throughput.Fill(0)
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
func (c *caster) alphaTest(s *Segment, from, v *Vertex) bool {
	if v.Primitive.Material == nil || v.Primitive.Alpha == nil {
		return v.Primitive.Material != nil
	}
	alpha := v.Primitive.Alpha.Eval(&v.Surface)
	if !(alpha > 0 && alpha < 1) {
		return alpha >= 1
	}
	if v.InVacuum = false; s.Choice == unsampled {
		s.Choice = c.numbers.get1D(from, laneMaterial)
	}
	if s.Choice < alpha {
		s.Choice = min(s.Choice/alpha, geom.BelowOne)
		return true
	}
	s.Choice = min((s.Choice-alpha)/(1-alpha), geom.BelowOne)
	return false
}

// endSegment applies a segment's optical depth to the vertex at its end, where it may have
// collided with a medium of the given scattering coefficient.
func (c *caster) endSegment(s *Segment, v *Vertex, h *opticalDepth, collision *spectrum.Sampled) {
	s.transmittance = h.misTransmittance()
	if h.absorbs {
		attenuate(&v.Throughput, &h.Absorption, 0)
	}
	if !c.world.Chromatic {
		return
	}
	hero := c.wavelengths.Hero % spectrum.Lanes
	var relative spectrum.Sampled
	if relative.Fill(1); collision != nil {
		relative.Scale(collision, 1/collision[hero])
	}
	attenuate(&relative, &h.Scattering, h.Scattering[hero])
	v.Throughput.Mul(&v.Throughput, &relative)
	v.lanePDFs.Mul(&v.lanePDFs, &relative)
}

// transmittance follows a connection through media and pass-through surfaces. It attenuates
// value, and returns the transmittance for MIS, or zero if it is blocked.
func (c *caster) transmittance(value *spectrum.Sampled, ray *shadowRay) float32 {
	var h opticalDepth
	origin, far, current, uncovered := ray.origin, ray.far, ray.medium, float32(1)
	blocker := c.intersector.AnyHit(origin, ray.dir, far) // most rays are clear or blocked, and need no walk
	if blocker != nil && blocker.Material != nil && blocker.Alpha == nil {
		return 0
	}
	for range maxCrossings {
		hit := world.Hit{Distance: far}
		if blocker != nil {
			hit = c.intersector.Intersect(&c.occluder, origin, ray.dir, far)
		}
		if part := hit.Primitive; part != nil && part.Material != nil {
			if part.Alpha == nil {
				return 0
			}
			if uncovered *= 1 - geom.Clamp(part.Alpha.Eval(&c.occluder), 0, 1); !(uncovered > 0) {
				return 0
			}
		}
		if current != nil {
			c.cross(&h, current, origin, ray.dir, hit.Distance, geom.Far)
		}
		if hit.Primitive == nil {
			c.applyTransmittance(value, &h, uncovered)
			return h.misTransmittance()
		}
		*c.work += ShadowWork
		origin, current = c.occluder.RayOrigin(ray.dir), mediumBeyond(hit.Primitive, c.occluder.Ng, ray.dir, current)
		far = geom.Clamp(ray.far-origin.Sub(ray.origin).Dot(ray.dir), 0, far)
	}
	return 0
}

// applyTransmittance multiplies value by the transmittance exp(−optical depth), and by a factor.
func (c *caster) applyTransmittance(value *spectrum.Sampled, h *opticalDepth, factor float32) {
	if h.absorbs {
		attenuate(value, &h.Absorption, 0)
	}
	if c.world.Chromatic {
		attenuate(value, &h.Scattering, 0)
	} else {
		factor *= geom.Exp(-h.Scattering[0])
	}
	value.Scale(value, factor)
}

// emittedAlong adds to sum the radiance that media send back along the ray of a segment.
func (c *caster) emittedAlong(sum *spectrum.Sampled, s *Segment, from *Vertex) {
	var transmittance spectrum.Sampled
	var stretch medium.Stretch
	transmittance.Fill(1)
	origin, current := s.origin, s.medium
	for range maxCrossings {
		*c.work += ShadowWork
		hit := c.intersector.Intersect(&c.occluder, origin, s.Dir, geom.Far)
		if current != nil {
			current.Traverse(&stretch, origin, s.Dir, hit.Distance, *c.wavelengths, c.numbers.get1D(from, laneDistance))
			*c.work += Work(stretch.Cells) * cellWork
			stretch.Emitted.Mul(&stretch.Emitted, &transmittance)
			sum.AddScaled(&stretch.Emitted, 1)
			stretch.Depth.Attenuate(&transmittance)
		}
		part := hit.Primitive
		if part == nil || part.Material != nil && part.Alpha == nil {
			return
		}
		if part.Material != nil {
			transmittance.Scale(&transmittance, 1-geom.Clamp(part.Alpha.Eval(&c.occluder), 0, 1))
		}
		if transmittance.Max() == 0 {
			return
		}
		origin, current = c.occluder.RayOrigin(s.Dir), mediumBeyond(part, c.occluder.Ng, s.Dir, current)
	}
}
