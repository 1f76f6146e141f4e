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
func (p *subpath) findAnchor() int {
	for k := 2; k <= p.cache.shaded; k++ {
		if v := p.vertices[k]; v.afterDiffuse && v.inVacuum && (k == p.last || p.vertices[k+1].afterDiffuse) {
			return k
		}
	}
	return 0
}

// reconnect turns the tip of the camera subpath towards the anchor, and goes there.
func (t *Tracer) reconnect(p *subpath) bool {
	t.Work += connectionWork
	v, old, anchor := p.tip(), p.cache.current[p.last-1], p.cache.current[p.last]
	if v.primitive == nil || !v.connectable {
		return false
	}
	span := anchor.P.Sub(v.P)
	jacobian := diffuseDensity(v, anchor) / diffuseDensity(old, anchor)
	if sameSide := span.Dot(anchor.Ng)*anchor.incoming.Dot(anchor.Ng) > 0; !(sameSide && jacobian > 0) {
		return false
	}
	u, dim := v.bsdf.Invert(span.Unit()), v.firstDim+laneDirection
	t.chain.Amend(float64(jacobian), mlt.Coordinate{Dim: dim, X: float64(u.X)}, mlt.Coordinate{Dim: dim + 1, X: float64(u.Y)})

	s := &p.segment
	if !t.startSegment(p) || !p.vertices[p.last+1].afterDiffuse || s.medium != nil {
		return false
	}
	if t.Work += shadowWork; t.intersector.Occluded(s.origin, anchor.RayOrigin(span.Neg()).Sub(s.origin), shortOf) {
		return false
	}
	t.reuseVertex(p, anchor)
	return t.shade(p)
}

// diffuseDensity is in proportion to the density per unit area with which a diffuse bounce from one vertex finds another.
func diffuseDensity(from, to *vertex) float32 {
	span := to.P.Sub(from.P)
	distance2 := span.Len2()
	return span.Dot(from.bsdf.Normal()) / distance2 * (geom.Abs(span.Dot(to.Ng)) / distance2)
}

// reuseTail takes the camera subpath to its next vertex beyond the anchor. It fails
// if the subpath does not go the way that it went before.
func (t *Tracer) reuseTail(p *subpath) bool {
	kept := p.cache.current[p.last]
	if !t.startSegment(p) || p.segment.dir != kept.incoming {
		return false
	}
	if !kept.inVacuum || kept.primitive.Material.NeedsChoice() {
		return t.traceSegment(p) && t.shade(p)
	}
	t.reuseVertex(p, kept)
	v := p.tip()
	v.bsdf, v.connectable, v.dispersed, v.guide = kept.bsdf, kept.connectable, v.dispersed || kept.bsdf.IsDispersive(), kept.guide
	t.setPartialMIS(p)
	return true
}

// reuseVertex is traceSegment for a segment in vacuum whose end is known.
func (t *Tracer) reuseVertex(p *subpath, end *vertex) {
	t.Work += reuseWork
	p.last++
	s, v := &p.segment, p.tip()
	v.Surface, v.primitive, v.medium, v.incoming, v.inVacuum = end.Surface, end.primitive, nil, s.dir, true
	s.transmittance, s.choice = 1, unsampled
	v.measure = surfaceMeasure(&v.Surface)
}
