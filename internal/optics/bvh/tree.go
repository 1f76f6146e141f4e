// Package bvh finds what a ray hits, in an eight-wide bounding volume hierarchy.
//
// Triangles lie eight to a leaf and are tested inside the traversal loop, which
// is one assembly routine where there is AVX2 or NEON. Everything else, a sphere or an
// instance, is known here only by its box: the traversal pauses there, and the
// caller tests the content and resumes.
//
// No ray slips between triangles that share vertices. The test is that of Woop,
// Benthin and Wald (2013) with edge functions whose signs are exact, and the
// boxes are padded by more than either test can err.
package bvh

import (
	"unsafe"

	"github.com/metrolight/metrolight/internal/numeric/geom"
)

//go:generate go run -tags generate ./gen -out bvh_amd64.s
//go:generate go run -tags generate ./gen/neon -out bvh_arm64.s

const width = 8

// Tree is an immutable hierarchy. Its root is its first node.
type Tree struct {
	nodes     []node
	packs     []pack
	bounds    geom.Box
	triangles int
}

// node holds eight children. Those not in use have inverted boxes.
type node struct {
	planes [3][2][width]float32 // by axis, then low or high, then child
	child  [width]ref

	// Bits 3k to 3k+2 of order[i] give the i-th nearest child for a ray in
	// octant k, so traversal never sorts (Fuetterling et al. 2017).
	order [width]uint32
}

// pack holds eight triangles. Those not in use are NaN, and fail every comparison.
type pack struct {
	corners [3][3][width]float32 // by axis, then corner, then triangle
	mesh    [width]uint32
	sources [width]Source // the only cache lines that a test does not read
}

// Source is where a triangle is in its mesh.
type Source struct {
	Index    uint32
	Vertices [3]uint32
}

// ref has two low bits that say what it refers to. For a node or a pack, the
// rest is its offset in words of eight bytes, which an address can scale for
// nothing. For a box, it is four times the index.
type ref uint32

const (
	nodeRef ref = iota
	packRef
	boxRef

	refBits   = 2
	nodeWords = uint32(unsafe.Sizeof(node{}) / 8)
	packWords = uint32(unsafe.Sizeof(pack{}) / 8)
)

func refTo(kind ref, index int) ref { return kind | ref(uint32(index)*kind.stride()) }

func (r ref) kind() ref      { return r & (1<<refBits - 1) }
func (r ref) index() int     { return int(uint32(r) / r.stride()) }
func (r ref) stride() uint32 { return [4]uint32{nodeWords, packWords, 1 << refBits}[r.kind()] }

// Bounds returns a box around everything in the tree.
func (t *Tree) Bounds() geom.Box { return t.bounds }

// Triangles returns how many triangles the tree holds.
func (t *Tree) Triangles() int { return t.triangles }

// Slot is the place of a triangle in a Tree: its pack's offset in words, plus its lane.
type Slot uint32

// Identify returns which mesh a triangle came from, and where it is in that mesh.
func (t *Tree) Identify(s Slot) (mesh uint32, source *Source) {
	p := &t.packs[uint32(s)/packWords]
	return p.mesh[s%width], &p.sources[s%width]
}

// Corners returns the corners of a triangle, which the traversal has just brought into the cache.
func (t *Tree) Corners(s Slot) (a, b, c geom.Vec) {
	p, i := &t.packs[uint32(s)/packWords].corners, s%width
	return geom.Vec{X: p[0][0][i], Y: p[1][0][i], Z: p[2][0][i]},
		geom.Vec{X: p[0][1][i], Y: p[1][1][i], Z: p[2][1][i]},
		geom.Vec{X: p[0][2][i], Y: p[1][2][i], Z: p[2][2][i]}
}

// Touching calls visit with the index of each of the tree's boxes that may share a point with b, until that returns false.
func (t *Tree) Touching(b geom.Box, visit func(box int) bool) { t.touching(&t.nodes[0], &b, visit) }

func (t *Tree) touching(n *node, b *geom.Box, visit func(box int) bool) bool {
	x, y, z := &n.planes[0], &n.planes[1], &n.planes[2]
	for i, child := range &n.child {
		switch {
		case x[0][i] > b.Max.X || x[1][i] < b.Min.X || y[0][i] > b.Max.Y || y[1][i] < b.Min.Y || z[0][i] > b.Max.Z || z[1][i] < b.Min.Z:
		case child.kind() == nodeRef && !t.touching(&t.nodes[child.index()], b, visit), child.kind() == boxRef && !visit(child.index()):
			return false
		}
	}
	return true
}
