package exr

import (
	"encoding/binary"
	"errors"
)

const (
	maxCodeBits = 58
	fastBits    = 12 // codes up to this long are decoded by one look-up

	// In the table of code lengths, values from shortGap up stand for runs of unused symbols.
	shortGap = 59 // 2 symbols, and so on up to 5
	longGap  = 63 // 6 symbols, plus the next eight bits
)

var errBadCodes = errors.New("the table of Huffman codes is not valid")

// A huffman decodes PIZ's canonical Huffman code, in which longer codes are
// numerically smaller and those of one length follow the order of their symbols.
type huffman struct {
	symbols [maxCodeBits + 1][]uint32 // by the length of their code
	first   [maxCodeBits + 1]uint64   // the lowest code of each length
	fast    [1 << fastBits]struct{ symbol, length uint32 }
}

// decode fills out with the words that data stands for. The highest symbol is
// not a word: it repeats the word before as often as the next eight bits say.
func (h *huffman) decode(out []uint16, data []byte) error {
	head := cursor{data: data}
	lowest, repeat := head.unsigned(4), head.unsigned(4)
	head.bytes(4) // the size of the table, which its contents also give
	bitCount := head.unsigned(4)
	head.bytes(4) // reserved
	in := bitReader{data: head.bytes(head.left())}
	if head.short || lowest > repeat || repeat > 1<<16 {
		return errBadCodes
	}
	if err := h.readLengths(&in, lowest, repeat); err != nil {
		return err
	}
	if err := h.assignCodes(); err != nil {
		return err
	}
	in.at = 8 * ceilDiv(in.at, 8)
	if in.at+bitCount > 8*len(in.data) {
		return errTooShort
	}
	return h.readWords(out, &in, in.at+bitCount, uint32(repeat))
}

// readLengths reads six bits of code length for each symbol in a range.
func (h *huffman) readLengths(in *bitReader, lowest, highest int) error {
	for length := range h.symbols {
		h.symbols[length] = h.symbols[length][:0]
	}
	symbol := lowest
	for symbol <= highest && in.at < 8*len(in.data) {
		switch length := in.read(6); {
		case length == longGap:
			symbol += 6 + in.read(8)
		case length >= shortGap:
			symbol += 2 + length - shortGap
		default:
			h.symbols[length] = append(h.symbols[length], uint32(symbol))
			symbol++
		}
	}
	if symbol != highest+1 {
		return errBadCodes
	}
	return nil
}

func (h *huffman) assignCodes() error {
	clear(h.fast[:])
	var code uint64
	for length := maxCodeBits; length > 0; length-- {
		h.first[length] = code
		end := code + uint64(len(h.symbols[length]))
		if end > 1<<length {
			return errBadCodes
		}
		if spare := fastBits - length; spare >= 0 {
			for i := code << spare; i < end<<spare; i++ {
				h.fast[i].symbol, h.fast[i].length = h.symbols[length][i>>spare-code], uint32(length)
			}
		}
		code = end / 2
	}
	return nil
}

func (h *huffman) readWords(out []uint16, in *bitReader, end int, repeat uint32) error {
	n := 0
	for in.at < end {
		symbol, ok := h.next(in)
		if !ok || symbol == repeat && n == 0 {
			return errors.New("a Huffman code has no meaning")
		}
		word, count := uint16(symbol), 1
		if symbol == repeat {
			word, count = out[n-1], in.read(8)
		}
		if n+count > len(out) {
			return errTooLong
		}
		for range count {
			out[n] = word
			n++
		}
	}
	if n < len(out) || in.at > end {
		return errTooShort
	}
	return nil
}

func (h *huffman) next(in *bitReader) (symbol uint32, ok bool) {
	bits := in.peek()
	if entry := h.fast[bits>>(64-fastBits)]; entry.length > 0 {
		in.at += int(entry.length)
		return entry.symbol, true
	}
	for length := fastBits + 1; length <= maxCodeBits; length++ {
		if i := bits>>(64-length) - h.first[length]; i < uint64(len(h.symbols[length])) {
			in.at += length
			return h.symbols[length][i], true
		}
	}
	return 0, false
}

// A bitReader reads bits, most significant first, and zeros past the end.
type bitReader struct {
	data []byte
	at   int // in bits
}

// peek returns the next 64 bits.
func (r *bitReader) peek() uint64 {
	window := r.data[min(r.at>>3, len(r.data)):]
	if len(window) < 9 {
		var padded [9]byte
		copy(padded[:], window)
		window = padded[:]
	}
	skip := r.at & 7
	return binary.BigEndian.Uint64(window)<<skip | uint64(window[8])>>(8-skip)
}

func (r *bitReader) read(n int) int {
	value := r.peek() >> (64 - n)
	r.at += n
	return int(value)
}
