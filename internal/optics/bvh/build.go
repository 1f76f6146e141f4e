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

// Corners returns the corners of the i-th triangle.
func (m *Mesh) Corners(i int) (a, b, c geom.Vec) {
	corner := m.Indices[3*i : 3*i+3]
	return m.Positions[corner[0]], m.Positions[corner[1]], m.Positions[corner[2]]
}

// HasArea reports whether a triangle is large enough to have a normal. Build leaves out the others.
func HasArea(a, b, c geom.Vec) bool { return b.Sub(a).Cross(c.Sub(a)).MaxAbs() > 1e-18 }

// Build returns the tree over some meshes and boxes. It keeps neither.
func Build(meshes []Mesh, boxes []geom.Box) *Tree {
	items, triangles := gather(meshes, boxes)
	var root buildNode
	root.split(items, groupOf(items), 0)

	nodes, packs := root.count()
	b := builder{meshes: meshes, tree: &Tree{
		nodes: hugepage.Make[node](nodes)[:0], packs: hugepage.Make[pack](packs + 1)[:0],
		bounds: root.box, triangles: triangles,
	}}
	b.addNode(&root)
	b.addPack(nil) // so that even a tree without triangles has a first pack to point at
	return b.tree
}

func gather(meshes []Mesh, boxes []geom.Box) (items []reference, triangles int) {
	count := len(boxes)
	for _, m := range meshes {
		count += len(m.Indices) / 3
	}
	items = make([]reference, 0, count)
	for m := range meshes {
		for i := range len(meshes[m].Indices) / 3 {
			if a, b, c := meshes[m].Corners(i); HasArea(a, b, c) {
				items = append(items, reference{geom.Box{Min: a, Max: a}.Grow(b).Grow(c), uint32(m), uint32(i)})
			}
		}
	}
	triangles = len(items)
	for i, box := range boxes {
		if !box.IsEmpty() {
			items = append(items, reference{box, noMesh, uint32(i)})
		}
	}
	return items, triangles
}

// collapse returns the descendants of b that become the children of its wide
// node. It opens the largest for as long as there is room.
func (b *buildNode) collapse(room *[width]*buildNode) []*buildNode {
	if b.pair == nil && len(b.items) == 0 {
		return nil
	}
	children := append(room[:0], b)
	for len(children) < width {
		largest := -1
		for i, c := range children {
			if c.pair != nil && (largest < 0 || c.area > children[largest].area) {
				largest = i
			}
		}
		if largest < 0 {
			break
		}
		pair := children[largest].pair
		children[largest] = &pair[0]
		children = append(children, &pair[1])
	}
	return children
}

// count returns the size of the wide tree, so that it is allocated once.
func (b *buildNode) count() (nodes, leaves int) {
	var room [width]*buildNode
	for _, child := range b.collapse(&room) {
		if child.pair != nil {
			n, l := child.count()
			nodes, leaves = nodes+n, leaves+l
		} else if child.items[0].mesh != noMesh {
			leaves++
		}
	}
	return nodes + 1, leaves
}

// builder lays a binary tree out as a wide one, depth first.
type builder struct {
	meshes []Mesh
	tree   *Tree
}

func (b *builder) addNode(from *buildNode) ref {
	index := len(b.tree.nodes)
	b.tree.nodes = append(b.tree.nodes, node{})

	var n node
	var centres [width]geom.Vec
	var room [width]*buildNode
	children := from.collapse(&room)
	for i := range width {
		box := geom.EmptyBox()
		n.child[i] = packRef // an infinite ray enters even an empty box, and must not be led back to the root
		if i < len(children) {
			box, n.child[i] = pad(children[i].box), b.add(children[i])
		}
		for axis := range 3 {
			n.planes[axis][0][i], n.planes[axis][1][i] = box.Min.Axis(axis), box.Max.Axis(axis)
		}
		centres[i] = box.Centre()
	}
	n.order = octantOrders(&centres)
	b.tree.nodes[index] = n
	return nodeRef + ref(index)<<refBits
}

func (b *builder) add(from *buildNode) ref {
	switch {
	case from.pair != nil:
		return b.addNode(from)
	case from.items[0].mesh == noMesh:
		return ref(from.items[0].index)<<refBits | boxRef
	}
	return b.addPack(from.items)
}

func (b *builder) addPack(items []reference) ref {
	var p pack
	nan := float32(math.NaN())
	for lane := range width {
		corners := [3]geom.Vec{geom.V(nan, nan, nan), geom.V(nan, nan, nan), geom.V(nan, nan, nan)}
		if lane < len(items) {
			it := &items[lane]
			p.mesh[lane], p.index[lane] = it.mesh, it.index
			corners[0], corners[1], corners[2] = b.meshes[it.mesh].Corners(int(it.index))
		}
		for i, c := range corners {
			p.corners[0][i][lane], p.corners[1][i][lane], p.corners[2][i][lane] = c.X, c.Y, c.Z
		}
	}
	b.tree.packs = append(b.tree.packs, p)
	return ref(len(b.tree.packs)-1)<<refBits | packRef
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
		lanes := [width]uint32{0, 1, 2, 3, 4, 5, 6, 7}
		slices.SortStableFunc(lanes[:], func(a, b uint32) int {
			return cmp.Compare(centres[a].Dot(diagonal), centres[b].Dot(diagonal))
		})
		for i, lane := range lanes {
			order[i] |= lane << (3 * octant)
			order[width-1-i] |= lane << (3 * (7 - octant))
		}
	}
	return order
}
