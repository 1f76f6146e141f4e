package bvh

import (
	"sync"

	"github.com/metrolight/metrolight/internal/numeric/geom"
)

const (
	bins = 16

	// Below sahDepth ranges are simply halved, so that no input makes a tree
	// deeper than a Query's stack.
	sahDepth = 44
	maxDepth = sahDepth + 32

	parallelItems = 1 << 13 // the fewest items that are worth a goroutine
)

// reference is a triangle, or one of the caller's boxes.
type reference struct {
	box         geom.Box
	mesh, index uint32
}

const noMesh = ^uint32(0)

// lanes returns how much of a leaf the item fills. A box has a leaf to itself.
func (it *reference) lanes() int {
	if it.mesh == noMesh {
		return width
	}
	return 1
}

// group sums up some items.
type group struct {
	box   geom.Box
	lanes int
}

func emptyGroup() group { return group{box: geom.EmptyBox()} }

func (g *group) add(box *geom.Box, lanes int) {
	lo, hi := &g.box.Min, &g.box.Max
	lo.X, lo.Y, lo.Z = min(lo.X, box.Min.X), min(lo.Y, box.Min.Y), min(lo.Z, box.Min.Z)
	hi.X, hi.Y, hi.Z = max(hi.X, box.Max.X), max(hi.Y, box.Max.Y), max(hi.Z, box.Max.Z)
	g.lanes += lanes
}

func groupOf(items []reference) group {
	g := emptyGroup()
	for i := range items {
		g.add(&items[i].box, items[i].lanes())
	}
	return g
}

// area returns half the surface area, to which the chance of a ray's visit is proportional.
func (g *group) area() float32 {
	s := g.box.Size()
	return s.X*s.Y + s.Y*s.Z + s.Z*s.X
}

// cost is the surface area heuristic, counted in whole leaves.
func (g *group) cost() float32 { return g.area() * float32((g.lanes+width-1)/width) }

// buildNode is a node of the binary tree from which the wide one is made.
type buildNode struct {
	box   geom.Box
	area  float32
	items []reference   // of a leaf
	pair  *[2]buildNode // of any other
}

// split builds the binary tree over items, which it reorders.
func (b *buildNode) split(items []reference, all group, depth int) {
	b.box, b.area = all.box, all.area()
	var cut objectSplit
	if len(items) > 1 && depth < sahDepth {
		cut = bestObjectSplit(items)
	}
	// What fits one leaf is split only if that makes it far less likely to be tested.
	if all.lanes <= width && !(cut.found && cut.cost < b.area/2) {
		b.items = items
		return
	}
	middle := len(items) / 2
	if cut.found {
		middle = cut.partition(items)
	} else {
		cut.left, cut.right = groupOf(items[:middle]), groupOf(items[middle:])
	}

	b.pair = new([2]buildNode)
	if len(items) < parallelItems {
		b.pair[0].split(items[:middle], cut.left, depth+1)
		b.pair[1].split(items[middle:], cut.right, depth+1)
		return
	}
	var wait sync.WaitGroup
	first, left := items[:middle], cut.left
	wait.Go(func() { b.pair[0].split(first, left, depth+1) })
	b.pair[1].split(items[middle:], cut.right, depth+1)
	wait.Wait()
}

// binning sorts items into bins by their centres.
type binning struct{ origin, scale geom.Vec }

func newBinning(items []reference) binning {
	centres := emptyGroup()
	for i := range items {
		c := items[i].box.Min.Add(items[i].box.Max)
		centres.add(&geom.Box{Min: c, Max: c}, 0)
	}
	size := centres.box.Size()
	scale := func(extent float32) float32 { return (bins - 0.01) / max(extent, 1e-30) }
	return binning{centres.box.Min, geom.V(scale(size.X), scale(size.Y), scale(size.Z))}
}

func (g *binning) bins(box *geom.Box) (x, y, z int) {
	c := box.Min.Add(box.Max).Sub(g.origin)
	return int(c.X*g.scale.X) & (bins - 1), int(c.Y*g.scale.Y) & (bins - 1), int(c.Z*g.scale.Z) & (bins - 1)
}

// objectSplit divides items before a bin along an axis.
type objectSplit struct {
	found       bool
	grid        binning
	axis, bin   int
	left, right group
	cost        float32
}

// bestObjectSplit returns the cheapest cut between bins on any axis (Wald 2007).
func bestObjectSplit(items []reference) objectSplit {
	best := objectSplit{grid: newBinning(items)}
	var binned [3][bins]group
	for i := range bins {
		binned[0][i], binned[1][i], binned[2][i] = emptyGroup(), emptyGroup(), emptyGroup()
	}
	for i := range items {
		box, lanes := &items[i].box, items[i].lanes()
		x, y, z := best.grid.bins(box)
		binned[0][x].add(box, lanes)
		binned[1][y].add(box, lanes)
		binned[2][z].add(box, lanes)
	}

	var from [bins]group // from[i] sums bin i and all after it
	for axis := range binned {
		row, right := &binned[axis], emptyGroup()
		for i := bins - 1; i > 0; i-- {
			if row[i].lanes > 0 {
				right.add(&row[i].box, row[i].lanes)
				from[i] = right
			}
		}
		left := row[0]
		for i := 1; i < bins; i++ {
			if row[i].lanes == 0 {
				continue
			}
			if cost := left.cost() + from[i].cost(); left.lanes > 0 && (!best.found || cost < best.cost) {
				best.found, best.axis, best.bin, best.left, best.right, best.cost = true, axis, i, left, from[i], cost
			}
			left.add(&row[i].box, row[i].lanes)
		}
	}
	return best
}

// partition moves the items left of the cut to the front, and returns their number.
func (c *objectSplit) partition(items []reference) int {
	middle := 0
	for i := range items {
		x, y, z := c.grid.bins(&items[i].box)
		if [3]int{x, y, z}[c.axis] < c.bin {
			items[i], items[middle] = items[middle], items[i]
			middle++
		}
	}
	return middle
}
