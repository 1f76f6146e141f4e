package bvh

import (
	"cmp"
	"math"
	"slices"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/system/hugepage"
)

// Mesh is triangles, three indices each, among finite positions.
type Mesh struct {
	Positions []geom.Vec
	Indices   []uint32
}

// Vertices returns the indices of the i-th triangle.
func (m *Mesh) Vertices(i int) [3]uint32 { return [3]uint32(m.Indices[3*i:]) }

// Corners returns the corners of the i-th triangle.
func (m *Mesh) Corners(i int) (a, b, c geom.Vec) {
	corner := m.Indices[3*i : 3*i+3]
	return m.Positions[corner[0]], m.Positions[corner[1]], m.Positions[corner[2]]
}

// HasArea reports whether a triangle is large enough to have a normal. Build leaves out the others.
func HasArea(a, b, c geom.Vec) bool { return b.Sub(a).Cross(c.Sub(a)).MaxAbs() > 1e-18 }

// Build returns the tree over some meshes and boxes. It keeps neither.
//
// It splits a binary tree by the surface area heuristic, improves the top of
// that by reinsertion, and collapses the result into wide nodes.
func Build(meshes []Mesh, boxes []geom.Box) *Tree {
	g := newGeometry(meshes)
	refs, triangles := g.gather(boxes)
	var root buildNode
	root.split(refs, smallArea(refs), 0)
	reinsert(&root, len(refs))

	b := builder{nodes: hugepage.Make[node](root.countNodes())[:0]}
	b.addNode(&root)
	b.leaves = append(b.leaves, nil) // so that even a tree without triangles has a first pack to point at
	packs := hugepage.Make[pack](len(b.leaves))
	inBatches(len(packs), parallelRefs/width, func(from, to int) {
		for i, mesh := from, 0; i < to; i++ {
			mesh = g.fill(&packs[i], b.leaves[i], mesh)
		}
	})
	return &Tree{nodes: b.nodes, packs: packs, bounds: root.bounds.box(), triangles: triangles}
}

// countNodes returns the size of the wide tree, so that it is allocated once.
func (b *buildNode) countNodes() int {
	nodes := 1
	for _, child := range b.children(make([]*buildNode, 0, width)) {
		if !child.isLeaf() {
			nodes += child.countNodes()
		}
	}
	return nodes
}

// builder lays a binary tree out as a wide one, depth first.
type builder struct {
	nodes  []node
	leaves [][]reference // those of triangles
}

// child is a subtree that has been laid out.
type child struct {
	ref   ref
	box   geom.Box
	cover float32 // the area of its triangles, as far as its box can show it
	merit float32 // the chance that it blocks a shadow ray, over the work of finding out
}

func (b *builder) add(from *buildNode) child {
	c := child{box: pad(from.bounds.box())}
	switch {
	case !from.isLeaf():
		c.ref, c.cover = b.addNode(from)
	case from.refs[0].isBox():
		c.ref = refTo(boxRef, int(from.refs[0].id))
	default:
		c.ref, b.leaves = refTo(packRef, len(b.leaves)), append(b.leaves, from.refs)
		for i := range from.refs {
			c.cover += from.refs[i].area() / 3 // a guess, which spares fetching the corners
		}
	}
	c.cover = min(c.cover, from.bounds.area()/2)
	c.merit = c.cover / from.cost[0]
	return c
}

// addNode puts the children in order of merit, which is that in which AnyHit visits them (after Nah and Manocha 2014).
func (b *builder) addNode(from *buildNode) (r ref, cover float32) {
	index := len(b.nodes)
	b.nodes = b.nodes[:index+1]
	children := make([]child, 0, width)
	for _, c := range from.children(make([]*buildNode, 0, width)) {
		children = append(children, b.add(c))
	}
	slices.SortStableFunc(children, func(a, b child) int { return cmp.Compare(b.merit, a.merit) })
	for len(children) < width { // an infinite ray enters even an empty box, and must not be led back to the root
		children = append(children, child{ref: packRef, box: geom.EmptyBox()})
	}

	n := &b.nodes[index]
	var centres [width]geom.Vec
	for i, c := range children {
		for axis := range 3 {
			n.planes[axis][0][i], n.planes[axis][1][i] = c.box.Min.Axis(axis), c.box.Max.Axis(axis)
		}
		n.child[i], centres[i], cover = c.ref, c.box.Centre(), cover+c.cover
	}
	n.order = octantOrders(&centres)
	return refTo(nodeRef, index), cover
}

// fill puts triangles in a pack. It takes a guess at their mesh, and returns one for the next pack.
func (g *geometry) fill(p *pack, refs []reference, mesh int) int {
	nan := float32(math.NaN())
	for lane := range width {
		a := geom.V(nan, nan, nan)
		b, c := a, a
		if lane < len(refs) {
			var index int
			mesh, index = g.locate(int(refs[lane].id), mesh)
			p.mesh[lane], p.sources[lane] = uint32(mesh), Source{uint32(index), g.meshes[mesh].Vertices(index)}
			a, b, c = g.meshes[mesh].Corners(index)
		}
		x, y, z := &p.corners[0], &p.corners[1], &p.corners[2]
		x[0][lane], x[1][lane], x[2][lane] = a.X, b.X, c.X
		y[0][lane], y[1][lane], y[2][lane] = a.Y, b.Y, c.Y
		z[0][lane], z[1][lane], z[2][lane] = a.Z, b.Z, c.Z
	}
	return mesh
}

func pad(b geom.Box) geom.Box {
	by := geom.V(1, 1, 1).Scale(padding * b.MaxAbs())
	return geom.Box{Min: b.Min.Sub(by), Max: b.Max.Add(by)}
}

// octantOrders sorts children along the diagonal of each octant. Opposite
// octants have opposite orders.
func octantOrders(centres *[width]geom.Vec) (order [width]uint32) {
	for octant := range 4 {
		diagonal := geom.V(float32(1-2*(octant&1)), float32(1-(octant&2)), 1)
		var depths [width]int64 // as integers that order alike, with the lane in the low bits, so that no two are equal
		for lane, c := range centres {
			bits := int32(math.Float32bits(c.Dot(diagonal)))
			depths[lane] = int64(bits^bits>>31&math.MaxInt32)*width + int64(lane)
		}
		for lane, depth := range depths {
			rank := 0
			for _, other := range depths {
				rank += int(uint64(other-depth) >> 63)
			}
			order[rank] |= uint32(lane) << (3 * octant)
			order[width-1-rank] |= uint32(lane) << (3 * (7 - octant))
		}
	}
	return order
}
