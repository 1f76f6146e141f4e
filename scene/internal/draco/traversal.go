package draco

import "slices"

// traversal is the order in which an attribute has the values of a mesh's vertices.
type traversal struct {
	*cornerTable
	corners []corner // for each value, where its vertex was first reached
	values  []int32  // for each vertex, the index of its value

	faceDone []bool
}

func newTraversal(table *cornerTable) *traversal {
	return &traversal{
		cornerTable: table, corners: make([]corner, 0, table.vertices()),
		values: slices.Repeat([]int32{-1}, table.vertices()), faceDone: make([]bool, len(table.vertex)/3),
	}
}

// valueAt returns the index of the value at a corner, or −1 if its vertex has not been reached.
func (t *traversal) valueAt(c corner) int { return int(t.values[t.vertex[c]]) }

// reach gives the next value to the vertex at c, and reports whether it was new.
func (t *traversal) reach(c corner) bool {
	if t.valueAt(c) >= 0 {
		return false
	}
	t.values[t.vertex[c]], t.corners = int32(len(t.corners)), append(t.corners, c)
	return true
}

func (t *traversal) isPending(c corner) bool { return c != noCorner && !t.faceDone[c.face()] }

// eachPart calls walk with a corner of each connected part, whose opposite edge has been reached.
func (t *traversal) eachPart(walk func(start corner)) {
	for start := corner(0); int(start) < len(t.vertex); start += 3 {
		if t.isPending(start) {
			t.reach(start.next())
			t.reach(start.previous())
			walk(start)
		}
	}
}

// depthFirst spirals over the faces as Edgebreaker does, to the right where it can.
func (t *traversal) depthFirst() {
	var stack []corner
	t.eachPart(func(start corner) {
		for stack = append(stack, start); len(stack) > 0; {
			c := stack[len(stack)-1]
			if stack = stack[:len(stack)-1]; !t.isPending(c) {
				continue
			}
			t.faceDone[c.face()] = true
			// The way round a new inner vertex leads back to the face on the left.
			if !t.reach(c) || t.onBorder[t.vertex[c]] {
				stack = append(stack, t.adjacency[c.previous()])
			}
			stack = append(stack, t.adjacency[c.next()])
		}
	})
}

// byPredictionDegree prefers faces that add no vertex, and then those whose new
// vertex has been come upon before, and so has several parallelograms to predict it.
func (t *traversal) byPredictionDegree() {
	var stacks [3][]corner // by priority
	seen := make([]bool, t.vertices())
	push := func(c corner) {
		if !t.isPending(c) {
			return
		}
		priority := 0
		if v := t.vertex[c]; t.values[v] < 0 {
			if priority = 2; seen[v] {
				priority = 1
			}
			seen[v] = true
		}
		stacks[priority] = append(stacks[priority], c)
	}
	pop := func() corner {
		for i, stack := range stacks {
			if n := len(stack) - 1; n >= 0 {
				stacks[i] = stack[:n]
				return stack[n]
			}
		}
		return noCorner
	}
	t.eachPart(func(start corner) {
		for c := start; c != noCorner; c = pop() {
			if t.isPending(c) {
				t.faceDone[c.face()] = true
				t.reach(c)
				push(t.adjacency[c.previous()])
				push(t.adjacency[c.next()])
			}
		}
	})
}
