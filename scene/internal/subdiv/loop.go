// Package subdiv turns curved surfaces into triangle meshes: Loop subdivision
// surfaces, bilinear patches and spline curves.
package subdiv

import (
	"fmt"
	"math"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
)

// Limits on Loop subdivision. Each level quadruples the triangles.
const (
	MaxLevels    = 12
	maxTriangles = 1 << 24
)

// Loop refines a mesh by the rules of Loop (1987), with the weights of Warren
// (1995), and moves the vertices to the limit surface.
//
// As in pbrt, the normals face the side from which corners run clockwise, and
// boundaries are cubic B-splines. An edge counts as a boundary unless exactly
// two triangles share it, and a vertex where several boundaries meet stays put.
func Loop(control *model.Mesh, levels int) (*model.Mesh, error) {
	if levels < 0 || levels > MaxLevels {
		return nil, fmt.Errorf("the number of subdivision levels must be from 0 to %d, not %d", MaxLevels, levels)
	}
	if triangles := len(control.Indices) / 3 << (2 * levels); triangles > maxTriangles {
		return nil, fmt.Errorf("%d levels of subdivision give %d triangles, and the limit is %d", levels, triangles, maxTriangles)
	}
	s := newSurface(control.Positions, properTriangles(control.Indices))
	for range levels {
		s = s.refined()
	}
	limit := s.smoothed(limitWeight, 1.0/5)
	return &model.Mesh{Positions: limit, Normals: s.normals(limit), Indices: s.corners}, nil
}

// properTriangles returns the triangles that have three different corners.
func properTriangles(indices []uint32) []uint32 {
	proper := make([]uint32, 0, len(indices))
	for i := 0; i < len(indices); i += 3 {
		if a, b, c := indices[i], indices[i+1], indices[i+2]; a != b && b != c && c != a {
			proper = append(proper, a, b, c)
		}
	}
	return proper
}

// refinementWeight is β, the weight of each of n neighbours in a vertex's next position.
func refinementWeight(n float32) float32 {
	if n == 3 {
		return 3.0 / 16
	}
	return 3 / (8 * n)
}

// limitWeight is the weight of each of n neighbours in a vertex's limit position.
func limitWeight(n float32) float32 { return 1 / (n + 3/(8*refinementWeight(n))) }

// refined returns the surface with each triangle split in four.
func (s *surface) refined() *surface {
	points := s.smoothed(refinementWeight, 1.0/8)
	middle := make([]uint32, len(s.corners)) // the new vertex on each half-edge
	for h, twin := range s.twins {
		if twin != none && int(twin) < h {
			middle[h] = middle[twin]
			continue
		}
		middle[h] = uint32(len(points))
		points = append(points, s.edgePoint(int32(h)))
	}
	corners := make([]uint32, 0, 4*len(s.corners))
	for h := 0; h < len(s.corners); h += 3 {
		v, m := s.corners[h:h+3], middle[h:h+3]
		corners = append(corners, v[0], m[0], m[2], m[0], v[1], m[1], m[2], m[1], v[2], m[0], m[1], m[2])
	}
	return newSurface(points, corners)
}

// edgePoint returns the new vertex on a half-edge: 3/8 of each end and 1/8 of each opposite corner.
func (s *surface) edgePoint(h int32) geom.Vec {
	at := func(h int32) geom.Vec { return s.points[s.corners[h]] }
	ends := at(h).Add(at(next(h)))
	if s.twins[h] == none {
		return ends.Scale(0.5)
	}
	return ends.Scale(3.0/8).AddScaled(at(previous(h)).Add(at(previous(s.twins[h]))), 1.0/8)
}

// smoothed returns the vertices, each moved towards its neighbours: all of them
// in the interior, and the two along the boundary otherwise.
func (s *surface) smoothed(interior func(valence float32) float32, boundary float32) []geom.Vec {
	type pull struct {
		sum   geom.Vec
		count float32
	}
	inner, outer := make([]pull, len(s.points)), make([]pull, len(s.points))
	for h, twin := range s.twins {
		if twin != none && int(twin) < h {
			continue
		}
		pulls := inner
		if twin == none {
			pulls = outer
		}
		a, b := s.corners[h], s.corners[next(int32(h))]
		edge := s.points[b].Sub(s.points[a])
		pulls[a] = pull{pulls[a].sum.Add(edge), pulls[a].count + 1}
		pulls[b] = pull{pulls[b].sum.Sub(edge), pulls[b].count + 1}
	}
	moved := make([]geom.Vec, len(s.points))
	for v, p := range s.points {
		switch {
		case outer[v].count == 2:
			p = p.AddScaled(outer[v].sum, boundary)
		case outer[v].count == 0 && inner[v].count > 0:
			p = p.AddScaled(inner[v].sum, interior(inner[v].count))
		}
		moved[v] = p
	}
	return moved
}

// normals returns unit normals, or zero where the surface has no tangent plane.
func (s *surface) normals(points []geom.Vec) []geom.Vec {
	normals := make([]geom.Vec, len(points))
	var ring []geom.Vec
	for v, h := range s.fanStarts() {
		if h == none {
			continue
		}
		var closed bool
		ring, closed = s.ring(ring[:0], h, points)
		tangents := boundaryTangents
		if closed {
			tangents = interiorTangents
		}
		a, b := tangents(ring)
		if n := a.Unit().Cross(b.Unit()).Unit(); n.IsFinite() {
			normals[v] = n
		}
	}
	return normals
}

// interiorTangents applies the masks sin(2πk/n) and cos(2πk/n) to a closed ring of edges.
func interiorTangents(ring []geom.Vec) (a, b geom.Vec) {
	for k, edge := range ring {
		sin, cos := geom.SinCos(float32(k) / float32(len(ring)))
		a, b = a.AddScaled(edge, sin), b.AddScaled(edge, cos)
	}
	return a, b
}

// boundaryTangents applies the masks of Hoppe et al. (1994), Piecewise Smooth
// Surface Reconstruction, to an open fan of edges.
func boundaryTangents(fan []geom.Vec) (along, across geom.Vec) {
	last := len(fan) - 1
	along, ends := fan[last].Sub(fan[0]), fan[last].Add(fan[0])
	switch len(fan) {
	case 2:
		return along, ends
	case 3:
		return along, fan[1]
	case 4:
		return along, fan[1].Add(fan[2]).Scale(2).Sub(ends)
	}
	theta := math.Pi / float64(last)
	across = ends.Scale(float32(-math.Sin(theta)))
	for k := 1; k < last; k++ {
		across = across.AddScaled(fan[k], float32((2-2*math.Cos(theta))*math.Sin(float64(k)*theta)))
	}
	return along, across
}
