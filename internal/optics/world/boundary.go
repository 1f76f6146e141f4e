package world

import (
	"cmp"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/medium"
)

// What a surface is to a ray depends on what lies on its two sides. Where that is not what its primitive
// says, a hit gets a copy of the primitive that has the right material and media. Paths need know no more.

// side is what lies on one side of the layers at a point.
type side struct {
	matter *bsdf.Material // nil for air
	owner  *solid         // of the matter, if a solid is
	medium *medium.Medium
}

// variant says how a primitive is changed.
type variant struct {
	of              *Primitive
	behind, front   *bsdf.Material // the matter on each side
	tint            *bsdf.Material // that of a liquid, whose own surface is hidden in this one
	inside, outside *medium.Medium

	unseen            bool // it has no material, and only divides media
	covers, ambiguous bool
}

// variantOf returns the primitive that v describes. There are few, and each is made once.
func (c *Intersector) variantOf(v variant) *Primitive {
	p := v.of
	ownMaterial := v.front == nil && v.tint == nil && (v.behind == p.Material || p.index == 0)
	if ownMaterial && v.inside == p.Inside && v.outside == p.Outside && !v.unseen && !v.covers && !v.ambiguous {
		return p
	}
	if known := c.variants[v]; known != nil {
		return known
	}
	changed := *p
	changed.Inside, changed.Outside, changed.covers, changed.Ambiguous = v.inside, v.outside, v.covers, v.ambiguous
	if !ownMaterial && p.index > 0 {
		changed.Material = p.Material.Between(v.behind, v.front, v.tint)
	}
	// Shadow rays are sure to look twice only at a primitive that nests.
	invisible := p.nests && p.index > 0 && p.firstLight < 0 && changed.Material.IsInvisible()
	if (v.unseen || invisible) && (c.world.PassThrough || v.inside == v.outside) {
		changed.Material, changed.Alpha, changed.Pane = nil, nil, false
	}
	c.variants[v] = &changed
	return &changed
}

// resolve works out what a ray along dir meets at the point s, whose layers have been found. It leaves in c.layers
// those that are there for the ray, in order and as their variants. There may be none.
func (c *Intersector) resolve(s *geom.Surface, dir geom.Vec, fromCamera bool) {
	c.sortLayers(dir)
	sides := c.findSides(s)
	all, top := c.layers, c.layers[0].prim

	// A light subpath would stop at a layer that the camera does not see.
	ambiguous := len(all) > 1 && c.layers[0].rank > refracting && (top.hidden || top.culled && !top.Material.OnlyReflects())

	var kept [maxLayers]variant
	c.layers = all[:0]
	keep := func(l *layer, unseen bool) {
		kept[len(c.layers)], c.layers = l.variant(s.Ng, &sides, unseen), append(c.layers, l)
	}
	var dropped *layer
	var bounded bool
	for _, l := range all {
		if fromCamera && l.prim.hidesFrom(l.Ng, dir) || l.rank == refracting && !l.bounds(&sides) {
			dropped = l
			continue
		}
		keep(l, false)
		if bounded = l.rank <= refracting; bounded { // one layer stands for all that let light through
			break
		}
	}
	if !bounded && dropped != nil && sides[0].medium != sides[1].medium && c.world.PassThrough {
		keep(dropped, true)
	}
	for i := len(c.layers) - 1; i >= 0; i-- {
		kept[i].covers, kept[i].ambiguous = i < len(c.layers)-1, ambiguous
		p := c.variantOf(kept[i])
		if c.layers[i].prim = p; p.Material == nil && p.Inside == p.Outside {
			c.layers = c.layers[:i]
		}
	}
}

// behind returns the side that is behind l, of a surface whose normal is n.
func (l *layer) behind(n geom.Vec) sideSet {
	if l.Ng.Dot(n) > 0 {
		return back
	}
	return front
}

// sides is the front and the back.
type sides [2]side

func (s *sides) on(which sideSet) *side { return &s[which>>1] }

// findSides returns what lies on the sides of s, by its layers and the solids around it.
func (c *Intersector) findSides(s *geom.Surface) (found sides) {
	c.enclosures = c.enclosures[:0]
	var filled sideSet
	var outside *medium.Medium
	for _, l := range c.layers {
		if l.solid != nil || l.prim.Inside != l.prim.Outside {
			outside = cmp.Or(outside, l.prim.Outside)
		}
		if l.solid == nil {
			continue
		}
		inner := l.behind(s.Ng)
		if l.solid.hollow {
			inner ^= bothSides
		}
		if e := enclosureOf(c.enclosures, l.solid); e != nil {
			e.sides |= inner
		} else {
			c.enclosures = append(c.enclosures, enclosure{l.solid, inner})
		}
	}
	if len(c.enclosures) > 0 {
		c.findEnclosures(s.P, s.Ng)
	}
	for _, which := range [2]sideSet{front, back} {
		filling, owner := c.winners(which)
		if found.on(which).medium = outside; filling != nil {
			found.on(which).medium, filled = filling.matter.Inside, filled|which
		}
		if owner != nil {
			found.on(which).owner, found.on(which).matter = owner, owner.matter.Material
		}
	}

	// Any other surface says for itself what is behind it. So does a cavity that is in nothing.
	empty := found[0].owner == nil && found[1].owner == nil
	for _, l := range c.layers {
		if l.solid != nil && !(l.solid.hollow && empty && l.prim.index > 0) {
			continue
		}
		which := l.behind(s.Ng)
		if behind := found.on(which); behind.matter == nil && l.prim.index > 0 {
			behind.matter = l.prim.Material
		}
		if filled&which == 0 && l.prim.Inside != l.prim.Outside {
			found.on(which).medium, filled = l.prim.Inside, filled|which
		}
	}
	return found
}

// bounds reports whether a layer that refracts is really there. That of a solid is not where another solid has won the space.
func (l *layer) bounds(s *sides) bool {
	a, b := s[0].owner, s[1].owner
	switch {
	case l.solid == nil:
		return true
	case l.solid.hollow:
		return a != b || a == nil
	}
	return a != b && (l.solid == a || l.solid == b)
}

// variant returns l as it is between the sides of a surface whose normal is n.
func (l *layer) variant(n geom.Vec, s *sides, unseen bool) variant {
	p, which := l.prim, l.behind(n)
	behind, ahead := s.on(which), s.on(which^bothSides)
	v := variant{of: p, inside: behind.medium, outside: ahead.medium, unseen: unseen}
	if p.Material != nil && p.Material.OnlyReflects() && !unseen {
		v.inside, v.outside = p.Inside, p.Outside
	}
	if p.index == 0 || unseen {
		return v
	}
	if v.behind, v.front = behind.matter, ahead.matter; behind.owner == l.solid && l.solid != nil {
		v.behind = p.Material
	}
	// The surface of a liquid, which may be what tints it, is lost in the wall of its vessel. That of ice in it is not.
	if other := ahead.owner; ahead.matter != nil && (other == nil || l.solid == nil || other.box.Size().Len2() < l.solid.box.Size().Len2()) {
		v.tint = ahead.matter
	}
	return v
}
