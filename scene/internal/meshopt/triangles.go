package meshopt

import "errors"

// decodeTriangles reads a code of one byte for each triangle. Most name a recent edge and one more vertex.
func decodeTriangles(out, data []byte, stride int) error {
	const tableSize = 16
	count := len(out) / stride / 3
	if data[0] != 0xe1 {
		return errHeader(data[0])
	}
	if len(data) < 1+count+tableSize {
		return errShort
	}
	d := triangleDecoder{table: data[len(data)-tableSize:]}
	d.data = data[1+count : len(data)-tableSize]
	for _, code := range data[1 : 1+count] {
		for _, index := range d.triangle(code) {
			putIndex(out[:stride], index)
			out = out[stride:]
		}
	}
	return d.finish()
}

type triangleDecoder struct {
	indexStream
	table    []byte // common pairs of vertex codes
	unseen   uint32 // the lowest index that has not been used
	last     uint32 // the last index that was spelled out
	edges    fifo[[2]uint32]
	vertices fifo[uint32]
}

// Each half of a code is the age of a recent edge or vertex, or one of these.
const (
	vertexUnseen  = 0x0
	vertexBefore  = 0xd // last − 1, only beside a recent edge
	vertexAfter   = 0xe // last + 1, likewise
	vertexSpelled = 0xf
	noEdge        = 0xf
)

func (d *triangleDecoder) triangle(code byte) (t [3]uint32) {
	if age := code >> 4; age != noEdge {
		edge := d.edges.get(age, &d.indexStream)
		t = [3]uint32{edge[0], edge[1], d.thirdVertex(code & 15)}
	} else {
		t = d.threeVertices(code & 15)
		d.edges.push([2]uint32{t[1], t[0]})
	}
	d.edges.push([2]uint32{t[2], t[1]})
	d.edges.push([2]uint32{t[0], t[2]})
	return t
}

func (d *triangleDecoder) thirdVertex(code byte) (index uint32) {
	switch code {
	case vertexUnseen, vertexSpelled:
		index = d.newVertex(code)
	case vertexBefore:
		d.last--
		index = d.last
	case vertexAfter:
		d.last++
		index = d.last
	default:
		return d.vertices.get(code, &d.indexStream)
	}
	d.vertices.push(index)
	return index
}

func (d *triangleDecoder) threeVertices(code byte) (t [3]uint32) {
	const untabled = 0xe
	first, pair := byte(vertexUnseen), d.table[code]
	if code >= untabled {
		if pair = d.byte(); pair == 0 {
			d.unseen = 0 // another list of triangles starts here
		}
		if code == vertexSpelled {
			first = code
		}
	}
	recent := d.vertices // ages are counted from before this triangle
	for i, code := range [3]byte{first, pair >> 4, pair & 15} {
		if code == vertexUnseen || code == vertexSpelled {
			t[i] = d.newVertex(code)
			d.vertices.push(t[i])
		} else {
			t[i] = recent.get(code-1, &d.indexStream)
		}
	}
	return t
}

func (d *triangleDecoder) newVertex(code byte) uint32 {
	if code == vertexSpelled {
		d.last += unzigzag(d.varint())
		return d.last
	}
	d.unseen++
	return d.unseen - 1
}

// fifo keeps the last sixteen things that were pushed.
type fifo[T any] struct {
	ring   [16]T
	pushed int
}

func (f *fifo[T]) push(v T) {
	f.ring[f.pushed&15] = v
	f.pushed++
}

// get returns the newest entry for an age of 0. It fails the stream if there is no such entry.
func (f *fifo[T]) get(age byte, s *indexStream) T {
	if int(age) >= f.pushed {
		s.fail(errors.New("a triangle refers to one before the first"))
	}
	return f.ring[(f.pushed-1-int(age))&15]
}
