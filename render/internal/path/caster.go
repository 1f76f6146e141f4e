package path

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/lanes"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/medium"
	"github.com/metrolight/metrolight/internal/optics/world"
)

// unsampled stands for a number that has not been needed yet.
const unsampled = -1

// caster takes rays through media, cut-outs, panes and translucent solids, for a walker.
type caster struct {
	world       *world.World
	intersector *world.Intersector

	// These are the walker's.
	numbers     *numbers
	wavelengths *spectrum.Wavelengths
	work        *Work

	keepsDeparture bool // for media that emit, and for lamps
	departure      departure

	// Scratch space.
	occluder geom.Surface
	pane     bsdf.BSDF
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
	ray, left, depthLeft := s.ray(), s.far, float32(unsampled)
	if v.medium, s.Choice = s.medium, unsampled; c.keepsDeparture {
		c.departure = departure{v.Throughput, v.lanePDFs}
	}
	for range world.MaxCrossings {
		far, column, inMedium := left, float32(0), ray.Sees(v.medium)
		var scattering *spectrum.Sampled
		if inMedium {
			if depthLeft == unsampled {
				depthLeft = -geom.Log(1 - c.numbers.get1D(from, laneDistance))
			}
			scattering = v.medium.Scattering.At(*c.wavelengths)
			column = (depthLeft + 1e-12) / scattering[hero]
			far = min(v.medium.Reach(column), left)
		}
		hit := c.intersector.Next(&v.Surface, &ray, far)
		v.Primitive, s.light = hit.Primitive, hit.Light

		if inMedium {
			if hit.Primitive == nil {
				hit.Distance = left
			}
			crossing := c.cross(&h, v.medium, ray.Origin, s.Dir, hit.Distance, column)
			if crossing.Density > 0 {
				v.Surface, v.Primitive, s.light = geom.Surface{P: ray.Origin.AddScaled(s.Dir, crossing.Distance)}, nil, nil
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
		if hit.Primitive == nil || c.stops(s, from, v) {
			c.endSegment(s, v, &h, nil)
			return hit.Primitive != nil
		}
		*c.work, v.InVacuum = *c.work+ShadowWork, false
		ray.Pass(&v.Surface, hit.Primitive)
		left, v.medium = left-hit.Distance, mediumBeyond(hit.Primitive, v.Ng, s.Dir, v.medium)
	}
	v.Throughput.Fill(0)
	s.transmittance = 1
	return false
}

// mediumBeyond returns the medium beyond a surface that a ray has passed. A hole in a surface changes nothing.
func mediumBeyond(part *world.Primitive, normal, dir geom.Vec, current *medium.Medium) *medium.Medium {
	if part.Material != nil && !part.Pane {
		return current
	}
	return part.MediumBeyond(normal, dir, current)
}

// stops decides whether the surface at v ends the segment. A pane that does not tints it.
func (c *caster) stops(s *Segment, from, v *Vertex) bool {
	switch part := v.Primitive; {
	case part.Pane:
		reflects, tint := c.shadePane(part, &v.Surface, s.Dir)
		if c.stopsByChance(s, from, v, reflects) {
			return true
		}
		v.Throughput.Mul(&v.Throughput, tint)
		v.panes++
		return false
	case part.Material == nil || part.Alpha == nil:
		return part.Material != nil
	}
	return c.stopsByChance(s, from, v, v.Primitive.Alpha.Eval(&v.Surface))
}

// shadePane is [bsdf.BSDF.PaneLobes] for a ray along dir.
func (c *caster) shadePane(part *world.Primitive, s *geom.Surface, dir geom.Vec) (reflects float32, tint *spectrum.Sampled) {
	part.Material.Shade(&c.pane, s, dir.Neg(), *c.wavelengths, bsdf.Radiance, 0)
	return c.pane.PaneLobes()
}

// stopsByChance ends the segment with some probability. What is left of the number that decides is uniform again, and serves the next decision.
func (c *caster) stopsByChance(s *Segment, from, v *Vertex, chance float32) bool {
	if !(chance > 0 && chance < 1) {
		return chance >= 1
	}
	if v.InVacuum = false; s.Choice == unsampled {
		s.Choice = c.numbers.get1D(from, laneMaterial)
	}
	if s.Choice < chance {
		s.Choice = min(s.Choice/chance, geom.BelowOne)
		return true
	}
	s.Choice = min((s.Choice-chance)/(1-chance), geom.BelowOne)
	return false
}

// passThrough multiplies value by what gets along dir through the occluder, which is on a primitive that is not opaque.
func (c *caster) passThrough(value *spectrum.Sampled, part *world.Primitive, dir geom.Vec) {
	switch {
	case part.Pane:
		reflects, tint := c.shadePane(part, &c.occluder, dir)
		value.MulScale(value, tint, 1-reflects)
	case part.Material != nil:
		value.Scale(value, 1-geom.Clamp(part.Alpha.Eval(&c.occluder), 0, 1))
	}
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

// anyHit returns something that is on a shadow ray, or nil.
func (c *caster) anyHit(ray *shadowRay) *world.Primitive {
	return c.intersector.Blocker(ray.origin, ray.dir, ray.far, ray.direct)
}

// isOpaque reports whether p is a primitive that no ray passes through.
func isOpaque(p *world.Primitive) bool {
	return p != nil && p.Material != nil && p.Alpha == nil && !p.Pane
}

// transmittance follows a connection through media and pass-through surfaces. It attenuates
// its Value and counts its panes, and returns the transmittance for MIS, or zero if it is blocked.
func (c *caster) transmittance(k *Connection, ray *shadowRay) float32 {
	var h opticalDepth
	blocker := c.anyHit(ray) // most rays are clear or blocked, and need no walk
	if isOpaque(blocker) {
		return 0
	}
	walk, far, current := world.Ray{Origin: ray.origin, Dir: ray.dir, FromCamera: ray.direct}, ray.far, ray.medium
	for range world.MaxCrossings {
		hit := world.Hit{Distance: far}
		if blocker != nil {
			hit = c.intersector.Next(&c.occluder, &walk, far)
		}
		if part := hit.Primitive; isOpaque(part) {
			return 0
		} else if part != nil {
			if c.passThrough(&k.Value, part, ray.dir); !(k.Value.Max() > 0) {
				return 0
			}
			if part.Pane {
				k.Panes++
			}
		}
		if walk.Sees(current) {
			c.cross(&h, current, walk.Origin, ray.dir, hit.Distance, geom.Far)
		}
		if hit.Primitive == nil {
			c.applyTransmittance(&k.Value, &h)
			return h.misTransmittance()
		}
		*c.work += ShadowWork
		walk.Pass(&c.occluder, hit.Primitive)
		current = mediumBeyond(hit.Primitive, c.occluder.Ng, ray.dir, current)
		far = geom.Clamp(ray.far-walk.Origin.Sub(ray.origin).Dot(ray.dir), 0, far)
	}
	return 0
}

// applyTransmittance multiplies value by the transmittance exp(−optical depth).
func (c *caster) applyTransmittance(value *spectrum.Sampled, h *opticalDepth) {
	if h.absorbs {
		attenuate(value, &h.Absorption, 0)
	}
	if c.world.Chromatic {
		attenuate(value, &h.Scattering, 0)
	} else {
		value.Scale(value, geom.Exp(-h.Scattering[0]))
	}
}

// emittedAlong adds to sum the radiance that media send back along the ray of a segment.
func (c *caster) emittedAlong(sum *spectrum.Sampled, s *Segment, from *Vertex) {
	var transmittance spectrum.Sampled
	var stretch medium.Stretch
	transmittance.Fill(1)
	ray, left, current := s.ray(), s.far, s.medium
	for range world.MaxCrossings {
		*c.work += ShadowWork
		hit := c.intersector.Next(&c.occluder, &ray, left)
		if ray.Sees(current) {
			current.Traverse(&stretch, ray.Origin, s.Dir, hit.Distance, *c.wavelengths, c.numbers.get1D(from, laneDistance))
			*c.work += Work(stretch.Cells) * cellWork
			stretch.Emitted.Mul(&stretch.Emitted, &transmittance)
			sum.AddScaled(&stretch.Emitted, 1)
			stretch.Depth.Attenuate(&transmittance)
		}
		part := hit.Primitive
		if part == nil || isOpaque(part) {
			return
		}
		if c.passThrough(&transmittance, part, s.Dir); transmittance.Max() == 0 {
			return
		}
		ray.Pass(&c.occluder, part)
		left, current = left-hit.Distance, mediumBeyond(part, c.occluder.Ng, s.Dir, current)
	}
}
