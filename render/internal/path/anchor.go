package path

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/mlt"
)

// When a mutation moves a path across the film and keeps its other numbers, every
// later vertex moves too, and the path soon loses the gap that its light came
// through. An anchored mutation instead turns one diffuse bounce, so that the next
// vertex, the anchor, stays where it is. If the anchor's own bounce is diffuse, so
// does all the rest, which then needs no rays. This is the reconnection shift of
// Kettunen et al. (2015), made a move in primary sample space by inverting the bounce.

// findAnchor returns the first vertex of the path just evaluated that can be an anchor, or zero.
func (e *Evaluator) findAnchor() int {
	p := &e.fromCamera
	for k := 2; k <= e.caches[FromCamera].shaded; k++ {
		if v := p.Vertices[k]; v.afterDiffuse && v.InVacuum && (k == p.Last || p.Vertices[k+1].afterDiffuse) {
			return k
		}
	}
	return 0
}

// reconnect turns the tip of the camera subpath towards the anchor, and goes there.
func (e *Evaluator) reconnect() bool {
	p, current := &e.fromCamera, e.caches[FromCamera].current
	e.Work += connectionWork
	v, old, anchor := p.Tip(), current[p.Last-1], current[p.Last]
	if v.Primitive == nil || !v.Connectable {
		return false
	}
	span := anchor.P.Sub(v.P)
	jacobian := diffuseDensity(v, anchor) / diffuseDensity(old, anchor)
	if sameSide := span.Dot(anchor.Ng)*anchor.Incoming.Dot(anchor.Ng) > 0; !(sameSide && jacobian > 0) {
		return false
	}
	e.turnBounce(v, span.Unit(), jacobian)

	s := &p.Segment
	if !e.startSegment(p) || !p.Vertices[p.Last+1].afterDiffuse || s.medium != nil {
		return false
	}
	if e.Work += ShadowWork; e.rays.intersector.Occluded(s.origin, anchor.RayOrigin(span.Neg()).Sub(s.origin), shortOf) {
		return false
	}
	e.keepVertex(p, anchor)
	return e.shade(p)
}

// turnBounce amends the numbers of the diffuse bounce at v, so that it leaves along dir.
func (e *Evaluator) turnBounce(v *Vertex, dir geom.Vec, jacobian float32) {
	u, dim := v.BSDF.Invert(dir), v.firstDim+laneDirection
	e.numbers.chain.Amend(float64(jacobian), mlt.Coordinate{Dim: dim, X: float64(u.X)}, mlt.Coordinate{Dim: dim + 1, X: float64(u.Y)})
}

// diffuseDensity is in proportion to the density per unit area with which a diffuse bounce from one vertex finds another.
func diffuseDensity(from, to *Vertex) float32 {
	span := to.P.Sub(from.P)
	distance2 := span.Len2()
	return span.Dot(from.BSDF.Normal()) / distance2 * (geom.Abs(span.Dot(to.Ng)) / distance2)
}

// keepTail takes the camera subpath to its next vertex beyond the anchor. It fails
// if the subpath does not go the way that it went before.
func (e *Evaluator) keepTail() bool {
	p := &e.fromCamera
	kept := e.caches[FromCamera].current[p.Last]
	if !e.startSegment(p) || p.Segment.Dir != kept.Incoming {
		return false
	}
	if !kept.InVacuum || kept.Primitive.Material.NeedsChoice() {
		return e.traceSegment(p) && e.shade(p)
	}
	e.keepVertex(p, kept)
	v := p.Tip()
	v.BSDF, v.Connectable, v.dispersed, v.guide = kept.BSDF, kept.Connectable, v.dispersed || kept.BSDF.IsDispersive(), kept.guide
	e.numbers.assign(v, FromCamera, p.Last)
	e.arrive(p)
	return true
}

// keepVertex is traceSegment for a segment in vacuum whose end is known.
func (e *Evaluator) keepVertex(p *Subpath, end *Vertex) {
	e.Work += keptVertexWork
	p.Last++
	s, v := &p.Segment, p.Tip()
	v.Surface, v.Primitive, v.medium, v.Incoming, v.InVacuum = end.Surface, end.Primitive, nil, s.Dir, true
	s.transmittance, s.Choice, v.panes = 1, unsampled, p.Vertices[p.Last-1].panes
	v.mis.measure = surfaceMeasure(&v.Surface)
}
