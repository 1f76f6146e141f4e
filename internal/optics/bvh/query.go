package bvh

import "github.com/metrolight/metrolight/internal/numeric/geom"

// stackSize allows each level to leave all but one child waiting, and the last to store a whole row.
const stackSize = (width-1)*maxDepth + 2*width

// Query is one ray's way through a tree. It is large, so keep one for each
// goroutine and use it again.
type Query struct {
	origin, dir geom.Vec

	// Far is where the ray ends, in units of its direction. ClosestHit lowers it to
	// each triangle that it finds, and the caller does so for what it finds in boxes.
	Far float32

	// Slot is the triangle at Far, or NoSlot.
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
	q.origin, q.dir, q.Far, q.Slot = origin, dir, far, NoSlot
	q.top, q.refs[0], q.nears[0] = 1, nodeRef, 0
}

// ClosestHit looks for the nearest triangle. It returns Done, or the index of a
// box that the ray enters before Far, in which case it must be called again.
func (q *Query) ClosestHit() int { return closestHit(q) }

// AnyHit is like ClosestHit, but returns Occluded at the first triangle that it finds, which is then at Slot.
func (q *Query) AnyHit() int { return anyHit(q) }

// Barycentric returns the weights of the second and third corners at the hit.
func (q *Query) Barycentric() (b1, b2 float32) {
	inverse := 1 / q.edgeSum
	return q.edge1 * inverse, q.edge2 * inverse
}
