package world

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bvh"
)

// eachCrossing calls visit for every point at which a ray crosses a triangle or a quadric before far, in no order.
func (c *Intersector) eachCrossing(origin, dir geom.Vec, far float32, visit func(*candidate)) {
	c.Rays++
	c.crossGroup(&c.outer, &c.world.root, nil, origin, dir, far, visit)
}

func (c *Intersector) crossGroup(q *bvh.Query, g *group, in *instance, origin, dir geom.Vec, far float32, visit func(*candidate)) {
	at := &c.crossing
	for q.Start(g.tree, origin, dir, far); ; {
		switch box := q.AnyHit(); {
		case box == bvh.Done:
			return
		case box == bvh.Occluded:
			for _, ok := q.NextCrossing(); ok; _, ok = q.NextCrossing() {
				at.instance, at.quadric, at.slot = in, nil, q.Slot
				at.b1, at.b2 = q.Barycentric()
				visit(at)
			}
		case box < len(g.quadrics):
			prim := g.quadrics[box]
			t, local, ok := prim.quadric.Intersect(origin, dir, far)
			for ; ok; t, local, ok = prim.quadric.IntersectBetween(origin, dir, t, far) {
				at.instance, at.quadric, at.local = in, prim, local
				visit(at)
			}
		case box >= len(g.quadrics)+len(g.curves):
			inner := &c.world.instances[box-len(g.quadrics)-len(g.curves)]
			o, d := c.placed(inner).toObjectRay(origin, dir)
			c.crossGroup(&c.inner, inner.object, inner, o, d, far, visit)
		}
	}
}
