package ply

import (
	"encoding/binary"
	"math"
	"slices"
)

// Nearly all large files are little-endian, with vertices of floats and faces
// that are triangles of 32-bit indices. These are the short cuts for such files.

// isPackedFloats reports whether each item of e is a row of little-endian floats.
func (c *cursor) isPackedFloats(e *element) bool {
	return c.format == littleEndian && !slices.ContainsFunc(e.properties, func(p property) bool {
		return p.isList() || p.value != scalar{floating, 4}
	})
}

// packedFloats reads a row of an element that has been found to fit in the data.
func (c *cursor) packedFloats(row []float64) {
	data := c.data[c.offset:][:4*len(row)]
	for i := range row {
		row[i] = float64(math.Float32frombits(binary.LittleEndian.Uint32(data[4*i:])))
	}
	c.offset += len(data)
}

// packedTriangles reads the faces of e, for as long as they are valid triangles, and returns their number.
func (r *reader) packedTriangles(e *element) (read int) {
	p := &e.properties[0]
	if r.format != littleEndian || len(e.properties) != 1 || p.length.size != 1 || p.value.size != 4 || p.value.class == floating {
		return 0
	}
	const size = 1 + 3*4
	data := r.data[r.offset:]
	indices := slices.Grow(r.Mesh.Indices, 3*min(e.count, len(data)/size))
	for ; read < e.count && len(data) >= size && data[0] == 3; read++ {
		a, b, c := binary.LittleEndian.Uint32(data[1:]), binary.LittleEndian.Uint32(data[5:]), binary.LittleEndian.Uint32(data[9:])
		if max(a, b, c) >= uint32(r.vertices) {
			break
		}
		indices, data = append(indices, a, b, c), data[size:]
	}
	r.Mesh.Indices, r.offset = indices, r.offset+read*size
	return read
}
