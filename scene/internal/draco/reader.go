package draco

import (
	"encoding/binary"
	"fmt"
	"math"
)

// reader is a position in a stream. It keeps the first error, and gives zeros after it.
type reader struct {
	data   []byte
	budget int // how many more numbers may be allocated
	err    error
}

func (r *reader) fail(format string, args ...any) {
	if r.err == nil {
		r.err, r.data = fmt.Errorf(format, args...), nil
	}
}

func (r *reader) malformed(format string, args ...any) {
	r.fail("the Draco data is damaged: "+format, args...)
}

func (r *reader) unsupported(format string, args ...any) {
	r.fail("the Draco data has "+format+", which is not supported", args...)
}

// reserve takes count × each numbers from the budget, and reports whether all is still well.
func (r *reader) reserve(count, each int) bool {
	if each > 0 && count > r.budget/each {
		r.malformed("it declares a mesh far too large for its size")
	}
	r.budget -= count * each
	return r.err == nil
}

// bytes returns the next n bytes, or nil if there are not so many.
func (r *reader) bytes(n int) []byte {
	if n > len(r.data) {
		r.malformed("it ends too soon")
		return nil
	}
	b := r.data[:n]
	r.data = r.data[n:]
	return b
}

// unsigned reads a little-endian integer of up to eight bytes.
func (r *reader) unsigned(size int) uint64 { return littleEndian(r.bytes(size)) }

func littleEndian(b []byte) (x uint64) {
	for i, c := range b {
		x |= uint64(c) << (8 * i)
	}
	return x
}

func (r *reader) byte() byte       { return byte(r.unsigned(1)) }
func (r *reader) int32() int32     { return int32(r.unsigned(4)) }
func (r *reader) float32() float32 { return math.Float32frombits(uint32(r.unsigned(4))) }

// varint reads a count or an index in LEB128.
func (r *reader) varint() int {
	x, n := binary.Uvarint(r.data)
	switch {
	case n == 0:
		r.malformed("it ends too soon")
	case n < 0 || x > math.MaxInt32:
		r.malformed("a count is too large")
	default:
		r.data = r.data[n:]
		return int(x)
	}
	return 0
}

// bitReader reads each byte from its lowest bit up. Beyond the end it gives zeros.
type bitReader struct {
	data []byte
	at   int // in bits
}

// read returns the next n ≤ 32 bits.
func (b *bitReader) read(n uint32) uint32 {
	rest := b.data[min(b.at/8, len(b.data)):]
	word := littleEndian(rest[:min(5, len(rest))]) >> (b.at % 8)
	b.at += int(n)
	return uint32(word & (1<<n - 1))
}

// bytesRead counts the bytes that have been started.
func (b *bitReader) bytesRead() int { return (b.at + 7) / 8 }
