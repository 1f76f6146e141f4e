package ply

import (
	"slices"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/scene/internal/source"
	"github.com/metrolight/metrolight/scene/internal/survey"
)

// paintedFaces gathers what faces give to their corners. Each corner becomes a vertex of its own.
type paintedFaces struct {
	element        *element
	colour, number []int // the places of properties, or nil
	texcoord       int   // likewise, or −1

	// For each corner.
	vertices []uint32
	colours  []geom.RGBA
	uvs      []geom.Vec2
	textures []int32
}

// newPaintedFaces returns nil unless one element has all the faces, and gives them something that is of use.
func newPaintedFaces(h *header) *paintedFaces {
	var faces []*element
	hasVertexColours := false
	for i := range h.elements {
		switch e := &h.elements[i]; {
		case e.name == "vertex":
			hasVertexColours = e.findAny(colourNames) != nil
		case e.count > 0 && (e.name == "face" || e.name == "tristrips"):
			faces = append(faces, e)
		}
	}
	if len(faces) != 1 || faces[0].name != "face" {
		return nil
	}
	f := &paintedFaces{element: faces[0], texcoord: -1}
	if !hasVertexColours {
		f.colour = f.element.findAny(colourNames)
	}
	if h.textures() != nil {
		f.number = f.element.find("texnumber")
		f.texcoord = slices.IndexFunc(f.element.properties, func(p property) bool { return p.isList() && p.name == "texcoord" })
	}
	if f.colour == nil && f.texcoord < 0 {
		return nil
	}
	return f
}

func (r *reader) readPaintedFaces(e *element) {
	f, list, values := r.painted, e.indexList(), make(row, len(e.properties))
	var face []uint32
	var coordinates []float32
	for i := 0; i < e.count && r.err == nil; i++ {
		for j := range e.properties {
			switch p := &e.properties[j]; {
			case j == list:
				face = r.readFace(p, e.count-i)
			case j == f.texcoord:
				coordinates = coordinates[:0]
				for range r.length(p) {
					coordinates = append(coordinates, source.FiniteOrZero(r.number(p.value)))
				}
			case p.isList():
				r.skip(p)
			default:
				values[j] = r.number(p.value)
			}
		}
		if n := len(coordinates); n != 0 && n != 2*len(face) {
			r.fail("a face of %d corners has %d numbers for texture coordinates", len(face), n)
		} else {
			f.add(face, values, coordinates)
		}
		r.endItem()
	}
	if f.colour != nil {
		r.normalise(f.colours, e, f.colour)
	}
}

// add notes the corners of a face, and replaces its indices by their numbers.
func (f *paintedFaces) add(face []uint32, values row, coordinates []float32) {
	for k, vertex := range face {
		face[k], f.vertices = uint32(len(f.vertices)), append(f.vertices, vertex)
		if f.colour != nil {
			f.colours = append(f.colours, values.colour(f.colour))
		}
		switch {
		case f.texcoord < 0:
		case len(coordinates) == 0:
			f.uvs, f.textures = append(f.uvs, geom.Vec2{}), append(f.textures, -1)
		default:
			f.uvs, f.textures = append(f.uvs, geom.Vec2{X: coordinates[2*k], Y: coordinates[2*k+1]}), append(f.textures, 0)
			if f.number != nil {
				f.textures[len(f.textures)-1] = int32(min(max(source.FiniteOrZero(values[f.number[0]]), -1), 1<<24))
			}
		}
	}
}

// separateCorners gives each corner the attributes of its vertex, and then those of its face.
func (r *reader) separateCorners() {
	f := r.painted
	var remainders survey.Remainders
	for i := 0; r.Remainders != nil && i < len(f.vertices); i++ {
		vertex := int(f.vertices[i])
		remainders.Round(i, r.Remainders.Restore(vertex, r.Mesh.Positions[vertex]))
	}
	indices := r.Mesh.Indices
	r.Mesh, r.Remainders = *r.Mesh.WithVertices(f.vertices), remainders
	r.Mesh.Indices = indices
	if f.colour != nil {
		r.Mesh.Colors = f.colours
	}
	if f.texcoord >= 0 {
		r.Mesh.UVs, r.TextureOf = f.uvs, f.textures
	}
}
