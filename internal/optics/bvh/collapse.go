package bvh

// packCost is the time to test a pack of triangles, over that to test a node's boxes.
const packCost = 1.5

// plan says how a binary subtree is best made into wide nodes, by the dynamic
// programme of Ylitie, Karras and Laine (2017).
type plan struct {
	// cost[n−1] is the least expected work, as area × time, if the subtree may
	// fill n places in its parent's wide node. Its first half then fills
	// first[n−1] of them, or else that is zero and the subtree stays whole.
	cost  [width]float32
	first [width]uint8

	ownFirst uint8 // likewise in a wide node of its own, or zero if it is best as a leaf
	height   uint16
}

// choosePlan needs the plans of b's halves.
func (b *buildNode) choosePlan() {
	area := b.bounds.area()
	whole := area * packCost
	b.plan = plan{}
	if b.pair != nil {
		left, right := &b.pair[0].plan, &b.pair[1].plan
		b.height = 1 + max(left.height, right.height)
		for n := 1; n < width; n++ {
			for k := range n {
				if cost := left.cost[k] + right.cost[n-1-k]; k == 0 || cost < b.cost[n] {
					b.cost[n], b.first[n] = cost, uint8(k+1)
				}
			}
		}
		if asNode := area + b.cost[width-1]; b.refs == nil || asNode < whole {
			whole, b.ownFirst = asNode, b.first[width-1]
		}
	}
	for n := range width {
		if b.first[n] == 0 || whole <= b.cost[n] {
			b.cost[n], b.first[n] = whole, 0
		}
	}
}

func (b *buildNode) isLeaf() bool { return b.ownFirst == 0 }

// children appends the children of b's own wide node. A root that is a leaf is its own child.
func (b *buildNode) children(to []*buildNode) []*buildNode {
	if b.isLeaf() && len(b.refs) == 0 {
		return to
	}
	return b.spread(to, width, b.ownFirst)
}

// spread appends the subtrees with which b fills some places.
func (b *buildNode) spread(to []*buildNode, places, first uint8) []*buildNode {
	if first == 0 {
		return append(to, b)
	}
	for i, n := range [2]uint8{first, places - first} {
		to = b.pair[i].spread(to, n, b.pair[i].first[n-1])
	}
	return to
}
