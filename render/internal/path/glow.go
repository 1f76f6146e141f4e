package path

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/medium"
)

// No light subpath starts in a medium, and no light sample is taken there. What media emit is
// found by the camera subpath alone, along each of its segments, and so needs no MIS weight.

// departure is what the camera subpath's last segment carried as it set out.
type departure struct {
	throughput, lanePDFs spectrum.Sampled
}

// hitMedia is S = 0 for what media emit along the last segment of the camera subpath. It takes the expected value over where
// that segment might have ended, and so goes on to the first opaque surface. As in pbrt-v4, the emission counts as a scattering event.
func (t *Tracer) hitMedia() {
	p, k := &t.fromCamera, &t.connection
	s, v := &p.segment, p.tip()
	if p.last > t.Plan.MaxDepth || s.medium == nil && !t.world.PassThrough {
		return
	}
	var emitted spectrum.Sampled
	if t.emittedAlong(&emitted, s, p.vertices[p.last-1]); emitted.Max() == 0 {
		return
	}
	k.begin(Strategy{0, p.last + 1}, t.position, 1)
	k.Rate = t.splits()
	k.include(t, v)
	k.Emitter, k.lanePDFs, k.otherStrategies = v.specularOnly, t.departure.lanePDFs, 0
	k.value.Mul(&t.departure.throughput, &emitted)
	t.addUnshared(t.applyMIS(1))
}

// emittedAlong adds to sum the radiance that media send back along the ray of a segment.
func (t *Tracer) emittedAlong(sum *spectrum.Sampled, s *segment, from *vertex) {
	var transmittance spectrum.Sampled
	var stretch medium.Stretch
	transmittance.Fill(1)
	origin, current := s.origin, s.medium
	for range maxCrossings {
		t.Work += shadowWork
		hit := t.intersector.Intersect(&t.occluder, origin, s.dir, geom.Far)
		if current != nil {
			current.Traverse(&stretch, origin, s.dir, hit.Distance, t.wavelengths, t.get1D(from, laneDistance))
			t.Work += Work(stretch.Cells) * cellWork
			stretch.Emitted.Mul(&stretch.Emitted, &transmittance)
			sum.AddScaled(&stretch.Emitted, 1)
			stretch.Depth.Attenuate(&transmittance)
		}
		part := hit.Primitive
		if part == nil || part.Material != nil && part.Alpha == nil {
			return
		}
		if part.Material != nil {
			transmittance.Scale(&transmittance, 1-geom.Clamp(part.Alpha.Eval(&t.occluder), 0, 1))
		}
		if transmittance.Max() == 0 {
			return
		}
		origin, current = t.occluder.RayOrigin(s.dir), mediumBeyond(part, t.occluder.Ng, s.dir, current)
	}
}
