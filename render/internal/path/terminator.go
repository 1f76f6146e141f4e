package path

import "github.com/metrolight/metrolight/internal/numeric/geom"

// Near the terminator of a coarse mesh, a ray that leaves a camera vertex ignores the facets around it: see world.ClearFacets.
// A light subpath is stopped by them. So where a ray has had to ignore some, the strategies
// that need light to come that way are left out of the weights.

// mayGraze reports whether a ray that leaves v along dir may be stopped by the facets around it.
func (v *Vertex) mayGraze(dir geom.Vec) bool {
	return v.Primitive != nil && v.Primitive.MayGraze(&v.Surface, v.Incoming, dir)
}

// clearFacets is the end of traceSegment, for a segment that mayGraze and has run into its own mesh.
// If that is for its facets alone, it is traced again from beyond them.
func (w *walker) clearFacets(p *Subpath) bool {
	s, from := &p.Segment, p.Vertices[p.Last-1]
	if p.side == FromLight || s.mis.oneWay {
		return true
	}
	w.Work += ShadowWork
	origin, cleared := w.rays.intersector.ClearFacets(from.Primitive, &from.Surface, from.Incoming, s.Dir, geom.Far)
	if !cleared {
		return true
	}
	s.origin = origin
	s.mis.forbidReturn()
	p.Last--
	landed := w.traceSegment(p)
	if w.rays.isClear(s.medium) { // it is in vacuum no longer, so a lamp on it will ask for this
		w.rays.departure = departure{p.Tip().Throughput, p.Tip().lanePDFs}
	}
	p.Tip().InVacuum, p.Tip().chainStart = false, 0 // nor could a light pencil come back this way
	return landed
}

// traceGrazingRay is traceShadowRay for a ray that leaves the camera vertex x, and mayGraze.
func (c *connector) traceGrazingRay(x *Vertex, ray *shadowRay) {
	k, length := &c.connection, ray.dir.Len()
	ray.dir, ray.far = ray.dir.Scale(1/length), ray.far*length
	c.Work += ShadowWork
	switch blocker := c.rays.intersector.AnyHit(ray.origin, ray.dir, ray.far); {
	case blocker == nil && ray.medium == nil:
		c.add()
		return
	case blocker != x.Primitive && isOpaque(blocker):
		return
	}
	c.Work += 2 * ShadowWork
	origin, cleared := c.rays.intersector.ClearFacets(x.Primitive, &x.Surface, x.Incoming, ray.dir, ray.far)
	if cleared {
		ray.origin, ray.far = origin, ray.far-origin.Sub(ray.origin).Dot(ray.dir)
		k.mis.forbidReturn(x)
	}
	transmittance := c.rays.transmittance(k, ray)
	if transmittance == 0 {
		return
	}
	if c.weigh(transmittance); cleared && x.Rank == 1 { // no other receiver could use this way to the sky
		k.Reuse, k.Group = 1, k.Light.Light.Group
		c.addUnobserved()
	} else {
		c.add()
	}
}
