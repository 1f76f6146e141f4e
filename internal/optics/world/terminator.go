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

// MayGraze reports whether a ray that is reflected at s along the unit vector dir may be stopped by the facets
// around it. The normal n is the geometric one, on the side that the path came from.
func (p *Primitive) MayGraze(s *geom.Surface, n, dir geom.Vec) bool {
	const flat = 1 - 1e-7
	if !p.smoothed {
		return false
	}
	tilt := s.Ns.Dot(n)
	cos := geom.CopySign(1, tilt) * s.Ns.Dot(dir)
	return cos > 0 && cos < grazingCosine && geom.Abs(tilt) < flat
}

// ClearFacets follows a ray that MayGraze. If it comes out from under its own facets before far, and meets
// nothing else on the way, it returns the point from which to go on. Light cannot come the other way.
func (c *Intersector) ClearFacets(p *Primitive, s *geom.Surface, n, dir geom.Vec, far float32) (origin geom.Vec, cleared bool) {
	const maxFacets = 8
	side, at := geom.CopySign(1, s.Ng.Dot(n)), &c.scratch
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
