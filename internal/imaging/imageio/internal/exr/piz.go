package exr

import (
	"errors"
	"image"
	"math/bits"
)

// piz undoes the wavelet method. It treats samples as 16-bit words and keeps
// each channel's together. Every word is replaced by its rank among the values
// that occur, each channel is wavelet-transformed, and the whole is Huffman-coded.
func (u *unpacker) piz(raw, packed []byte, block image.Rectangle) error {
	in := cursor{data: packed}
	if err := u.readValues(&in); err != nil {
		return err
	}
	coded := in.bytes(in.int32())
	if in.short {
		return errTooShort
	}
	u.words = resize(u.words, len(raw)/2)
	if err := u.huffman.decode(u.words, coded); err != nil {
		return err
	}

	planes, rest := make([][]uint16, len(u.channels)), u.words
	for i, c := range u.channels {
		columns, rows := c.samples(block)
		step := c.kind.size() / 2
		planes[i], rest = rest[:columns*rows*step], rest[columns*rows*step:]
		for offset := range step {
			wavelet{planes[i], offset, step, columns, rows, len(u.values) > 1<<14}.invert()
		}
	}

	out := raw[:0]
	for r := range u.runs(block) {
		n := r.count * r.kind.size() / 2
		for _, rank := range planes[r.index][:n] {
			if int(rank) >= len(u.values) {
				return errors.New("a sample is not among the listed values")
			}
			out = le.AppendUint16(out, u.values[rank])
		}
		planes[r.index] = planes[r.index][n:]
	}
	return nil
}

// readValues lists the words that occur in a chunk, from the non-zero stretch
// of a bitmap. Zero is always among them.
func (u *unpacker) readValues(in *cursor) error {
	first, last := in.unsigned(2), in.unsigned(2)
	if last >= 1<<16/8 {
		return errors.New("the bitmap of values is too long")
	}
	u.values = append(u.values[:0], 0)
	for i, set := range in.bytes(max(last-first+1, 0)) {
		for ; set != 0; set &= set - 1 {
			if value := 8*(first+i) + bits.TrailingZeros8(set); value != 0 {
				u.values = append(u.values, uint16(value))
			}
		}
	}
	return nil
}

// A wavelet is a grid of words under a two-dimensional Haar transform, in which
// each pair has been replaced by its mean and its difference.
type wavelet struct {
	words         []uint16
	offset, step  int // the grid is every step-th word from offset
	columns, rows int
	modular       bool // the values need more than 14 bits, so arithmetic wraps
}

// invert undoes the transform in place, from the coarsest level to the finest.
// At each, a cell of four words is split vertically and then horizontally; a
// column or row left over at the edge is split in the one direction that it has.
func (w wavelet) invert() {
	for half := 1 << bits.Len(uint(min(w.columns, w.rows))) / 4; half > 0; half /= 2 {
		right, down := half*w.step, half*w.step*w.columns
		for y := 0; y+half <= w.rows; y += 2 * half {
			tall := y+2*half <= w.rows
			for x := 0; x+half <= w.columns; x += 2 * half {
				i := w.offset + (y*w.columns+x)*w.step
				switch wide := x+2*half <= w.columns; {
				case tall && wide:
					w.split(i, i+down)
					w.split(i+right, i+right+down)
					w.split(i, i+right)
					w.split(i+down, i+down+right)
				case tall:
					w.split(i, i+down)
				case wide:
					w.split(i, i+right)
				}
			}
		}
	}
}

// split turns the mean at i and the difference at j back into two values.
func (w *wavelet) split(i, j int) {
	mean, difference := w.words[i], w.words[j]
	half, bias := uint16(int16(difference)>>1), uint16(0)
	if w.modular {
		half, bias = difference>>1, 1<<15
	}
	w.words[i], w.words[j] = mean-half+difference-bias, mean-half
}
