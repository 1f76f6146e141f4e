package exr

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"io"
	"slices"

	"github.com/klauspost/compress/zlib"

	"github.com/metrolight/metrolight/internal/imaging/imageio/internal/fault"
)

// A compression is the value of the attribute of that name, and an index into methods.
type compression uint8

// zipCompression is what Encode writes.
const zipCompression compression = 3

// A method is a way of compressing chunks.
type method struct {
	name   string
	lines  int // scanlines in a chunk
	ratio  int // no chunk unpacks to more than this many times its size
	unpack func(u *unpacker, raw, packed []byte, block image.Rectangle) error
}

var methods = [...]method{
	{"uncompressed", 1, 1, nil},
	{"RLE", 1, 128 / 2, (*unpacker).rle},
	{"ZIPS", 1, fault.DeflateRatio, (*unpacker).zip},
	{"ZIP", 16, fault.DeflateRatio, (*unpacker).zip},
	{"PIZ", 32, 512, (*unpacker).piz}, // nine bits repeat a word up to 255 times
	{"PXR24", 16, fault.DeflateRatio * 4 / 3, (*unpacker).pxr24},
	{name: "B44"},
	{name: "B44A"},
	{"DWAA", 32, dwaRatio, (*unpacker).dwa},
	{"DWAB", 256, dwaRatio, (*unpacker).dwa},
	{name: "HTJ2K256"},
	{name: "HTJ2K32"},
}

// dwaRatio is that of a flat block of floats, which is one deflated half.
const dwaRatio = fault.DeflateRatio * blockArea * 2

// isRead reports whether chunks that are so compressed can be unpacked.
func (c compression) isRead() bool { return int(c) < len(methods) && methods[c].lines > 0 }

func (c compression) String() string {
	if int(c) < len(methods) {
		return methods[c].name
	}
	return fmt.Sprintf("type %d", uint8(c))
}

var (
	errTooShort = errors.New("the data ends before the pixels do")
	errTooLong  = errors.New("there is more data than pixels")
)

// An unpacker decompresses the chunks of one file in turn, reusing its memory.
type unpacker struct {
	*header
	raw, filtered []byte
	words, values []uint16
	huffman       huffman
	inflater      io.ReadCloser
}

// unpack returns a chunk's bytes, valid until the next call.
func (u *unpacker) unpack(c chunk) ([]byte, error) {
	if len(c.packed) == c.rawSize {
		return c.packed, nil // compression would not have made it smaller
	}
	m := methods[u.compression]
	u.raw = resize(u.raw, c.rawSize)
	if err := m.unpack(u, u.raw, c.packed, c.block); err != nil {
		return nil, Format.MalformedAt(c.at, "damaged %s chunk: %w", m.name, err)
	}
	return u.raw, nil
}

// resize returns a slice of n elements with any values, in the memory of s if that is enough.
func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

func (u *unpacker) rle(raw, packed []byte, _ image.Rectangle) (err error) {
	if u.filtered, err = expandRuns(u.filtered[:0], packed, len(raw)); err == nil {
		undoDeltas(raw, u.filtered)
	}
	return err
}

// expandRuns appends so many bytes to out, by undoing run-length coding: a signed
// count n is followed by −n bytes to copy, or by one byte to repeat n+1 times.
func expandRuns(out, packed []byte, size int) ([]byte, error) {
	in := cursor{data: packed}
	for in.left() > 0 && len(out) <= size {
		if n := int(int8(in.unsigned(1))); n < 0 {
			out = append(out, in.bytes(-n)...)
		} else {
			value := in.bytes(1)
			for range n + 1 {
				out = append(out, value...)
			}
		}
	}
	switch {
	case in.short || len(out) < size:
		return nil, errTooShort
	case len(out) > size:
		return nil, errTooLong
	}
	return out, nil
}

func (u *unpacker) zip(raw, packed []byte, _ image.Rectangle) error {
	if err := u.inflate(packed, len(raw)); err != nil {
		return err
	}
	undoDeltas(raw, u.filtered)
	return nil
}

// inflate sets u.filtered to the contents of a zlib stream, which must be of the given size.
func (u *unpacker) inflate(packed []byte, size int) (err error) {
	if stream, ok := u.inflater.(zlib.Resetter); ok {
		err = stream.Reset(bytes.NewReader(packed), nil)
	} else {
		u.inflater, err = zlib.NewReader(bytes.NewReader(packed))
	}
	if err != nil {
		return err
	}
	u.filtered = resize(u.filtered, size)
	if _, err := io.ReadFull(u.inflater, u.filtered); err != nil {
		return err
	}
	// Reaching the end is what verifies the checksum.
	switch n, err := u.inflater.Read(make([]byte, 1)); {
	case n > 0:
		return errTooLong
	case errors.Is(err, io.EOF):
		return nil
	default:
		return err
	}
}

// pxr24 undoes Pixar's method. Floats lose their lowest byte. Each sample is
// replaced by its difference from the one to its left, each row of a channel is
// split into planes of bytes, most significant first, and the whole is deflated.
func (u *unpacker) pxr24(raw, packed []byte, block image.Rectangle) error {
	planes := [...]int{uintSample: 4, halfSample: 2, floatSample: 3}
	size := 0
	for r := range u.runs(block) {
		size += r.count * planes[r.kind]
	}
	if err := u.inflate(packed, size); err != nil {
		return err
	}
	in, out := u.filtered, raw[:0]
	for r := range u.runs(block) {
		var sample uint32
		for x := range r.count {
			var difference uint32
			for plane := range planes[r.kind] {
				difference |= uint32(in[plane*r.count+x]) << (24 - 8*plane)
			}
			sample += difference
			if r.kind == halfSample {
				out = le.AppendUint16(out, uint16(sample>>16))
			} else {
				out = le.AppendUint32(out, sample)
			}
		}
		in = in[r.count*planes[r.kind]:]
	}
	return nil
}
