package jpeg

import (
	"bytes"
	"image"
	"image/jpeg"
	"sync"
)

const (
	maxCodeLength = 16
	quickBits     = 8
)

// huffman is a canonical code: the codes of each length count up from where the shorter ones end.
type huffman struct {
	symbols []uint8
	quick   [1 << quickBits]struct{ symbol, length uint8 } // by the next bits, if they start with a whole code
	end     [maxCodeLength + 1]int                         // by length, the code after the last
	offset  [maxCodeLength + 1]int                         // by length, from a code to its place in symbols
}

// readTables reads the segment that defines codes.
func readTables(body []byte, tables *[2][4]*huffman) error {
	damaged := Format.Malformed("a Huffman table is damaged")
	for len(body) > 0 {
		class, slot := int(body[0]>>4), int(body[0]&15)
		if class >= len(tables) || slot >= len(tables[0]) || len(body) <= maxCodeLength {
			return damaged
		}
		h := &huffman{symbols: body[1+maxCodeLength:]}
		code, count := 0, 0
		for length := 1; length <= maxCodeLength; length++ {
			n := int(body[length])
			h.offset[length], h.end[length] = count-code, code+n
			if count += n; count > len(h.symbols) || code+n > 1<<length {
				return damaged
			}
			if spare := quickBits - length; spare >= 0 {
				for bits := code << spare; bits < (code+n)<<spare; bits++ {
					h.quick[bits].symbol, h.quick[bits].length = h.symbols[bits>>spare+h.offset[length]], uint8(length)
				}
			}
			code = (code + n) << 1
		}
		tables[class][slot], body = h, h.symbols[count:]
	}
	return nil
}

// standardTables returns the codes of T.81's Annex K, which frames of Motion JPEG
// use without defining them. The standard library's encoder writes just those.
var standardTables = sync.OnceValue(func() (tables [2][4]*huffman) {
	var file bytes.Buffer
	_ = jpeg.Encode(&file, image.NewRGBA(image.Rect(0, 0, 1, 1)), nil) // a Buffer does not fail
	_, segment, _ := bytes.Cut(file.Bytes(), []byte{0xff, huffmanTables})
	_ = readTables(segment[2:int(segment[0])<<8|int(segment[1])], &tables)
	return tables
})

// bitReader reads coded data up to the next marker. After a fault it gives zeros.
type bitReader struct {
	data   []byte
	at     int
	bits   uint64 // the next ones, from the top down
	count  int
	failed bool // the data ran out, or had an unknown code
}

// fill takes in as many bytes as fit. A byte of 0xff is followed by a zero, unless it starts a marker.
func (r *bitReader) fill() {
	for r.count <= 56 && r.at < len(r.data) {
		b := r.data[r.at]
		if b == 0xff {
			if r.at+1 == len(r.data) || r.data[r.at+1] != 0 {
				return
			}
			r.at++
		}
		r.bits, r.count, r.at = r.bits|uint64(b)<<(56-r.count), r.count+8, r.at+1
	}
}

// peek returns the next maxCodeLength bits.
func (r *bitReader) peek() int {
	if r.count < maxCodeLength {
		r.fill()
	}
	return int(r.bits >> (64 - maxCodeLength))
}

func (r *bitReader) skip(n int) {
	if r.bits, r.count = r.bits<<n, r.count-n; r.count < 0 {
		r.count, r.failed = 0, true
	}
}

// number returns an unsigned number of n bits, for n up to maxCodeLength.
func (r *bitReader) number(n int) int {
	x := r.peek() >> (maxCodeLength - n)
	r.skip(n)
	return x
}

// signed returns a number whose magnitude has n bits. The lower half of the codes are the negative ones.
func (r *bitReader) signed(n int) int {
	x := r.number(n)
	if 2*x < 1<<n {
		x -= 1<<n - 1
	}
	return x
}

// symbol returns the two halves of the next symbol: a run of zeros, and the size of the number after it.
func (r *bitReader) symbol(h *huffman) (run, size int) {
	bits := r.peek()
	if q := h.quick[bits>>(maxCodeLength-quickBits)]; q.length > 0 {
		r.skip(int(q.length))
		return int(q.symbol >> 4), int(q.symbol & 15)
	}
	for length := quickBits + 1; length <= maxCodeLength; length++ {
		if code := bits >> (maxCodeLength - length); code < h.end[length] {
			r.skip(length)
			symbol := h.symbols[code+h.offset[length]]
			return int(symbol >> 4), int(symbol & 15)
		}
	}
	r.failed = true
	return 0, 0
}
