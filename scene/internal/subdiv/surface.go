package subdiv

import (
	"cmp"
	"slices"

	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// surface is a triangle mesh that knows its neighbours. Half-edge h runs from
// vertex corners[h] to vertex corners[next(h)].
type surface struct {
	points  []geom.Vec
	corners []uint32
	twins   []int32 // the other half-edge between the same vertices, or none
}

const none = -1

func next(h int32) int32     { return h - h%3 + (h+1)%3 }
func previous(h int32) int32 { return h - h%3 + (h+2)%3 }

// newSurface pairs the half-edges, by a counting sort on their lower vertex and
// a small sort on the higher one.
func newSurface(points []geom.Vec, corners []uint32) *surface {
	lower := func(h int32) uint32 { return min(corners[h], corners[next(h)]) }
	higher := func(h int32) uint32 { return max(corners[h], corners[next(h)]) }

	starts := make([]int32, len(points)+1)
	for h := range int32(len(corners)) {
		starts[lower(h)]++
	}
	for v := range points {
		starts[v+1] += starts[v]
	}
	sorted := make([]int32, len(corners))
	for h := range int32(len(corners)) {
		starts[lower(h)]--
		sorted[starts[lower(h)]] = h
	}

	twins := slices.Repeat([]int32{none}, len(corners))
	for v := range points {
		edges := sorted[starts[v]:starts[v+1]]
		slices.SortFunc(edges, func(g, h int32) int { return cmp.Compare(higher(g), higher(h)) })
		for len(edges) > 0 {
			n := 1
			for n < len(edges) && higher(edges[n]) == higher(edges[0]) {
				n++
			}
			if n == 2 {
				twins[edges[0]], twins[edges[1]] = edges[1], edges[0]
			}
			edges = edges[n:]
		}
	}
	return &surface{points, corners, twins}
}

// opposite returns the twin of h if it runs the other way, as it does when the
// two triangles agree on which side is the front, and otherwise none.
func (s *surface) opposite(h int32) int32 {
	if twin := s.twins[h]; twin != none && s.corners[twin] != s.corners[h] {
		return twin
	}
	return none
}

// fanStarts returns for each vertex a half-edge that leaves it, on the boundary
// if there is one, or none if no triangle uses the vertex.
func (s *surface) fanStarts() []int32 {
	starts := slices.Repeat([]int32{none}, len(s.points))
	for h, v := range s.corners {
		if starts[v] == none || s.opposite(int32(h)) == none {
			starts[v] = int32(h)
		}
	}
	return starts
}

// ring appends the vectors from a vertex to its neighbours, anticlockwise from
// the half-edge start, and reports whether they go all the way round.
func (s *surface) ring(edges []geom.Vec, start int32, points []geom.Vec) (_ []geom.Vec, closed bool) {
	centre := points[s.corners[start]]
	for h := start; ; {
		edges = append(edges, points[s.corners[next(h)]].Sub(centre))
		incoming := previous(h)
		switch h = s.opposite(incoming); h {
		case start:
			return edges, true
		case none:
			return append(edges, points[s.corners[incoming]].Sub(centre)), false
		}
	}
}
