package bvh

import (
	"cmp"
	"slices"
)

// Splitting from the top down is greedy, and a wall that goes to one side of an
// early split swells every box above it. So the largest nodes, where rays take
// most of their steps, are each taken out and put back where they add the least
// area (Bittner, Hapala and Havran 2013).
const (
	crownShare  = 64   // the crown has an inner node for every so many references,
	crownLimit  = 1500 // up to this many
	crownPasses = 2
)

// crownNode is a node of the top of the binary tree, in a form that can be relinked.
type crownNode struct {
	bounds   reference
	area     float32
	parent   *crownNode
	children [2]*crownNode
	subtree  *buildNode // if it has no children here
}

type crown struct {
	root  *crownNode
	nodes []*crownNode
}

// reinsert improves the top of a tree over so many references.
func reinsert(root *buildNode, references int) {
	c := newCrown(root, min(references/crownShare+bins, crownLimit))
	for range crownPasses {
		slices.SortStableFunc(c.nodes, func(a, b *crownNode) int { return cmp.Compare(b.area, a.area) })
		for _, n := range c.nodes {
			if n != c.root {
				c.move(n)
			}
		}
	}
	if better := c.root.rebuild(); better.height <= maxDepth {
		*root = better
	}
}

// newCrown opens the largest nodes of a tree.
func newCrown(root *buildNode, size int) *crown {
	c := new(crown)
	var closed []*crownNode // those that can be opened, by area
	add := func(b *buildNode, parent *crownNode) *crownNode {
		n := &crownNode{bounds: b.bounds, area: b.bounds.area(), parent: parent, subtree: b}
		if c.nodes = append(c.nodes, n); b.pair != nil && b.refs == nil {
			i, _ := slices.BinarySearchFunc(closed, n, func(a, b *crownNode) int { return cmp.Compare(a.area, b.area) })
			closed = slices.Insert(closed, i, n)
		}
		return n
	}
	for c.root = add(root, nil); size > 0 && len(closed) > 0; size-- {
		n := closed[len(closed)-1]
		closed = closed[:len(closed)-1]
		n.children, n.subtree = [2]*crownNode{add(&n.subtree.pair[0], n), add(&n.subtree.pair[1], n)}, nil
	}
	return c
}

// move takes n out along with its parent, which then joins it to its best sibling.
func (c *crown) move(n *crownNode) {
	joint := n.parent
	sibling := joint.children[0]
	if sibling == n {
		sibling = joint.children[1]
	}
	c.replace(joint, sibling)
	sibling.parent.refit()

	search := siblingSearch{moved: n, best: sibling, cost: sibling.costOfJoining(n), visits: maxVisits}
	search.visit(c.root, 0)
	c.replace(search.best, joint)
	joint.children, search.best.parent = [2]*crownNode{search.best, n}, joint
	joint.refit()
}

func (c *crown) replace(old, by *crownNode) {
	if by.parent = old.parent; by.parent == nil {
		c.root = by
		return
	}
	by.parent.children[slices.Index(by.parent.children[:], old)] = by
}

// refit renews the boxes from n up.
func (n *crownNode) refit() {
	for ; n != nil; n = n.parent {
		n.bounds = n.children[0].bounds
		n.bounds.add(&n.children[1].bounds)
		n.area = n.bounds.area()
	}
}

func (n *crownNode) areaWith(other *crownNode) float32 {
	both := n.bounds
	both.add(&other.bounds)
	return both.area()
}

// costOfJoining returns the area that the tree gains if other becomes n's sibling.
func (n *crownNode) costOfJoining(other *crownNode) float32 {
	cost := n.areaWith(other)
	for above := n.parent; above != nil; above = above.parent {
		cost += above.areaWith(other) - above.area
	}
	return cost
}

// maxVisits ends the search among boxes that all overlap, where nothing can be pruned.
const maxVisits = 256

// siblingSearch minimises costOfJoining, by branch and bound.
type siblingSearch struct {
	moved, best *crownNode
	cost        float32
	visits      int
}

// visit takes the area that the ancestors of n would gain.
func (s *siblingSearch) visit(n *crownNode, above float32) {
	s.visits--
	cost := above + n.areaWith(s.moved)
	if cost < s.cost {
		s.best, s.cost = n, cost
	}
	if above = cost - n.area; n.subtree == nil && above+s.moved.area < s.cost && s.visits > 0 {
		s.visit(n.children[0], above)
		s.visit(n.children[1], above)
	}
}

// rebuild returns the binary tree under n, with its plans.
func (n *crownNode) rebuild() buildNode {
	if n.subtree != nil {
		return *n.subtree
	}
	b := buildNode{bounds: n.bounds, pair: &[2]buildNode{n.children[0].rebuild(), n.children[1].rebuild()}}
	b.choosePlan()
	return b
}
