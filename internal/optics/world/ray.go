package world

import (
	"iter"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/internal/optics/medium"
)

// MaxCrossings is the most surfaces that a ray passes through. The next stops it.
const MaxCrossings = 1024

// Ray is a ray that may pass through surfaces. Its direction has unit length.
type Ray struct {
	Origin, Dir geom.Vec
	FromCamera  bool // it comes straight from the camera, and so misses what is hidden from that

	covered bool // there is another layer under the one that it has just passed
}

// Next is Intersect for a Ray. To go on through what it finds, call Pass, and cast no other ray before the next call.
func (c *Intersector) Next(s *geom.Surface, r *Ray, far float32) Hit {
	if r.covered {
		c.layers = c.layers[1:]
		return c.topLayer(s, 0)
	}
	if r.FromCamera {
		return c.IntersectFromCamera(s, r.Origin, r.Dir, far)
	}
	return c.Intersect(s, r.Origin, r.Dir, far)
}

// Pass takes the ray through the surface s of a primitive.
func (r *Ray) Pass(s *geom.Surface, p *Primitive) { r.Origin, r.covered = s.RayOrigin(r.Dir), p.covers }

// Sees reports whether a medium, which may be nil, acts on the ray.
func (r *Ray) Sees(m *medium.Medium) bool { return m != nil && (!r.FromCamera || !m.Hidden) }

// IntersectFromCamera is Intersect for a ray that comes straight from the camera. It passes through what is hidden from that.
func (c *Intersector) IntersectFromCamera(s *geom.Surface, origin, dir geom.Vec, far float32) Hit {
	hit := c.nearest(s, origin, dir, far)
	if c.isSettled(hit.Primitive, s, dir, true) {
		return hit
	}
	return c.settle(s, hit.Distance, dir, far, true)
}

// isSettled reports whether the nearest thing on a ray, which has just been found, is just what it seems.
func (c *Intersector) isSettled(p *Primitive, s *geom.Surface, dir geom.Vec, fromCamera bool) bool {
	return p == nil || !p.nests && !c.outer.IsTied() && (!fromCamera || !p.hidesFrom(s.Ng, dir))
}

// settle returns the first thing that is really on a ray, whose nearest hit has just been found at some distance.
func (c *Intersector) settle(s *geom.Surface, distance float32, dir geom.Vec, far float32, fromCamera bool) Hit {
	for crossings := 0; ; crossings++ {
		c.layers = c.layerOrder[:0]
		first := c.addLayer(&c.closest)
		if first.Surface = *s; crossings == MaxCrossings {
			return c.topLayer(s, distance)
		}
		if c.outer.IsTied() && c.closest.curve == 0 {
			c.addCoincident(s)
		}
		beyond := first.RayOrigin(dir)
		if c.resolve(s, dir, fromCamera); len(c.layers) > 0 {
			return c.topLayer(s, distance)
		}
		hit := c.nearest(s, beyond, dir, far-distance)
		if distance += hit.Distance; c.isSettled(hit.Primitive, s, dir, fromCamera) {
			return Hit{hit.Primitive, hit.Light, min(distance, far)}
		}
	}
}

func (c *Intersector) topLayer(s *geom.Surface, distance float32) Hit {
	l := c.layers[0]
	*s = l.Surface
	return Hit{l.prim, c.lightAt(l.prim, l.triangle), distance}
}

// CoveredLights yields the lights that coincide with one that has just been hit on p, and their surfaces.
// They cast no shadows on one another, so they add up.
func (c *Intersector) CoveredLights(p *Primitive) iter.Seq2[*light.Light, *geom.Surface] {
	return func(yield func(*light.Light, *geom.Surface) bool) {
		for i := 1; p.covers && i < len(c.layers) && c.layers[i].rank == emitting; i++ {
			if l := c.layers[i]; !yield(c.lightAt(l.prim, l.triangle), &l.Surface) {
				return
			}
		}
	}
}

// Blocker is AnyHit for a ray that may come straight from the camera.
func (c *Intersector) Blocker(origin, dir geom.Vec, far float32, fromCamera bool) *Primitive {
	c.Rays++
	p := c.anyHit(&c.outer, &c.world.root, origin, dir, far)
	if p == nil || !p.nests && (!fromCamera || !p.hidden && !p.culled) {
		return p
	}
	// What has been found may not be there for this ray, so it takes the first thing that is.
	length := dir.Len()
	return c.Next(&c.scratch, &Ray{Origin: origin, Dir: dir.Scale(1 / length), FromCamera: fromCamera}, far*length).Primitive
}
