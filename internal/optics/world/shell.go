package world

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bvh"
	"github.com/metrolight/metrolight/internal/optics/shape"
)

// shell is a closed, connected surface, in the space of its group. It may be part of one shape, or span several.
type shell struct {
	matter *Primitive // whose material and Inside fill it
	parts  []*Primitive
	box    geom.Box
	volume float32
	hollow bool // it faces inwards, and so bounds a cavity
	number int  // in its group
}

// shellAt returns the shell that one of p's triangles is part of, or nil.
func (p *Primitive) shellAt(triangle int) *shell {
	switch len(p.shells) {
	case 0:
		return nil
	case 1:
		return p.shells[0]
	}
	return p.shells[triangle]
}

// findShells finds the shells that a group's solid primitives make. Pieces that are not closed by themselves
// are joined to others of the same index, and then to any other surface, such as a label, that they share vertices with.
func (g pendingGroup) findShells() {
	var solid, others []*sheet
	for i, prim := range g.meshes {
		if s := (&sheet{prim: prim, Mesh: g.triangles[i], normals: prim.mesh.Normals(), flipped: prim.mesh.IsFlipped()}); prim.solid {
			solid = append(solid, s)
		} else if prim.Material != nil && prim.Material.Index() == nil {
			others = append(others, s)
		}
	}
	for _, prim := range g.quadrics {
		if prim.solid {
			solid = append(solid, sheetOfQuadric(prim))
		}
	}

	var open []*patch
	for _, s := range solid {
		open = append(open, g.keepClosed(s.patches())...)
	}
	if open = g.keepClosed(join(open)); len(open) > 0 {
		g.keepClosed(join(append(open, patchesBeside(open, others)...)))
	}
}

// keepClosed makes shells of the patches that are closed, and returns the rest.
func (g *group) keepClosed(patches []*patch) []*patch {
	return slices.DeleteFunc(patches, func(p *patch) bool {
		// A pane in the wall of a room closes it, but does not fill it with glass.
		if !p.isClosed() || 2*p.solidArea < p.area {
			return false
		}
		s := &shell{box: geom.EmptyBox(), volume: float32(math.Abs(p.volume())), hollow: p.volume() < 0, number: len(g.shells)}
		for _, piece := range p.pieces {
			prim := piece.sheet.prim
			if s.parts, s.box = append(s.parts, prim), s.box.Union(piece.box); prim.solid && fillsBetter(prim, s.matter) {
				s.matter = prim
			}
			piece.assign(s)
		}
		g.shells = append(g.shells, s)
		return true
	})
}

// fillsBetter reports whether p says more than another part of a shell, which may be nil, about what is inside it.
func fillsBetter(p, other *Primitive) bool {
	return other == nil || p.index > other.index || p.index == other.index && other.Inside == nil
}

// sheet is the triangles of a primitive.
type sheet struct {
	prim *Primitive
	bvh.Mesh
	normals []geom.Vec // or none
	flipped bool
}

// sheetOfQuadric returns triangles that stand in for a quadric.
func sheetOfQuadric(prim *Primitive) *sheet {
	const along, around = 12, 16
	s := &sheet{prim: prim}
	for i := range uint32(along + 1) {
		for j := range uint32(around + 1) {
			var at geom.Surface
			prim.quadric.Sample(&at, float32(i)/along, float32(j)/around, shape.Normals)
			s.Positions, s.normals = append(s.Positions, at.P), append(s.normals, at.Ng)
			if here := i*(around+1) + j; i > 0 && j > 0 {
				below := here - (around + 1)
				s.Indices = append(s.Indices, below-1, below, here, below-1, here, here-1)
			}
		}
	}
	return s
}

// piece is a connected part of a sheet.
type piece struct {
	sheet     *sheet
	triangles []int32
	box       geom.Box
}

// assign tells the piece's primitive that those triangles are part of s.
func (p *piece) assign(s *shell) {
	prim, all := p.sheet.prim, len(p.sheet.Indices)/3
	if prim.quadric != nil || len(p.triangles) == all {
		prim.shells = []*shell{s}
		return
	}
	if prim.shells == nil {
		prim.shells = make([]*shell, all)
	}
	for _, i := range p.triangles {
		prim.shells[i] = s
	}
}

// patch is connected pieces.
type patch struct {
	pieces []piece
	moments
}

// eachWeld calls visit for each corner of the patch's triangles.
func (p *patch) eachWeld(visit func(weld)) {
	for _, piece := range p.pieces {
		for _, i := range piece.triangles {
			for _, v := range piece.sheet.Vertices(int(i)) {
				visit(weldOf(piece.sheet.Positions[v]))
			}
		}
	}
}

// patches splits a sheet into those that share no position.
func (s *sheet) patches() (all []*patch) {
	sets, first := newDisjointSets(len(s.Positions)), make(map[weld]uint32, len(s.Positions))
	for i, p := range s.Positions {
		w := weldOf(p)
		if other, ok := first[w]; ok {
			sets.unite(uint32(i), other)
		} else {
			first[w] = uint32(i)
		}
	}
	for corners := range slices.Chunk(s.Indices, 3) {
		sets.unite(corners[0], corners[1])
		sets.unite(corners[0], corners[2])
	}

	bySet := make([]*patch, len(s.Positions))
	for i := range len(s.Indices) / 3 {
		a, b, c := s.Corners(i)
		set := sets.find(s.Indices[3*i])
		if bySet[set] == nil {
			bySet[set] = &patch{pieces: []piece{{sheet: s, box: geom.EmptyBox()}}, moments: moments{origin: wide(a)}}
			all = append(all, bySet[set])
		}
		if s.facesClockwise(i) {
			b, c = c, b
		}
		piece := &bySet[set].pieces[0]
		piece.triangles, piece.box = append(piece.triangles, int32(i)), piece.box.Grow(a).Grow(b).Grow(c)
		bySet[set].addTriangle(wide(a), wide(b), wide(c), s.prim.solid)
	}
	if s.prim.quadric != nil {
		all[0].pieces[0].box = s.prim.quadric.Bounds()
	}
	return all
}

// facesClockwise reports whether a triangle faces the side from which its corners run so. Its normals decide, if they agree.
func (s *sheet) facesClockwise(i int) bool {
	if len(s.normals) > 0 {
		a, b, c := s.Corners(i)
		n, v := b.Sub(a).Cross(c.Sub(a)), s.Vertices(i)
		x, y, z := n.Dot(s.normals[v[0]]), n.Dot(s.normals[v[1]]), n.Dot(s.normals[v[2]])
		if x > 0 && y > 0 && z > 0 || x < 0 && y < 0 && z < 0 {
			return x < 0
		}
	}
	return s.flipped
}

// join merges the patches that share a position, unless they refract with different indices.
func join(patches []*patch) (joined []*patch) {
	sets, first := newDisjointSets(len(patches)), map[weld]uint32{}
	for i, p := range patches {
		p.eachWeld(func(w weld) {
			if other, ok := first[w]; !ok {
				first[w] = uint32(i)
			} else if other != uint32(i) && mayJoin(p.pieces[0].sheet.prim, patches[other].pieces[0].sheet.prim) {
				sets.unite(uint32(i), other)
			}
		})
	}
	for i, p := range patches {
		if whole := patches[sets.find(uint32(i))]; whole == p {
			joined = append(joined, p)
		} else {
			whole.pieces = append(whole.pieces, p.pieces...)
			whole.add(&p.moments)
		}
	}
	return joined
}

func mayJoin(a, b *Primitive) bool { return a.index == 0 || b.index == 0 || a.index == b.index }

// patchesBeside returns the open patches of those sheets that share a position with some patches.
func patchesBeside(patches []*patch, sheets []*sheet) (beside []*patch) {
	box, welds := geom.EmptyBox(), map[weld]bool{}
	for _, p := range patches {
		p.eachWeld(func(w weld) { welds[w] = true })
		for _, piece := range p.pieces {
			box = box.Union(piece.box)
		}
	}
	for _, s := range sheets {
		if slices.ContainsFunc(s.Positions, func(p geom.Vec) bool { return contains(&box, p) && welds[weldOf(p)] }) {
			beside = append(beside, slices.DeleteFunc(s.patches(), (*patch).isClosed)...)
		}
	}
	return beside
}

func contains(b *geom.Box, p geom.Vec) bool {
	return p.X >= b.Min.X && p.X <= b.Max.X && p.Y >= b.Min.Y && p.Y <= b.Max.Y && p.Z >= b.Min.Z && p.Z <= b.Max.Z
}

func wide(v geom.Vec) r3.Vec { return r3.Vec{X: float64(v.X), Y: float64(v.Y), Z: float64(v.Z)} }
