package ply

import (
	"math"
	"slices"

	"github.com/metrolight/metrolight/scene/internal/polygon"
	"github.com/metrolight/metrolight/scene/internal/survey"
)

// reader fills a mesh from the elements of a file.
type reader struct {
	cursor
	*File
	vertices int // as declared
	isScan   bool
	painted  *paintedFaces // nil unless faces have attributes to read

	// Faces may come before their vertices. Each of more than three corners
	// therefore waits in Mesh.Indices, in the room that its triangles will take.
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

// readLists reads an element of faces or strips, and skips any other.
func (r *reader) readLists(e *element) {
	list, isFace := e.indexList(), e.name == "face"
	if !isFace && e.name != "tristrips" {
		list = -1
	}
	if r.painted != nil && e == r.painted.element {
		r.readPaintedFaces(e)
		return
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
		r.endItem()
	}
}

// readFace reads the next of the faces that are left, and returns its corners, where they lie in the mesh.
func (r *reader) readFace(p *property, facesLeft int) []uint32 {
	n := r.length(p)
	if n > polygon.MaxCorners {
		r.fail("a face has %d corners; the limit is %d", n, polygon.MaxCorners)
		return nil
	}
	start, room := len(r.Mesh.Indices), 3*max(n-2, 0)
	if start+max(n, room) > cap(r.Mesh.Indices) {
		// Expect more faces like this one, as far as the data could hold them.
		alike := min(facesLeft, (r.left()+1)/(n*r.leastSize(p.value)))
		r.Mesh.Indices = slices.Grow(r.Mesh.Indices, max(n, room)*alike)
	}
	face := r.Mesh.Indices[start : start+n]
	for i := range face {
		face[i] = r.index(r.number(p.value))
	}
	r.Mesh.Indices = r.Mesh.Indices[:start+room]
	if n > 3 {
		r.polygons = append(r.polygons, span{start, n})
	}
	return face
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
			r.Mesh.Indices = append(r.Mesh.Indices, a, b, c)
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
	positions := r.Mesh.Positions
	if len(r.polygons) > 0 && r.Remainders != nil {
		if origin := survey.OriginOf(positions, nil); origin != (survey.Point{}) { // a small face loses its shape in rounding
			positions = r.Remainders.Shift(positions, origin)
		}
	}
	for _, s := range r.polygons {
		room := r.Mesh.Indices[s.start:]
		cutter.Append(room[:0], room[:s.corners], positions)
	}
}
