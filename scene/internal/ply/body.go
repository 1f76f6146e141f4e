package ply

import (
	"math"
	"slices"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/polygon"
	"github.com/metrolight/metrolight/scene/internal/source"
)

var uvNames = [][]string{{"u", "v"}, {"s", "t"}, {"texture_u", "texture_v"}, {"texture_s", "texture_t"}}

// reader fills a mesh from the elements of a file.
type reader struct {
	cursor
	vertices int // as declared
	mesh     model.Mesh

	// Faces may come before their vertices. Each of more than three corners
	// therefore waits in mesh.Indices, in the room that its triangles will take.
	polygons []span
}

type span struct{ start, corners int }

func (r *reader) element(e *element) {
	if e.count == 0 || len(e.properties) == 0 {
		return
	}
	size := 0
	for _, p := range e.properties {
		if p.isList() {
			size += r.leastSize(p.length)
		} else {
			size += r.leastSize(p.value)
		}
	}
	if e.count > (r.left()+1)/size { // the first number of a text needs no space before it
		r.fail("the file is truncated: the %d items of element %.40q do not fit in the %d bytes left", e.count, e.name, r.left())
		return
	}
	if e.name == "vertex" {
		r.readVertices(e)
	} else {
		r.readLists(e)
	}
}

func (r *reader) readVertices(e *element) {
	position, normal := e.find("x", "y", "z"), e.find("nx", "ny", "nz")
	var uv []int
	for i := 0; uv == nil && i < len(uvNames); i++ {
		uv = e.find(uvNames[i]...)
	}
	m := &r.mesh
	m.Positions = make([]geom.Vec, e.count)
	if normal != nil {
		m.Normals = make([]geom.Vec, e.count)
	}
	if uv != nil {
		m.UVs = make([]geom.Vec2, e.count)
	}
	row, packed := make([]float64, len(e.properties)), r.isPackedFloats(e)
	for i := 0; i < e.count && r.err == nil; i++ {
		if packed {
			r.packedFloats(row)
		} else {
			r.readRow(e, row)
		}
		m.Positions[i] = geom.V(float32(row[position[0]]), float32(row[position[1]]), float32(row[position[2]]))
		if !m.Positions[i].IsFinite() {
			r.fail("the position of vertex %d is not finite", i)
		}
		if normal != nil {
			m.Normals[i] = geom.V(source.FiniteOrZero(row[normal[0]]), source.FiniteOrZero(row[normal[1]]), source.FiniteOrZero(row[normal[2]]))
		}
		if uv != nil {
			m.UVs[i] = geom.Vec2{X: source.FiniteOrZero(row[uv[0]]), Y: source.FiniteOrZero(row[uv[1]])}
		}
	}
}

// readRow reads the numbers of one item, and skips its lists.
func (r *reader) readRow(e *element, row []float64) {
	for j := range e.properties {
		if p := &e.properties[j]; p.isList() {
			r.skip(p)
		} else {
			row[j] = r.number(p.value)
		}
	}
}

// readLists reads an element of faces or strips, and skips any other.
func (r *reader) readLists(e *element) {
	list, isFace := e.indexList(), e.name == "face"
	if !isFace && e.name != "tristrips" {
		list = -1
	}
	first := 0
	if isFace && list == 0 {
		first = r.packedTriangles(e)
	}
	for i := first; i < e.count && r.err == nil; i++ {
		for j := range e.properties {
			switch p := &e.properties[j]; {
			case j != list:
				r.skip(p)
			case isFace:
				r.readFace(p, e.count-i)
			default:
				r.readStrips(p)
			}
		}
	}
}

// readFace reads the next of the faces that are left.
func (r *reader) readFace(p *property, facesLeft int) {
	n := r.length(p)
	if n > polygon.MaxCorners {
		r.fail("a face has %d corners; the limit is %d", n, polygon.MaxCorners)
		return
	}
	start, room := len(r.mesh.Indices), 3*max(n-2, 0)
	if start+max(n, room) > cap(r.mesh.Indices) {
		// Expect more faces like this one, as far as the data could hold them.
		alike := min(facesLeft, (r.left()+1)/(n*r.leastSize(p.value)))
		r.mesh.Indices = slices.Grow(r.mesh.Indices, max(n, room)*alike)
	}
	face := r.mesh.Indices[start : start+n]
	for i := range face {
		face[i] = r.index(r.number(p.value))
	}
	r.mesh.Indices = r.mesh.Indices[:start+room]
	if n > 3 {
		r.polygons = append(r.polygons, span{start, n})
	}
}

func (r *reader) readStrips(p *property) {
	var a, b uint32
	run := 0
	for range r.length(p) {
		x := r.number(p.value)
		if x == -1 {
			run = 0
			continue
		}
		c := r.index(x)
		if run >= 2 {
			r.mesh.Indices = append(r.mesh.Indices, a, b, c)
		}
		// Replacing each in turn keeps the winding the same along the strip.
		if run%2 == 0 {
			a = c
		} else {
			b = c
		}
		run++
	}
}

func (r *reader) index(x float64) uint32 {
	if !(x >= 0 && x < float64(r.vertices) && x == math.Trunc(x)) {
		r.failIndex(x)
	}
	return uint32(x)
}

func (r *reader) failIndex(x float64) {
	r.fail("vertex index %s is out of range: there are %d vertices", decimal(x), r.vertices)
}

func (r *reader) cutPolygons() {
	var cutter polygon.Cutter
	for _, s := range r.polygons {
		room := r.mesh.Indices[s.start:]
		cutter.Append(room[:0], room[:s.corners], r.mesh.Positions)
	}
}
