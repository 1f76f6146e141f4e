package bvh

import (
	"runtime"
	"slices"
	"sort"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/system/hugepage"
	"github.com/metrolight/metrolight/internal/system/parallel"
)

// reference is the box of a triangle, or one of the caller's boxes, or the
// union of some. It is one vector of eight lanes, and its upper corner is
// negated so that a union is one minimum.
type reference struct {
	lo    geom.Vec
	lanes int32 // how much of a leaf it fills. A caller's box has a leaf to itself.
	negHi geom.Vec
	id    uint32 // counts the triangles of all meshes, or else the caller's boxes
}

var noReference = referenceTo(geom.EmptyBox(), 0, 0)

func referenceTo(b geom.Box, lanes int32, id int) reference {
	return reference{b.Min, lanes, b.Max.Neg(), uint32(id)}
}

func (r *reference) box() geom.Box { return geom.Box{Min: r.lo, Max: r.negHi.Neg()} }

// isBox reports whether a reference that is no union is one of the caller's boxes.
func (r *reference) isBox() bool { return r.lanes == width }

// add makes r the union of itself and s.
func (r *reference) add(s *reference) {
	r.lo, r.negHi, r.lanes = lower(r.lo, s.lo), lower(r.negHi, s.negHi), r.lanes+s.lanes
}

func lower(a, b geom.Vec) geom.Vec {
	return geom.Vec{X: min(a.X, b.X), Y: min(a.Y, b.Y), Z: min(a.Z, b.Z)}
}

// centre returns twice the middle of the box.
func (r *reference) centre() geom.Vec { return r.lo.Sub(r.negHi) }

// area returns half the surface area, to which the chance of a ray's visit is proportional.
func (r *reference) area() float32 {
	s := r.lo.Add(r.negHi)
	return float32(s.X*s.Y) + float32(s.Y*s.Z) + float32(s.Z*s.X)
}

// cost is the surface area heuristic, counted in whole leaves. As in area, the conversion
// keeps the compiler from fusing the product with a sum, so that it rounds as the assembly does.
func (r *reference) cost() float32 { return float32(r.area() * float32((r.lanes+width-1)/width)) }

// geometry is the meshes of a tree, with one numbering for all their triangles.
type geometry struct {
	meshes []Mesh
	firsts []int // the number of each mesh's first triangle, and then their total
}

func newGeometry(meshes []Mesh) *geometry {
	g := &geometry{meshes, make([]int, len(meshes)+1)}
	for m := range meshes {
		g.firsts[m+1] = g.firsts[m] + len(meshes[m].Indices)/3
	}
	return g
}

// locate returns which triangle of which mesh has a number. It is quick if that is the guessed mesh.
func (g *geometry) locate(id, guess int) (mesh, index int) {
	if mesh = guess; id < g.firsts[mesh] || id >= g.firsts[mesh+1] {
		mesh = sort.SearchInts(g.firsts, id+1) - 1
	}
	return mesh, id - g.firsts[mesh]
}

// gather returns references to the triangles that have area, and then to the boxes that are not empty.
func (g *geometry) gather(boxes []geom.Box) (refs []reference, triangles int) {
	triangles = g.firsts[len(g.meshes)]
	refs = hugepage.Make[reference](triangles + len(boxes))[:triangles]
	inBatches(triangles, parallelRefs, func(from, to int) {
		var mesh, index int
		for id := from; id < to; id++ {
			mesh, index = g.locate(id, mesh)
			if a, b, c := g.meshes[mesh].Corners(index); HasArea(a, b, c) {
				refs[id] = reference{lower(lower(a, b), c), 1, lower(lower(a.Neg(), b.Neg()), c.Neg()), uint32(id)}
			}
		}
	})
	refs = slices.DeleteFunc(refs, func(r reference) bool { return r.lanes == 0 })
	triangles = len(refs)
	for i, box := range boxes {
		if !box.IsEmpty() {
			refs = append(refs, referenceTo(box, width, i))
		}
	}
	return refs, triangles
}

// inBatches shares the range from 0 to n among all cores.
func inBatches(n, size int, run func(from, to int)) {
	parallel.For((n+size-1)/size, runtime.GOMAXPROCS(0), func(_, i int) { run(i*size, min((i+1)*size, n)) })
}
