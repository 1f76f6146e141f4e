package bvh

import (
	"slices"
	"sync"
	"unsafe"
)

const (
	// Below sahDepth ranges are simply halved, so that no input makes a tree
	// deeper than a Query's stack.
	sahDepth = 44
	maxDepth = sahDepth + 32

	parallelRefs = 1 << 13 // the fewest references that are worth a goroutine
)

// buildNode is a node of the binary tree from which the wide one is made.
type buildNode struct {
	bounds reference
	refs   []reference   // if they fit one leaf
	pair   *[2]buildNode // if they have been split, which even those that fit a leaf may be
	plan
}

// smallArea returns the area below which a leaf is too seldom visited to be worth splitting: that of some dozens of typical references.
func smallArea(refs []reference) float32 {
	if len(refs) == 0 {
		return 0
	}
	var sample [63]float32
	for i := range sample {
		sample[i] = refs[len(refs)/len(sample)*i].area()
	}
	slices.Sort(sample[:])
	return 32 * sample[len(sample)/2]
}

// split builds the binary tree over refs, which it reorders.
func (b *buildNode) split(refs []reference, small float32, depth int) {
	var centres reference
	measure(refs, &b.bounds, &centres)
	var cut objectSplit
	if len(refs) > 1 && depth < sahDepth && (b.bounds.lanes > width || b.bounds.area() > small) {
		cut = bestObjectSplit(refs, &centres)
	}
	if b.bounds.lanes <= width {
		b.refs = refs
	}
	// What fits one leaf is split only if that makes it clearly less likely to be tested.
	if b.bounds.lanes > width || cut.found && cut.cost < 0.8*b.bounds.area() {
		middle := len(refs) / 2
		if cut.found {
			middle = cut.partition(refs)
		}
		b.splitHalves(refs[:middle], refs[middle:], small, depth+1)
	}
	b.choosePlan()
}

func (b *buildNode) splitHalves(left, right []reference, small float32, depth int) {
	b.pair = new([2]buildNode)
	if len(left)+len(right) < parallelRefs {
		b.pair[0].split(left, small, depth)
		b.pair[1].split(right, small, depth)
		return
	}
	var wait sync.WaitGroup
	wait.Go(func() { b.pair[0].split(left, small, depth) })
	b.pair[1].split(right, small, depth)
	wait.Wait()
}

// objectSplit divides references before a bin along an axis.
type objectSplit struct {
	found         bool
	axis, bin     int
	origin, scale float32 // of the bins
	cost          float32
}

// bestObjectSplit returns the cheapest cut between bins on any axis (Wald 2007).
func bestObjectSplit(refs []reference, centres *reference) (best objectSplit) {
	g := newBinning(centres, min(bins, 4+len(refs)/2)) // a few references do not repay many bins
	sweep(refs, &g)
	for axis := range 3 {
		// The first bin and the last are never empty, so each cut leaves something on both sides.
		for bin := 1; bin < g.count && g.scale[axis] > 0; bin++ {
			if cost := g.costs[axis][bin]; !best.found || cost < best.cost {
				best = objectSplit{true, axis, bin, g.origin[axis], g.scale[axis], cost}
			}
		}
	}
	return best
}

// partition moves the references left of the cut to the front, and returns their
// number. It swaps each one, since a branch on its side could not be predicted.
func (c *objectSplit) partition(refs []reference) (middle int) {
	axis, origin, scale, bin := c.axis&3, c.origin, c.scale, int32(c.bin)
	for i := range refs {
		lanes := (*[8]float32)(unsafe.Pointer(&refs[i]))
		isLeft := uint32(int32((lanes[axis]-lanes[4+axis]-origin)*scale)-bin) >> 31
		this, other := refs[i], refs[middle]
		refs[i] = other
		refs[middle] = this
		middle += int(isLeft)
	}
	return middle
}
