package bvh

import (
	"math/bits"

	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// stackSize allows each level to leave all but one child waiting, and the last to store a whole row.
const stackSize = (width-1)*maxDepth + 2*width

// Query is one ray's way through a tree. It is large, so keep one for each
// goroutine and use it again.
type Query struct {
	origin, dir geom.Vec

	// Slack is how near one hit must be to another for the two to be tied. It lasts from ray to ray.
	Slack float32

	Progress

	// Slot is the triangle at Distance, or NoSlot.
	Slot Slot

	edge1, edge2, edgeSum float32 // barycentric coordinates before their division

	nodes *node
	packs *pack
	tree  *Tree
	top   int
	_     ref // the assembly reads the top of the stack even when it is empty
	refs  [stackSize]ref
	nears [stackSize]float32
}

// Progress is what a search has found so far, in units of the ray's direction. A search of another tree may take it over.
type Progress struct {
	Distance float32 // of the nearest hit, or of the end of the ray
	Far      float32 // where the search ends: at the end of the ray, or Slack beyond the nearest hit

	second float32 // the distance of another hit, which is before Far if any in another pack or box is
	lanes  uint32  // of the last pack, that were hit before Far
}

// IsTied reports whether the nearest hit, which there must be, may have another within Slack of it.
func (p *Progress) IsTied() bool { return p.second < p.Far || p.lanes&(p.lanes-1) != 0 }

// Offer notes a hit before Far that the caller has found in a box, and reports whether it is the nearest so far.
func (q *Query) Offer(t float32) bool {
	if q.second = max(t, q.Distance); t >= q.Distance {
		return false
	}
	q.Distance, q.Far, q.lanes, q.Slot = t, t+q.Slack, 0, NoSlot
	return true
}

// Take notes a hit before Distance that ties with nothing.
func (q *Query) Take(t float32) {
	q.Progress, q.Slot = Progress{Distance: t, Far: t, second: t}, NoSlot
}

// NoSlot is the Slot of a Query that has found no triangle.
const NoSlot = ^Slot(0)

// Results of ClosestHit and AnyHit other than the index of a box.
const (
	Done     = -1 // there is nothing more on the ray
	Occluded = -2 // AnyHit has found a triangle
)

// Start aims the query along a finite ray. Its direction need not have unit length.
func (q *Query) Start(t *Tree, origin, dir geom.Vec, far float32) {
	if q.tree != t {
		q.tree, q.nodes, q.packs = t, &t.nodes[0], &t.packs[0]
	}
	q.origin, q.dir, q.Distance, q.Far, q.Slot = origin, dir, far, far, NoSlot
	q.top, q.refs[0], q.nears[0] = 1, nodeRef, 0
}

// ClosestHit looks for the nearest triangle. It returns Done, or the index of a
// box that the ray enters before Far, in which case it must be called again.
func (q *Query) ClosestHit() int { return closestHit(q) }

// AnyHit is like ClosestHit, but returns Occluded at the first triangle that it finds, which is then at Slot.
func (q *Query) AnyHit() int { return anyHit(q) }

// NextCrossing goes through the triangles that AnyHit has found at once, when it last returned Occluded. It puts
// one at Slot and returns its distance, or reports false. AnyHit may then be called again, and so find all on the ray.
func (q *Query) NextCrossing() (t float32, ok bool) {
	if q.lanes == 0 {
		return 0, false
	}
	lane, s := bits.TrailingZeros32(q.lanes), newShear(q.origin, q.dir)
	q.Slot, q.lanes = q.Slot-q.Slot%width+Slot(lane), q.lanes&(q.lanes-1)
	c := s.cross(&q.tree.packs[uint32(q.Slot)/packWords], lane)
	q.edge1, q.edge2, q.edgeSum = c.edge1, c.edge2, c.edgeSum
	return c.t, true
}

// Barycentric returns the weights of the second and third corners at the hit.
func (q *Query) Barycentric() (b1, b2 float32) {
	inverse := 1 / q.edgeSum
	return q.edge1 * inverse, q.edge2 * inverse
}
