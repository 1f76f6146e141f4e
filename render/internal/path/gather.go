package path

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/render/internal/hashgrid"
)

// GatherPoint is a rough vertex that the camera sees by way of mirrors and glass: the
// visible point of progressive photon mapping (Hachisuka, Ogaki and Jensen 2008). No light
// subpath can be connected to the camera there, so those that land near it are merged with it.
type GatherPoint struct {
	throughput spectrum.Sampled // over the area or the volume of its ball
	toCamera   geom.Vec
	position   geom.Vec2

	// On a surface, this is the normal on the camera's side. In a medium, it is that of the surface that the subpath
	// last left, if there is one, and the ball ends at the plane of the points whose product with it is the boundary.
	normal   geom.Vec
	boundary float32

	mis gatherMIS

	depth    uint16 // the bounces before it
	set      uint8  // of its wavelengths
	slice    uint8  // of its time
	coloured bool   // its throughput depends on them
	inMedium bool
	covered  bool // by a pencil, which takes its sharp caustics
}

// Gather traces a camera subpath for as long as its bounces are sharp, and calls visit at each vertex that
// can be a gather point. It gives the width of a pixel there, which is taken to grow with the length of
// the way, as if every mirror and window were flat.
func (t *Tracer) Gather(d *SampleID, visit func(footprint float32)) {
	t.startSample(d, nil)
	t.walkToGatherPoints(func(_ *Vertex, footprint float32) { visit(footprint) })
}

// walkToGatherPoints is Gather for the sample in hand.
func (t *Tracer) walkToGatherPoints(visit func(v *Vertex, footprint float32)) {
	p := &t.fromCamera
	t.gathering = true
	defer func() { t.gathering = false }()
	t.beginCamera()
	spread, length := geom.InvSqrt(p.Segment.PDF*float32(t.width*t.height)), float32(0)
	for t.traceSegment(p) && p.Last <= t.Plan.MaxDepth && t.shade(p) {
		v := p.Tip()
		if length += v.P.Sub(p.Vertices[p.Last-1].P).Len(); t.camera.IsParallel() {
			length = 1
		}
		// It is the light subpath's choice among the parts of a mix that counts.
		if p.Last > 1 && (v.isRough() || v.Primitive.Material.NeedsChoice()) {
			visit(v, spread*length)
		}
		if !t.sampleScattering(p) || !p.Vertices[p.Last+1].sharpOnly {
			return
		}
	}
}

const (
	// widening is how many times as wide a ball is in a medium, where far fewer vertices come near it.
	widening = 3

	// maxOpticalRadius is the most mean free paths that a radius spans, before that widening. Light changes over a mean free path.
	maxOpticalRadius = 0.1

	// maxExtentRadius is the most of the diagonal of a shape's box that it spans.
	maxExtentRadius = 1.0 / 32
)

// fitToMedium returns the radius of merging at a vertex in a medium, given that on a surface.
func (v *Vertex) fitToMedium(radius float32) float32 {
	return min(radius, maxOpticalRadius/v.mis.constant)
}

// fitToShape returns the radius of merging at a vertex on a surface, given that which the film asks for. A ball
// that is not small beside its shape would hang over the edge, or around the far side, and lose light there.
func (v *Vertex) fitToShape(radius float32) float32 {
	if most := v.Extent * maxExtentRadius; most > 0 && most < radius {
		return most
	}
	return radius
}

// opacity returns the chance that a ray stops at a vertex's surface. Both subpaths of a merge have had to, and the surface is there only once.
func (v *Vertex) opacity() float32 {
	if v.Primitive.Alpha == nil {
		return 1
	}
	return geom.Clamp(v.Primitive.Alpha.Eval(&v.Surface), 0, 1)
}

// cutBall ends the ball of a point in a medium at the surface that its subpath has just left, and returns the part of its volume that remains.
func (g *GatherPoint) cutBall(centre geom.Vec, radius float32, from *Vertex) float32 {
	if from.Primitive == nil {
		return 1
	}
	g.normal = from.Ng.Facing(g.toCamera.Neg())
	g.boundary = from.P.Dot(g.normal)
	height := geom.Clamp(centre.Sub(from.P).Dot(g.normal)/radius, 0, 1)
	return 0.5 + height*(0.75-0.25*height*height)
}

// GatherPoint returns the vertex that Gather is visiting, with a ball that would have some radius on a surface.
// It reports false if that could gather nothing.
func (t *Tracer) GatherPoint(radius float32) (point GatherPoint, ball hashgrid.Ball, ok bool) {
	v := t.fromCamera.Tip()
	point = GatherPoint{
		toCamera: v.Incoming.Neg(), normal: v.Ng.Facing(v.Incoming.Neg()), position: t.position, mis: v.mis.gathered(),
		depth: uint16(t.fromCamera.Last - 1 + int(v.panes)), set: t.wavelengths.Set, slice: t.slice(), inMedium: v.Primitive == nil,
	}
	point.covered = v.specularOnly && !point.inMedium && t.Plan.Merging.Pencils.Covering(t.position, t.fromCamera.Last-1, v.Landing()) != nil
	var size float32
	if point.inMedium {
		radius = widening * v.fitToMedium(radius)
		size = 4 * geom.Pi / 3 * radius * radius * radius * point.cutBall(v.P, radius, t.fromCamera.Vertices[t.fromCamera.Last-1])
	} else {
		radius = v.fitToShape(radius)
		size = geom.Pi * radius * radius * v.opacity()
	}
	t.spectralThroughput(&point.throughput, v, 1/(size*v.Survival*v.GuidedPDF))
	most := point.throughput.Max()
	point.coloured = point.throughput.Mean() < 0.9999*most
	return point, hashgrid.Ball{Centre: v.P, Radius: radius}, most > 0 && most < geom.Far
}

// FootprintAt returns the width of the film's middle pixel at the distance of p.
func (t *Tracer) FootprintAt(p geom.Vec) float32 {
	origin, _, pdf := t.camera.Ray(geom.Vec2{X: float32(t.width / 2), Y: float32(t.height / 2)}, geom.Vec2{})
	if t.camera.IsParallel() {
		p = origin.Add(geom.Vec{X: 1})
	}
	return p.Sub(origin).Len() * geom.InvSqrt(pdf*float32(t.width*t.height))
}
