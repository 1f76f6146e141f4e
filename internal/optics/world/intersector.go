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

	// For surfaces that coincide, and solids that overlap.
	layers     []*layer // at the last such hit
	layerOrder [maxLayers]*layer
	layerStore [maxLayers]layer
	enclosures []enclosure
	variants   map[variant]*Primitive
	crossing   candidate
	scratch    geom.Surface
}

// NewIntersector returns an Intersector for w.
func NewIntersector(w *World) *Intersector {
	c := &Intersector{world: w, variants: map[variant]*Primitive{}}
	c.outer.Slack, c.inner.Slack = w.slack, w.slack
	return c
}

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

// Intersect returns the first thing on a ray before far, and describes its surface in s. The direction has unit length.
func (c *Intersector) Intersect(s *geom.Surface, origin, dir geom.Vec, far float32) Hit {
	c.Rays++
	q := &c.outer
	if q.Start(c.world.root.tree, origin, dir, far); !c.search(q, &c.world.root, nil, origin, dir) {
		return Hit{Distance: far}
	}
	prim, triangle := c.describe(s, &c.closest)
	if prim.nests || q.IsTied() {
		return c.settle(s, q.Distance, dir, far, false)
	}
	return Hit{prim, c.lightAt(prim, triangle), q.Distance}
}

// nearest is Intersect, but takes each surface for what it seems. Intersect does not call it, which spares most rays a call.
func (c *Intersector) nearest(s *geom.Surface, origin, dir geom.Vec, far float32) Hit {
	c.Rays++
	if c.outer.Start(c.world.root.tree, origin, dir, far); !c.search(&c.outer, &c.world.root, nil, origin, dir) {
		return Hit{Distance: far}
	}
	prim, triangle := c.describe(s, &c.closest)
	return Hit{prim, c.lightAt(prim, triangle), c.outer.Distance}
}

func (c *Intersector) lightAt(prim *Primitive, triangle int) *light.Light {
	if prim.firstLight < 0 {
		return nil
	}
	return c.world.Lights.At(prim.firstLight + triangle)
}

func (c *Intersector) groupOf(f *candidate) *group {
	if f.instance != nil {
		return f.instance.object
	}
	return &c.world.root
}

// identify returns what a candidate is on.
func (c *Intersector) identify(f *candidate) (prim *Primitive, triangle int) {
	g := c.groupOf(f)
	switch {
	case f.quadric != nil:
		return f.quadric, 0
	case f.curve > 0:
		return g.strands[f.curve-1], 0
	}
	mesh, source := g.tree.Identify(f.slot)
	return g.meshes[mesh], int(source.Index)
}

// corners sets t to the triangle that a candidate is on, in the space of its group.
func (c *Intersector) corners(t *shape.Triangle, f *candidate) {
	tree := c.groupOf(f).tree
	_, source := tree.Identify(f.slot)
	t.A, t.B, t.C = tree.Corners(f.slot)
	t.Vertices = source.Vertices
}

// describe is identify, and sets s to the surface there.
func (c *Intersector) describe(s *geom.Surface, f *candidate) (prim *Primitive, triangle int) {
	g := c.groupOf(f)
	if prim = f.quadric; prim != nil {
		prim.quadric.Surface(s, f.local, prim.detail)
	} else if f.curve > 0 {
		prim = g.strands[f.curve-1]
		g.curves[f.curve-1].Surface(s, &f.onCurve)
	} else {
		mesh, source := g.tree.Identify(f.slot)
		t := shape.Triangle{Vertices: source.Vertices}
		t.A, t.B, t.C = g.tree.Corners(f.slot)
		prim, triangle = g.meshes[mesh], int(source.Index)
		prim.mesh.Surface(s, &t, f.b1, f.b2, prim.detail)
	}
	if s.Extent = prim.size; f.instance != nil {
		c.placed(f.instance).toWorldSurface(s)
		s.Extent *= f.instance.scale
	}
	return prim, triangle
}

// search runs a query through a group, and reports whether it found anything nearer than before, which is then c.closest.
func (c *Intersector) search(q *bvh.Query, g *group, in *instance, origin, dir geom.Vec) (hit bool) {
	for box := q.ClosestHit(); box != bvh.Done; box = q.ClosestHit() {
		if box < len(g.quadrics) {
			if t, local, ok := g.quadrics[box].quadric.Intersect(origin, dir, q.Far); ok && q.Offer(t) {
				c.closest.instance, c.closest.quadric, c.closest.curve, c.closest.local, hit = in, g.quadrics[box], 0, local, true
			}
			continue
		}
		if box -= len(g.quadrics); box < len(g.curves) {
			if t, ok := g.curves[box].Intersect(&c.closest.onCurve, origin, dir, q.Distance); ok {
				c.closest.instance, c.closest.quadric, c.closest.curve, hit = in, nil, box+1, true
				q.Take(t)
			}
			continue
		}
		inner := &c.world.instances[box-len(g.curves)]
		o, d := c.placed(inner).toObjectRay(origin, dir)
		c.inner.Start(inner.object.tree, o, d, q.Far)
		if c.inner.Progress = q.Progress; c.search(&c.inner, inner.object, inner, o, d) {
			q.Slot, hit = bvh.NoSlot, true
		}
		q.Progress = c.inner.Progress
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
	return c.Blocker(origin, dir, far, false)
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
