package ply

import (
	"math"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/scene/internal/source"
	"github.com/metrolight/metrolight/scene/internal/survey"
)

var (
	uvNames     = [][]string{{"u", "v"}, {"s", "t"}, {"texture_u", "texture_v"}, {"texture_s", "texture_t"}}
	colourNames = [][]string{
		{"red", "green", "blue", "alpha"}, {"red", "green", "blue"}, {"r", "g", "b", "a"}, {"r", "g", "b"},
		{"diffuse_red", "diffuse_green", "diffuse_blue"},
	}
)

func (r *reader) readVertices(e *element) {
	position, normal, tangent, sign := e.find("x", "y", "z"), e.find("nx", "ny", "nz"), e.find("tx", "ty", "tz"), e.find("tx", "ty", "tz", "tw")
	uv, secondUV, colour := e.findAny(uvNames), e.find("u2", "v2"), e.findAny(colourNames)
	m := &r.Mesh
	m.Positions, m.Normals, m.Tangents = attribute[geom.Vec](e, position), attribute[geom.Vec](e, normal), attribute[geom.Vec](e, tangent)
	m.UVs, m.SecondUVs = attribute[geom.Vec2](e, uv), attribute[geom.Vec2](e, secondUV)
	m.Colors, m.TangentSigns = attribute[geom.RGBA](e, colour), attribute[float32](e, sign)
	values, packed := make(row, len(e.properties)), r.isPackedFloats(e)
	for i := 0; i < e.count && r.err == nil; i++ {
		if packed {
			r.packedFloats(values)
		} else {
			r.readRow(e, values)
		}
		m.Positions[i] = r.Remainders.Round(i, survey.Point{values[position[0]], values[position[1]], values[position[2]]})
		if !m.Positions[i].IsFinite() {
			r.fail("the position of vertex %d is not finite", i)
		}
		if normal != nil {
			m.Normals[i] = values.vec(normal)
		}
		if tangent != nil {
			m.Tangents[i] = values.vec(tangent)
		}
		if sign != nil {
			m.TangentSigns[i] = geom.CopySign(1, source.FiniteOrZero(values[sign[3]]))
		}
		if uv != nil {
			m.UVs[i] = values.vec2(uv)
		}
		if secondUV != nil {
			m.SecondUVs[i] = values.vec2(secondUV)
		}
		if colour != nil {
			m.Colors[i] = values.colour(colour)
		}
	}
	if colour != nil {
		r.normalise(m.Colors, e, colour)
	}
}

// attribute returns room for a value of each item, or nil if there are no properties to fill it from.
func attribute[T any](e *element, places []int) []T {
	if places == nil {
		return nil
	}
	return make([]T, e.count)
}

// row has a number for each property of an item. Its methods take the places of some of them.
type row []float64

func (r row) vec(at []int) geom.Vec {
	return geom.V(source.FiniteOrZero(r[at[0]]), source.FiniteOrZero(r[at[1]]), source.FiniteOrZero(r[at[2]]))
}

func (r row) vec2(at []int) geom.Vec2 {
	return geom.Vec2{X: source.FiniteOrZero(r[at[0]]), Y: source.FiniteOrZero(r[at[1]])}
}

func (r row) colour(at []int) geom.RGBA {
	c := geom.RGBA{3: math.MaxFloat32}
	for k, place := range at {
		c[k] = source.FiniteOrZero(r[place])
	}
	return c
}

// readRow reads the numbers of one item, and skips its lists.
func (r *reader) readRow(e *element, values row) {
	for j := range e.properties {
		if p := &e.properties[j]; p.isList() {
			r.skip(p)
		} else {
			values[j] = r.number(p.value)
		}
	}
	r.endItem()
}

// normalise brings colours, which were read from some properties of e, into [0, 1]. Many
// programs keep the numbers of a byte in a wider type, so a scan's brightest number has a say.
func (r *reader) normalise(colours []geom.RGBA, e *element, places []int) {
	var brightest float32
	for _, c := range colours {
		brightest = max(brightest, c[0], c[1], c[2])
	}
	white := geom.RGBA{3: 1}
	for k, place := range places {
		switch s := e.properties[place].value; {
		case s.class == floating && (!r.isScan || brightest < 2):
			white[k] = 1
		case s.size == 1 || r.isScan && brightest <= math.MaxUint8:
			white[k] = math.MaxUint8
		default:
			white[k] = math.MaxUint16
		}
	}
	for i := range colours {
		for k, x := range colours[i] {
			colours[i][k] = geom.Clamp(x/white[k], 0, 1)
		}
	}
}
