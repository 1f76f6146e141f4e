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
	for k := 2; k <= p.memory.shaded; k++ {
		if v := p.vertices[k]; v.diffused && v.bare && (k == p.last || p.vertices[k+1].diffused) {
			return k
		}
	}
	return 0
}

// reconnect turns the tip of the camera subpath towards the anchor, and goes there.
func (t *Tracer) reconnect(p *subpath) bool {
	t.Work += connectionWork
	v, old, anchor := p.tip(), p.memory.kept[p.last-1], p.memory.kept[p.last]
	if v.part == nil || !v.connectable {
		return false
	}
	span := anchor.P.Sub(v.P)
	jacobian := diffuseDensity(v, anchor) / diffuseDensity(old, anchor)
	if sameSide := span.Dot(anchor.Ng)*anchor.arrival.Dot(anchor.Ng) > 0; !(sameSide && jacobian > 0) {
		return false
	}
	u, dim := v.bsdf.Invert(span.Unit()), v.firstDim+laneDirection
	t.chain.Amend(float64(jacobian), mlt.Coordinate{Dim: dim, X: float64(u.X)}, mlt.Coordinate{Dim: dim + 1, X: float64(u.Y)})

	s := &p.segment
	if !t.setOut(p) || !p.vertices[p.last+1].diffused || s.medium != nil {
		return false
	}
	if t.Work += shadowWork; t.caster.Blocked(s.origin, anchor.Leave(span.Neg()).Sub(s.origin), shortOf) {
		return false
	}
	t.land(p, anchor)
	return t.shade(p)
}

// diffuseDensity is in proportion to the density per unit area with which a diffuse bounce from one vertex finds another.
func diffuseDensity(from, to *vertex) float32 {
	span := to.P.Sub(from.P)
	distance2 := span.Len2()
	return span.Dot(from.bsdf.Normal()) / distance2 * (geom.Abs(span.Dot(to.Ng)) / distance2)
}

// follow takes the camera subpath to its next vertex beyond the anchor. It fails
// if the subpath does not go the way that it went before.
func (t *Tracer) follow(p *subpath) bool {
	kept := p.memory.kept[p.last]
	if !t.setOut(p) || p.segment.dir != kept.arrival {
		return false
	}
	if !kept.bare || kept.part.Material.NeedsChoice() {
		return t.fly(p) && t.shade(p)
	}
	t.land(p, kept)
	v := p.tip()
	v.bsdf, v.connectable, v.dispersed, v.guide = kept.bsdf, kept.connectable, v.dispersed || kept.bsdf.IsDispersive(), kept.guide
	t.settle(p)
	return true
}

// land is fly for a bare segment whose end is known.
func (t *Tracer) land(p *subpath, end *vertex) {
	t.Work += landingWork
	p.last++
	s, v := &p.segment, p.tip()
	v.Surface, v.part, v.medium, v.arrival, v.bare = end.Surface, end.part, nil, s.dir, true
	s.clearness, s.choice = 1, undrawn
	v.touch()
}
