package path

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/render/internal/hashgrid"
)

// A gather point is a rough vertex that the camera sees by way of mirrors and glass: the
// visible point of progressive photon mapping (Hachisuka, Ogaki and Jensen 2008). No light
// subpath can be connected to the camera there, so those that land near it are merged with it.

// sharpDensity is the density of a bounce, as the camera subpath would sample it, above
// which it counts as a mirror's or a window's. A glossy lobe of width 0.15 just reaches it.
const sharpDensity = 3

// Merging is what one round's paths need to know of vertex merging. The zero value turns it off.
type Merging struct {
	// Count is the sample count of merging on a surface, for MIS: η = Nπr², for N light subpaths
	// that meet each sample's gather points and a typical radius r. VolumeCount is that in a medium.
	Count, VolumeCount float32

	// Radius is that of a gather point, in pixels, as far as Footprint says what a pixel covers.
	Radius    float32
	Footprint float32 // the typical width of a pixel at a gather point

	// Samples is the number of camera subpaths that the round's gather points come from.
	Samples float32

	// BandBits says how near in wavelength a light subpath must be to a gather point that is seen through
	// something coloured: their sets may differ in so many low bits. It shrinks as the Radius does.
	BandBits uint8

	Points *GatherPoints
}

const (
	// VolumeRadius is how many times as wide a gather point is in a medium, where far fewer vertices come near it.
	VolumeRadius = 3

	// footprintRange is the most by which a gather point's footprint may differ from the typical one.
	footprintRange = 16
)

// GatherPoints is a set of them. The zero value is empty.
type GatherPoints struct {
	balls  []hashgrid.Ball
	points []gatherPoint
	grid   hashgrid.Grid
}

type gatherPoint struct {
	throughput spectrum.Sampled // over the area or the volume of the ball
	toCamera   geom.Vec
	normal     geom.Vec // on the camera's side; zero in a medium
	position   geom.Vec2
	dVCM, dVC  float64

	depth    uint16 // the bounces before it
	set      uint8  // of its wavelengths
	coloured bool   // its throughput depends on them
	inMedium bool
}

// Len returns the number of points.
func (g *GatherPoints) Len() int { return len(g.points) }

// Reset empties g and keeps its memory.
func (g *GatherPoints) Reset() { g.balls, g.points = g.balls[:0], g.points[:0] }

// Append adds the points of h.
func (g *GatherPoints) Append(h *GatherPoints) {
	g.balls, g.points = append(g.balls, h.balls...), append(g.points, h.points...)
}

// Index readies g for merging, once it has all its points.
func (g *GatherPoints) Index() { g.grid.Build(g.balls) }

// Gather adds the gather points of one camera subpath to a set.
func (t *Tracer) Gather(to *GatherPoints, d *SampleID) {
	m := &t.Plan.Merging
	t.visitGatherPoints(d, func(v *vertex, footprint float32) {
		point := gatherPoint{
			toCamera: v.incoming.Neg(), normal: v.Ng.Facing(v.incoming.Neg()), position: t.position, dVCM: v.dVCM, dVC: v.dVC,
			depth: uint16(t.fromCamera.last - 1), set: t.wavelengths.Set, inMedium: v.primitive == nil,
		}
		radius := m.Radius * geom.Clamp(footprint, m.Footprint/footprintRange, m.Footprint*footprintRange)
		measure := geom.Pi * radius * radius
		switch {
		case point.inMedium:
			radius *= VolumeRadius
			measure = 4 * geom.Pi / 3 * radius * radius * radius
		case v.primitive.Alpha != nil: // both subpaths have had to stop here, and the surface is there only once
			measure *= geom.Clamp(v.primitive.Alpha.Eval(&v.Surface), 0, 1)
		}
		t.spectralThroughput(&point.throughput, v, 1/(measure*v.survival*v.guidedPDF))
		if most := point.throughput.Max(); most > 0 && most < geom.Far {
			point.coloured = point.throughput.Mean() < 0.9999*most
			to.balls, to.points = append(to.balls, hashgrid.Ball{Centre: v.P, Radius: radius}), append(to.points, point)
		}
	})
}

// Footprints calls visit with the width of a pixel at each gather point of a camera subpath.
func (t *Tracer) Footprints(d *SampleID, visit func(width float32)) {
	t.visitGatherPoints(d, func(_ *vertex, footprint float32) { visit(footprint) })
}

// visitGatherPoints traces a camera subpath for as long as its bounces are sharp. The footprint
// of a pixel is taken to grow with the length of the way, as if every mirror and window were flat.
func (t *Tracer) visitGatherPoints(d *SampleID, visit func(v *vertex, footprint float32)) {
	p := &t.fromCamera
	t.gathering = true
	defer func() { t.gathering = false }()
	t.startSample(d)
	t.beginCamera()
	spread, length := geom.InvSqrt(p.segment.pdf*float32(t.width*t.height)), float32(0)
	for t.traceSegment(p) && p.last <= t.Plan.MaxDepth && t.shade(p) {
		v := p.tip()
		if length += v.P.Sub(p.vertices[p.last-1].P).Len(); t.camera.IsParallel() {
			length = 1
		}
		// It is the light subpath's choice among the parts of a mix that counts.
		if p.last > 1 && (v.isRough() || v.primitive.Material.NeedsChoice()) {
			visit(v, spread*length)
		}
		if !t.sampleScattering(p) || !p.vertices[p.last+1].sharpOnly {
			return
		}
	}
}

// spectralThroughput sets s to a vertex's throughput times a factor, in a form that does not depend
// on its hero: each lane is an unbiased estimate by itself. Those of independent subpaths can be multiplied.
func (t *Tracer) spectralThroughput(s *spectrum.Sampled, v *vertex, factor float32) {
	switch hero := t.wavelengths.Hero % spectrum.Lanes; {
	case v.dispersed:
		*s = spectrum.Sampled{}
		s[hero] = v.throughput[hero] * spectrum.Lanes * factor
	case t.world.Chromatic:
		s.Scale(&v.throughput, factor/v.lanePDFs.Mean())
	default:
		s.Scale(&v.throughput, factor)
	}
}

// FootprintAt returns the width of the film's middle pixel at the distance of p.
func (t *Tracer) FootprintAt(p geom.Vec) float32 {
	origin, _, pdf := t.camera.Ray(geom.Vec2{X: float32(t.width / 2), Y: float32(t.height / 2)}, geom.Vec2{})
	if t.camera.IsParallel() {
		p = origin.Add(geom.Vec{X: 1})
	}
	return p.Sub(origin).Len() * geom.InvSqrt(pdf*float32(t.width*t.height))
}
