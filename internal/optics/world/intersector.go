package world

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bvh"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/internal/optics/shape"
)

// Intersector casts rays into a World, for one goroutine.
type Intersector struct {
	Rays int64 // cast so far

	world        *World
	outer, inner bvh.Query
	closest      candidate

	time       float32
	placements [placements]placement
}

// NewIntersector returns an Intersector for w.
func NewIntersector(w *World) *Intersector { return &Intersector{world: w} }

// Hit is what a ray ran into.
type Hit struct {
	Primitive *Primitive   // nil if it ran into nothing
	Light     *light.Light // nil if the primitive does not emit
	Distance  float32
}

// candidate is enough to describe a hit, should it turn out to be the nearest.
type candidate struct {
	instance *instance
	quadric  *Primitive
	local    geom.Vec // on the quadric
	curve    int      // one more than its index, or zero
	onCurve  shape.CurvePoint
	slot     bvh.Slot // of a triangle otherwise
	b1, b2   float32
}

// Intersect returns the first thing on a ray before far, and describes its surface in s.
func (c *Intersector) Intersect(s *geom.Surface, origin, dir geom.Vec, far float32) Hit {
	c.Rays++
	q := &c.outer
	if q.Start(c.world.root.tree, origin, dir, far); !c.search(q, &c.world.root, nil, origin, dir) {
		return Hit{Distance: far}
	}

	f, g := &c.closest, &c.world.root
	if f.instance != nil {
		g = f.instance.object
	}
	hit, triangle := Hit{Primitive: f.quadric, Distance: q.Far}, 0
	if hit.Primitive != nil {
		hit.Primitive.quadric.Surface(s, f.local, hit.Primitive.detail)
	} else if f.curve > 0 {
		hit.Primitive = g.strands[f.curve-1]
		g.curves[f.curve-1].Surface(s, &f.onCurve)
	} else {
		mesh, source := g.tree.Identify(f.slot)
		t := shape.Triangle{Vertices: source.Vertices}
		t.A, t.B, t.C = g.tree.Corners(f.slot)
		hit.Primitive, triangle = g.meshes[mesh], int(source.Index)
		hit.Primitive.mesh.Surface(s, &t, f.b1, f.b2, hit.Primitive.detail)
	}
	if f.instance != nil {
		c.placed(f.instance).toWorldSurface(s)
	}
	if first := hit.Primitive.firstLight; first >= 0 {
		hit.Light = c.world.Lights.At(first + triangle)
	}
	return hit
}

// search runs a query through a group, and reports whether it found anything, which is then c.closest.
func (c *Intersector) search(q *bvh.Query, g *group, in *instance, origin, dir geom.Vec) (hit bool) {
	for box := q.ClosestHit(); box != bvh.Done; box = q.ClosestHit() {
		if box < len(g.quadrics) {
			if t, local, ok := g.quadrics[box].quadric.Intersect(origin, dir, q.Far); ok {
				c.closest.instance, c.closest.quadric, c.closest.local = in, g.quadrics[box], local
				q.Far, q.Slot, hit = t, bvh.NoSlot, true
			}
			continue
		}
		if box -= len(g.quadrics); box < len(g.curves) {
			if t, ok := g.curves[box].Intersect(&c.closest.onCurve, origin, dir, q.Far); ok {
				c.closest.instance, c.closest.quadric, c.closest.curve = in, nil, box+1
				q.Far, q.Slot, hit = t, bvh.NoSlot, true
			}
			continue
		}
		inner := &c.world.instances[box-len(g.curves)]
		o, d := c.placed(inner).toObjectRay(origin, dir)
		if c.inner.Start(inner.object.tree, o, d, q.Far); c.search(&c.inner, inner.object, inner, o, d) {
			q.Far, q.Slot, hit = c.inner.Far, bvh.NoSlot, true
		}
	}
	if q.Slot == bvh.NoSlot {
		return hit
	}
	c.closest.instance, c.closest.quadric, c.closest.curve, c.closest.slot = in, nil, 0, q.Slot
	c.closest.b1, c.closest.b2 = q.Barycentric()
	return true
}

// Occluded reports whether there is anything on a ray before far, even a surface that light passes through.
func (c *Intersector) Occluded(origin, dir geom.Vec, far float32) bool {
	return c.AnyHit(origin, dir, far) != nil
}

// AnyHit returns something that is on a ray before far, or nil if there is
// nothing. It need not be the first, and is far cheaper to find.
func (c *Intersector) AnyHit(origin, dir geom.Vec, far float32) *Primitive {
	c.Rays++
	return c.anyHit(&c.outer, &c.world.root, origin, dir, far)
}

func (c *Intersector) anyHit(q *bvh.Query, g *group, origin, dir geom.Vec, far float32) *Primitive {
	for q.Start(g.tree, origin, dir, far); ; {
		switch box := q.AnyHit(); {
		case box == bvh.Done:
			return nil
		case box == bvh.Occluded:
			mesh, _ := g.tree.Identify(q.Slot)
			return g.meshes[mesh]
		case box < len(g.quadrics):
			if _, _, ok := g.quadrics[box].quadric.Intersect(origin, dir, far); ok {
				return g.quadrics[box]
			}
		case box < len(g.quadrics)+len(g.curves):
			if _, ok := g.curves[box-len(g.quadrics)].Intersect(new(shape.CurvePoint), origin, dir, far); ok {
				return g.strands[box-len(g.quadrics)]
			}
		default:
			inner := &c.world.instances[box-len(g.quadrics)-len(g.curves)]
			o, d := c.placed(inner).toObjectRay(origin, dir)
			if found := c.anyHit(&c.inner, inner.object, o, d, far); found != nil {
				return found
			}
		}
	}
}

// toObjectRay takes a ray into the object's space. Distances along it stay the same.
func (in *instance) toObjectRay(origin, dir geom.Vec) (o, d geom.Vec) {
	return in.toObject.Vector(origin.Sub(in.toWorld.Origin())), in.toObject.Vector(dir)
}

// toWorldSurface takes a surface out of the object's space.
func (in *instance) toWorldSurface(s *geom.Surface) {
	s.P, s.Dpdu, s.Dpdv = in.toWorld.Point(s.P), in.toWorld.Vector(s.Dpdu), in.toWorld.Vector(s.Dpdv)
	s.Ng, s.Ns = in.toObject.Transposed(s.Ng).Unit(), in.toObject.Transposed(s.Ns).Unit()
	s.Ns, s.Mirrored = s.Ns.Facing(s.Ng), s.Mirrored != in.mirrors
	s.Offset = s.Offset*in.stretch + shape.OffsetRatio*s.P.MaxAbs()
}
