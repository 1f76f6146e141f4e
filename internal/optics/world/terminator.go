package world

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/shape"
)

// The facets of a coarse mesh lie under the curved surface that its normals stand for. Near the terminator they
// shadow points that face the light by those normals, which leaves notches in the line of the shadow. Hanika (2021) starts rays on
// the curved surface instead. That would move them sideways, and then no two strategies would agree on a path. So here a
// ray keeps its line, and ignores the facets of its own mesh that it would have cleared had it been lifted.

// grazingCosine is that with the shading normal below which a ray may be stopped by such facets. It serves for a hexagon.
const grazingCosine = 0.55

// MayGraze reports whether a ray that arrives at s along one unit vector, and is reflected along dir, may be stopped by the facets around it.
func (p *Primitive) MayGraze(s *geom.Surface, incoming, dir geom.Vec) bool {
	return p.smoothed && grazes(s, incoming, dir)
}

func grazes(s *geom.Surface, incoming, dir geom.Vec) bool {
	const flat = 1 - 1e-7
	cos := sideOf(s, incoming) * s.Ns.Dot(dir)
	return cos > 0 && cos < grazingCosine && s.Ns.Dot(s.Ng) < flat
}

// sideOf returns 1 if a ray arrives at the front of s, and −1 if at its back.
func sideOf(s *geom.Surface, incoming geom.Vec) float32 { return geom.CopySign(1, -s.Ng.Dot(incoming)) }

// ClearFacets follows a ray that MayGraze. If it comes out from under its own facets before far, and meets
// nothing else on the way, it returns the point from which to go on. Light cannot come the other way.
func (c *Intersector) ClearFacets(p *Primitive, s *geom.Surface, incoming, dir geom.Vec, far float32) (origin geom.Vec, cleared bool) {
	const maxFacets = 8
	side, at := sideOf(s, incoming), &c.scratch
	rise, next := side*s.Ns.Dot(dir), s.RayOrigin(dir)
	for range maxFacets {
		hit := c.nearest(at, next, dir, far)
		if hit.Primitive != p {
			break
		}
		// The curved surface falls away from the ray, by about the mean of its slopes at the two points.
		var t shape.Triangle
		c.corners(&t, &c.closest)
		bulge := p.mesh.Bulge(&t, side)
		if in := c.closest.instance; in != nil {
			bulge *= in.scale
		}
		there := side * at.Ns.Dot(dir)
		if !(there > 0 && at.P.Sub(s.P).Len()*(rise+there)/2 < 4*bulge) {
			break
		}
		if next, far = at.RayOrigin(dir), far-hit.Distance; side*at.Ng.Dot(dir) > 0 {
			origin, cleared = next, true
		}
	}
	return origin, cleared
}
