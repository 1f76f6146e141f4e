// Package polygon cuts the faces of a mesh into triangles.
//
// A convex face becomes a fan about its first corner. A concave one is cut by
// ear clipping (Meisters 1975), as seen along its mean normal, so it need not be
// quite flat, and it may have holes that are joined to its outline by a slit.
// Every face of n corners gives n − 2 triangles that wind as it does, even if
// it is degenerate or crosses itself.
package polygon

import (
	"math"
	"slices"

	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// MaxCorners is the most that readers allow in one face. Ear clipping takes
// time that grows as its square.
const MaxCorners = 10_000

// Cutter holds the memory that is reused from face to face. The zero Cutter is ready to use.
type Cutter struct{ ring []corner }

// corner is a vertex of the flattened face, linked to those not yet clipped.
type corner struct {
	x, y       float64
	index      uint32
	prev, next *corner
	ear        bool
}

// Append adds to triangles those of a face of three or more indices into
// positions. The face may lie in the spare capacity of triangles.
func (c *Cutter) Append(triangles, face []uint32, positions []geom.Vec) []uint32 {
	if len(face) == 3 {
		return append(triangles, face...)
	}
	c.flatten(face, positions)
	convex := true
	for i := range c.ring {
		convex = convex && c.ring[i].turn() > 0
	}
	if !convex {
		return c.clipEars(triangles)
	}
	for i := 2; i < len(c.ring); i++ {
		triangles = append(triangles, c.ring[0].index, c.ring[i-1].index, c.ring[i].index)
	}
	return triangles
}

// flatten drops the axis nearest to the face's normal, leaving it anticlockwise.
func (c *Cutter) flatten(face []uint32, positions []geom.Vec) {
	var normal geom.Vec
	first := positions[face[0]]
	for i := 2; i < len(face); i++ {
		normal = normal.Add(positions[face[i-1]].Sub(first).Cross(positions[face[i]].Sub(first)))
	}
	axis := 0
	for axis < 2 && geom.Abs(normal.Axis(axis)) != normal.MaxAbs() {
		axis++
	}
	u, v := (axis+1)%3, (axis+2)%3
	if normal.Axis(axis) < 0 {
		u, v = v, u
	}
	c.ring = slices.Grow(c.ring[:0], len(face))[:len(face)]
	prev := &c.ring[len(face)-1]
	for i, index := range face {
		p, k := positions[index], &c.ring[i]
		k.x, k.y, k.index = float64(p.Axis(u)), float64(p.Axis(v)), index
		k.prev, prev.next = prev, k
		prev = k
	}
}

func (c *Cutter) clipEars(triangles []uint32) []uint32 {
	for i := range c.ring {
		c.ring[i].findEar()
	}
	k := &c.ring[1]
	for range len(c.ring) - 2 {
		k = k.nextEar()
		triangles = append(triangles, k.prev.index, k.index, k.next.index)
		k.prev.next, k.next.prev = k.next, k.prev
		k.prev.findEar()
		k.next.findEar()
		k = k.next
	}
	return triangles
}

// findEar records whether k is convex with no other corner in its triangle.
func (k *corner) findEar() {
	a, b := k.prev, k.next
	k.ear = k.turn() > 0
	for p := b.next; k.ear && p != a; p = p.next {
		inside := area(a, k, p) >= 0 && area(k, b, p) >= 0 && area(b, a, p) >= 0
		k.ear = !inside || p.isAt(a) || p.isAt(k) || p.isAt(b)
	}
}

// nextEar returns the first ear from k onwards. A face that has none is
// degenerate or crosses itself, and gives up its smallest triangle.
func (k *corner) nextEar() *corner {
	smallest := k
	for p := k; ; {
		if p.ear {
			return p
		}
		if math.Abs(p.turn()) < math.Abs(smallest.turn()) {
			smallest = p
		}
		if p = p.next; p == k {
			return smallest
		}
	}
}

func (k *corner) turn() float64       { return area(k.prev, k, k.next) }
func (k *corner) isAt(p *corner) bool { return k.x == p.x && k.y == p.y }

// area returns twice the area of abc, negative if it runs clockwise.
func area(a, b, c *corner) float64 { return (b.x-a.x)*(c.y-a.y) - (b.y-a.y)*(c.x-a.x) }
