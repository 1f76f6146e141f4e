package draco

import "slices"

// connectivity is the triangles of a mesh.
type connectivity struct {
	points  int
	indices []uint32 // the point at each corner

	// Only Edgebreaker gives these.
	whole *cornerTable   // the mesh as its positions join it
	cut   []*cornerTable // the mesh cut along the seams of each group of other attributes
}

// sequential reads a list of indices.
func (r *reader) sequential() (c connectivity) {
	const compressed = 0
	faces := r.varint()
	c.points = r.varint()
	if r.byte() == compressed {
		var last uint32
		c.indices = r.symbols(faces*3, 1)
		for i, code := range c.indices {
			if code&1 == 0 {
				last += code >> 1
			} else {
				last -= code >> 1
			}
			c.indices[i] = last
		}
	} else {
		for i := 0; i < 3*faces && r.err == nil; i++ {
			c.indices = append(c.indices, r.plainIndex(c.points))
		}
	}
	if len(c.indices) > 0 && int64(slices.Max(c.indices)) >= int64(c.points) {
		r.malformed("index %d is out of range: there are %d points", slices.Max(c.indices), c.points)
	}
	return c
}

func (r *reader) plainIndex(points int) uint32 {
	switch {
	case points < 1<<8:
		return uint32(r.unsigned(1))
	case points < 1<<16:
		return uint32(r.unsigned(2))
	case points < 1<<21:
		return uint32(r.varint())
	}
	return uint32(r.unsigned(4))
}

// newConnectivity cuts a mesh along the seams of its attributes. Each decoder
// has a flag for each inner edge, at the first of the two corners that face it.
func newConnectivity(whole adjacency, seams []flagDecoder) connectivity {
	c := connectivity{whole: newCornerTable(whole)}
	for _, isSeam := range seams {
		cut := slices.Clone(whole)
		for near, far := range whole {
			if far > corner(near) && isSeam.next() {
				cut[near], cut[far] = noCorner, noCorner
			}
		}
		c.cut = append(c.cut, newCornerTable(cut))
	}
	c.numberPoints()
	return c
}

// numberPoints gives one point to each run of corners about a vertex that agree in all attributes.
func (c *connectivity) numberPoints() {
	continues := func(from, to corner) bool {
		return to != noCorner && !slices.ContainsFunc(c.cut, func(t *cornerTable) bool { return t.vertex[from] != t.vertex[to] })
	}
	const unnumbered = ^uint32(0)
	c.indices = slices.Repeat([]uint32{unnumbered}, len(c.whole.vertex))
	for first := range corner(len(c.indices)) {
		if c.indices[first] != unnumbered {
			continue
		}
		c.indices[first] = uint32(c.points)
		for _, swing := range [2]func(corner) corner{c.whole.swingLeft, c.whole.swingRight} {
			for at := swing(first); continues(first, at) && c.indices[at] == unnumbered; at = swing(at) {
				c.indices[at] = uint32(c.points)
			}
		}
		c.points++
	}
}
