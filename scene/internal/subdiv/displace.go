package subdiv

import (
	"fmt"
	"math"
	"slices"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// Displace moves a mesh along its normals by a texture, as pbrt-v4 does. It first
// halves the longest edge of each triangle (Rivara 1984) until all are shorter than
// edgeLength under toWorld. The mesh must have texture coordinates.
func Displace(m *model.Mesh, toWorld geom.Transform, edgeLength float32, height *texture.Float) (*model.Mesh, error) {
	b := bisector{toWorld: toWorld, edgeLength: edgeLength, middles: map[[2]uint32]uint32{}}
	b.Positions, b.UVs, b.Normals = slices.Clone(m.Positions), slices.Clone(m.UVs), slices.Clone(m.Normals)
	if b.Normals == nil {
		b.Normals = meanNormals(m)
	}
	ok := b.leastTriangles(m.Indices) <= maxTriangles
	for i := 0; ok && i < len(m.Indices); i += 3 {
		ok = b.refine([3]uint32(m.Indices[i:]), 0)
	}
	if !ok {
		return nil, fmt.Errorf("edges of %v would give more than the limit of %d triangles; choose a larger \"edgelength\"", edgeLength, maxTriangles)
	}
	for i, p := range b.Positions {
		at := geom.Surface{P: p, UV: b.UVs[i], Ng: b.Normals[i], Ns: b.Normals[i]}
		b.Positions[i] = p.AddScaled(b.Normals[i], height.Eval(&at))
	}
	displaced := b.Mesh
	displaced.Normals = meanNormals(&displaced)
	return &displaced, nil
}

// bisector builds the refined mesh.
type bisector struct {
	model.Mesh
	toWorld    geom.Transform
	edgeLength float32
	middles    map[[2]uint32]uint32 // the vertex in each edge that has been halved
}

func (b *bisector) edge(from, to uint32) geom.Vec {
	return b.toWorld.Vector(b.Positions[to].Sub(b.Positions[from]))
}

// leastTriangles bounds the size of the result from below: no triangle is longer or larger than an equilateral one.
func (b *bisector) leastTriangles(indices []uint32) (sum float64) {
	length := float64(b.edgeLength)
	for t := range slices.Chunk(indices, 3) {
		u, v := b.edge(t[0], t[1]), b.edge(t[0], t[2])
		sum += max(float64(u.Cross(v).Len())/(length*length*math.Sqrt(3)/2), float64(max(u.Len(), v.Len()))/length)
	}
	return sum
}

// refine reports whether the triangles stay within their limit.
func (b *bisector) refine(t [3]uint32, depth int) bool {
	const maxDepth = 96 // reached only where single precision cannot halve an edge
	longest, length := 0, float32(0)
	for i := range t {
		if l := b.edge(t[i], t[(i+1)%3]).Len(); l >= length {
			longest, length = i, l
		}
	}
	if length < b.edgeLength {
		b.Indices = append(b.Indices, t[:]...)
		return len(b.Indices) <= 3*maxTriangles
	}
	from, to, tip := t[longest], t[(longest+1)%3], t[(longest+2)%3]
	middle := b.middle(from, to)
	return depth < maxDepth && b.refine([3]uint32{from, middle, tip}, depth+1) && b.refine([3]uint32{middle, to, tip}, depth+1)
}

func (b *bisector) middle(from, to uint32) uint32 {
	edge := [2]uint32{min(from, to), max(from, to)}
	if middle, ok := b.middles[edge]; ok {
		delete(b.middles, edge) // both its faces now have it
		return middle
	}
	b.middles[edge] = uint32(len(b.Positions))
	b.Positions = append(b.Positions, b.Positions[from].Add(b.Positions[to]).Scale(0.5))
	b.Normals = append(b.Normals, b.Normals[from].Add(b.Normals[to]).UnitOrZero())
	b.UVs = append(b.UVs, geom.Vec2{X: (b.UVs[from].X + b.UVs[to].X) / 2, Y: (b.UVs[from].Y + b.UVs[to].Y) / 2})
	return uint32(len(b.Positions) - 1)
}

// meanNormals gives each vertex the mean direction of its faces' normals.
func meanNormals(m *model.Mesh) []geom.Vec {
	normals := make([]geom.Vec, len(m.Positions))
	for t := range slices.Chunk(m.Indices, 3) {
		a := m.Positions[t[0]]
		normal := m.Positions[t[1]].Sub(a).Cross(m.Positions[t[2]].Sub(a)).UnitOrZero()
		for _, v := range t {
			normals[v] = normals[v].Add(normal)
		}
	}
	for i, n := range normals {
		normals[i] = n.UnitOrZero()
	}
	return normals
}
