package world

import (
	"cmp"
	"slices"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bvh"
	"github.com/metrolight/metrolight/internal/optics/medium"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/shape"
)

// Where solids overlap, the one that takes precedence fills the space (Schmidt and Budge 2002). Which solids a point
// is in is found from that point, by counting the crossings of a ray, and not from the way that a path came there.
// So it is the same from the camera and from a light, and a path need carry nothing.

// solid is a shell at its place in the world.
type solid struct {
	*shell
	box    geom.Box // at all times
	volume float32
	number int // in the World
}

// precedence sorts the solid that wins an overlap first: that of the higher priority, or else the smaller, or else the later.
func precedence(a, b *solid) int {
	return cmp.Or(cmp.Compare(b.matter.priority, a.matter.priority), cmp.Compare(a.volume, b.volume), cmp.Compare(b.number, a.number))
}

// placeSolids lists the solids of a world whose groups are built, and marks the primitives of those that may touch others.
func (w *World) placeSolids(instances []model.Instance) {
	var boxes []geom.Box
	place := func(s *shell, box geom.Box, scale float32) {
		margin := geom.V(1, 1, 1).Scale(4 * shape.OffsetRatio * box.MaxAbs())
		box = geom.Box{Min: box.Min.Sub(margin), Max: box.Max.Add(margin)}
		w.solids, boxes = append(w.solids, solid{s, box, s.volume * scale * scale * scale, len(boxes)}), append(boxes, box)
		w.filledSolids = w.filledSolids || s.matter.Inside != s.matter.Outside
	}
	for _, s := range w.root.shells {
		place(s, s.box, 1)
	}
	for i := range w.instances {
		in := &w.instances[i]
		in.firstSolid = len(w.solids)
		for _, s := range in.object.shells {
			place(s, instances[i].Box(s.box), in.scale)
		}
	}
	if len(boxes) == 0 {
		return
	}

	w.solidBoxes = bvh.Build(nil, boxes)
	mediaByIndex := map[float32]*medium.Medium{1: nil}
	for i, s := range w.solids {
		alone := true
		if w.solidBoxes.Touching(s.box, func(j int) bool { alone = j == i; return alone }); alone {
			continue
		}
		for _, part := range s.parts {
			part.nests = part.solid
		}
		// Between equal indices there is no surface to see, but a ray may still have to change its medium.
		if other, ok := mediaByIndex[s.matter.index]; ok && other != s.matter.Inside {
			w.PassThrough = true
		}
		mediaByIndex[s.matter.index] = s.matter.Inside
	}
}

// solidAt returns the solid that a triangle of a primitive bounds, or nil. The instance is nil at the root.
func (w *World) solidAt(prim *Primitive, triangle int, in *instance) *solid {
	s := prim.shellAt(triangle)
	switch {
	case s == nil:
		return nil
	case in == nil:
		return &w.solids[s.number]
	}
	return &w.solids[in.firstSolid+s.number]
}

// sideSet is a set of the two sides of a surface.
type sideSet uint8

const (
	front sideSet = 1 << iota
	back
	bothSides = front | back
)

// enclosure says on which sides of a point a solid lies.
type enclosure struct {
	*solid
	sides sideSet
}

// enclosureOf returns the entry for a solid in a list, or nil.
func enclosureOf(list []enclosure, s *solid) *enclosure {
	for i := range list {
		if list[i].solid == s {
			return &list[i]
		}
	}
	return nil
}

// findEnclosures adds to c.enclosures the other solids whose boxes hold p, and sorts them all by precedence.
// It tells whether p is inside them by a ray along the unit vector dir.
func (c *Intersector) findEnclosures(p, dir geom.Vec) {
	known, far := len(c.enclosures), float32(0)
	c.world.solidBoxes.Touching(geom.Box{Min: p, Max: p}, func(i int) bool {
		if s := &c.world.solids[i]; enclosureOf(c.enclosures[:known], s) == nil {
			c.enclosures, far = append(c.enclosures, enclosure{solid: s}), max(far, exitFrom(&s.box, p, dir))
		}
		return true
	})
	if unknown := c.enclosures[known:]; len(unknown) > 0 {
		c.eachCrossing(p, dir, far, func(at *candidate) {
			prim, triangle := c.identify(at)
			if e := enclosureOf(unknown, c.world.solidAt(prim, triangle, at.instance)); e != nil {
				e.sides ^= bothSides
			}
		})
	}
	slices.SortFunc(c.enclosures, func(a, b enclosure) int { return precedence(a.solid, b.solid) })
}

// exitFrom returns where a ray from inside a box leaves it.
func exitFrom(b *geom.Box, p, dir geom.Vec) float32 {
	along := func(low, high, p, d float32) float32 {
		return geom.Abs(geom.Select(d, low, high)-p) / (geom.Abs(d) + 1e-20)
	}
	return min(along(b.Min.X, b.Max.X, p.X, dir.X), along(b.Min.Y, b.Max.Y, p.Y, dir.Y), along(b.Min.Z, b.Max.Z, p.Z, dir.Z))
}

// winners returns the solid that gives one side its medium, and the one that gives it its index. They differ
// only if the first does not refract, as a box of smoke does not. Either may be nil.
func (c *Intersector) winners(side sideSet) (filling, refracting *solid) {
	for list := c.enclosures; len(list) > 0; list = list[1:] {
		switch e := list[0]; {
		case e.sides&side == 0:
		case e.hollow:
			// A cavity takes away the solid of its own material that it is in, and all that would lose
			// to that one. Without such a solid, it takes away all that would lose to itself.
			host := slices.IndexFunc(list, func(h enclosure) bool {
				return h.sides&side != 0 && !h.hollow && h.matter.Material == e.matter.Material
			})
			list = list[:max(host, 1)]
		case e.matter.index > 0:
			return cmp.Or(filling, e.solid), e.solid
		default:
			filling = cmp.Or(filling, e.solid)
		}
	}
	return filling, nil
}

// MediumAt returns the medium at a point where a ray starts: that of the solid which it is in, or else the given one.
func (c *Intersector) MediumAt(p geom.Vec, outside *medium.Medium) *medium.Medium {
	if !c.world.filledSolids {
		return outside
	}
	return c.mediumAt(p, outside)
}

func (c *Intersector) mediumAt(p geom.Vec, outside *medium.Medium) *medium.Medium {
	c.enclosures = c.enclosures[:0]
	c.findEnclosures(p, geom.V(0.3162, 0.8371, 0.4464)) // which no edge is likely to lie across
	if filling, _ := c.winners(front); filling != nil {
		return filling.matter.Inside
	}
	return outside
}
