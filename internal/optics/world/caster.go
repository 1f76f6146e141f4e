package world

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bvh"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/internal/optics/shape"
)

// Caster casts rays into a World, for one goroutine.
type Caster struct {
	Rays int64 // cast so far

	world        *World
	outer, inner bvh.Query
	nearest      found
}

// NewCaster returns a Caster for w.
func NewCaster(w *World) *Caster { return &Caster{world: w} }

// Hit is what a ray ran into.
type Hit struct {
	Part     *Part        // nil if it ran into nothing
	Light    *light.Light // nil if the part does not emit
	Distance float32
}

// found is enough to describe a hit, should it turn out to be the nearest.
type found struct {
	instance *instance
	quadric  *Part
	local    geom.Vec // on the quadric
	slot     bvh.Slot // of a triangle otherwise
	b1, b2   float32
}

// Nearest returns the first thing on a ray before far, and describes its surface in s.
func (c *Caster) Nearest(s *geom.Surface, origin, dir geom.Vec, far float32) Hit {
	c.Rays++
	q := &c.outer
	if q.Start(c.world.root.tree, origin, dir, far); !c.search(q, &c.world.root, nil, origin, dir) {
		return Hit{Distance: far}
	}

	f, g := &c.nearest, &c.world.root
	if f.instance != nil {
		g = f.instance.object
	}
	hit, t := Hit{Part: f.quadric, Distance: q.Far}, shape.Triangle{}
	if hit.Part != nil {
		hit.Part.quadric.Surface(s, f.local, hit.Part.detail)
	} else {
		var mesh uint32
		mesh, t.Index = g.tree.Identify(f.slot)
		t.A, t.B, t.C = g.tree.Corners(f.slot)
		hit.Part = g.meshes[mesh]
		hit.Part.mesh.Surface(s, &t, f.b1, f.b2, hit.Part.detail)
	}
	if f.instance != nil {
		f.instance.place(s)
	}
	if first := hit.Part.firstLight; first >= 0 {
		hit.Light = c.world.Lights.At(first + int(t.Index))
	}
	return hit
}

// search runs a query through a group, and reports whether it found anything, which is then c.nearest.
func (c *Caster) search(q *bvh.Query, g *group, in *instance, origin, dir geom.Vec) (hit bool) {
	for box := q.Nearest(); box != bvh.Done; box = q.Nearest() {
		if box < len(g.quadrics) {
			if t, local, ok := g.quadrics[box].quadric.Intersect(origin, dir, q.Far); ok {
				c.nearest.instance, c.nearest.quadric, c.nearest.local = in, g.quadrics[box], local
				q.Far, q.Slot, hit = t, bvh.NoSlot, true
			}
			continue
		}
		inner := &c.world.instances[box-len(g.quadrics)]
		o, d := inner.enter(origin, dir)
		if c.inner.Start(inner.object.tree, o, d, q.Far); c.search(&c.inner, inner.object, inner, o, d) {
			q.Far, q.Slot, hit = c.inner.Far, bvh.NoSlot, true
		}
	}
	if q.Slot == bvh.NoSlot {
		return hit
	}
	c.nearest.instance, c.nearest.quadric, c.nearest.slot = in, nil, q.Slot
	c.nearest.b1, c.nearest.b2 = q.Barycentric()
	return true
}

// Blocked reports whether there is anything on a ray before far, be it porous or not.
func (c *Caster) Blocked(origin, dir geom.Vec, far float32) bool {
	c.Rays++
	return c.blocked(&c.outer, &c.world.root, origin, dir, far)
}

func (c *Caster) blocked(q *bvh.Query, g *group, origin, dir geom.Vec, far float32) bool {
	for q.Start(g.tree, origin, dir, far); ; {
		switch box := q.Any(); {
		case box < 0:
			return box == bvh.Blocked
		case box < len(g.quadrics):
			if _, _, ok := g.quadrics[box].quadric.Intersect(origin, dir, far); ok {
				return true
			}
		default:
			inner := &c.world.instances[box-len(g.quadrics)]
			if o, d := inner.enter(origin, dir); c.blocked(&c.inner, inner.object, o, d, far) {
				return true
			}
		}
	}
}

// enter takes a ray into the object's space. Distances along it stay the same.
func (in *instance) enter(origin, dir geom.Vec) (o, d geom.Vec) {
	return in.toObject.Vector(origin.Sub(in.toWorld.Origin())), in.toObject.Vector(dir)
}

// place takes a surface out of the object's space.
func (in *instance) place(s *geom.Surface) {
	s.P, s.Dpdu, s.Dpdv = in.toWorld.Point(s.P), in.toWorld.Vector(s.Dpdu), in.toWorld.Vector(s.Dpdv)
	s.Ng, s.Ns = in.toObject.Transposed(s.Ng).Unit(), in.toObject.Transposed(s.Ns).Unit()
	s.Ns, s.Mirrored = s.Ns.Facing(s.Ng), s.Mirrored != in.mirrors
	s.Gap = s.Gap*in.stretch + shape.GapRatio*s.P.MaxAbs()
}
