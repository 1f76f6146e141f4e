package meshopt

import (
	"encoding/binary"
	"errors"
	"slices"
)

// indexStream reads bytes and LEB128 numbers. It keeps the first error, and gives zeros after it.
type indexStream struct {
	data []byte
	err  error
}

func (s *indexStream) fail(err error) {
	if s.err == nil {
		s.data, s.err = nil, err
	}
}

func (s *indexStream) byte() (b byte) {
	if len(s.data) == 0 {
		s.fail(errShort)
		return 0
	}
	b, s.data = s.data[0], s.data[1:]
	return b
}

func (s *indexStream) varint() (v uint32) {
	for shift := 0; shift < 32; shift += 7 {
		b := s.byte()
		if v |= uint32(b&0x7f) << shift; b < 0x80 {
			return v
		}
	}
	s.fail(errors.New("an index has more than five bytes"))
	return 0
}

// finish returns the error of a stream that should be at its end.
func (s *indexStream) finish() error {
	if len(s.data) > 0 {
		return errLong
	}
	return s.err
}

// putIndex fills two or four bytes.
func putIndex(out []byte, index uint32) {
	if len(out) == 2 {
		binary.LittleEndian.PutUint16(out, uint16(index))
	} else {
		binary.LittleEndian.PutUint32(out, index)
	}
}

// decodeIndices reads any list of indices. Each is a difference from the last of one of two interleaved sequences.
func decodeIndices(out, data []byte, stride int) error {
	const padding = 4
	if data[0] != 0xd1 {
		return errHeader(data[0])
	}
	if len(data) < 1+padding {
		return errShort
	}
	s := indexStream{data: data[1 : len(data)-padding]}
	var last [2]uint32
	for index := range slices.Chunk(out, stride) {
		v := s.varint()
		last[v&1] += unzigzag(v >> 1)
		putIndex(index, last[v&1])
	}
	return s.finish()
}
