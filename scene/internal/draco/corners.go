package draco

import (
	"iter"
	"slices"
)

// corner is three times the index of a face, plus 0, 1 or 2.
type corner int32

const noCorner corner = -1

func (c corner) face() int { return int(c / 3) }

func (c corner) next() corner {
	switch {
	case c == noCorner:
		return c
	case c%3 == 2:
		return c - 2
	}
	return c + 1
}

func (c corner) previous() corner {
	switch {
	case c == noCorner:
		return c
	case c%3 == 0:
		return c + 2
	}
	return c - 1
}

// adjacency gives for each corner the one that faces it across its opposite
// edge, or noCorner at a border. It is its own inverse, so a swing about a
// vertex either reaches a border or comes back to its start.
type adjacency []corner

func (a adjacency) swingLeft(c corner) corner  { return a[c.next()].next() }
func (a adjacency) swingRight(c corner) corner { return a[c.previous()].previous() }

// fan visits the corners of c's vertex: c and those to its left, and then any others to its right.
func (a adjacency) fan(c corner) iter.Seq[corner] {
	return func(yield func(corner) bool) {
		for left := c; left != noCorner; {
			if !yield(left) {
				return
			}
			if left = a.swingLeft(left); left == c {
				return
			}
		}
		for right := a.swingRight(c); right != noCorner && yield(right); {
			right = a.swingRight(right)
		}
	}
}

// cornerTable is a mesh as Rossignac (2001) stores it. A vertex is a fan of
// corners, so cutting an edge for a seam also divides the vertices at its ends.
type cornerTable struct {
	adjacency
	vertex   []int32 // by corner
	onBorder []bool  // by vertex
}

func newCornerTable(a adjacency) *cornerTable {
	t := &cornerTable{adjacency: a, vertex: slices.Repeat([]int32{-1}, len(a))}
	for first := range corner(len(a)) {
		if t.vertex[first] >= 0 {
			continue
		}
		open := false
		for c := range a.fan(first) {
			t.vertex[c], open = int32(len(t.onBorder)), open || a.swingLeft(c) == noCorner
		}
		t.onBorder = append(t.onBorder, open)
	}
	return t
}

func (t *cornerTable) vertices() int { return len(t.onBorder) }
