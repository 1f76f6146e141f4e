package imageio

import (
	"bytes"
	"encoding/binary"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func tgaFile(h tgaHeader, body string) []byte {
	data, _ := binary.Append(nil, binary.LittleEndian, h)
	return append(data, body...)
}

func TestTGAPixelKinds(t *testing.T) {
	palette := func(bits uint8, h tgaHeader) tgaHeader {
		h.Type, h.HasPalette, h.PaletteLength, h.PaletteBits = max(h.Type, tgaPaletted), 1, 2, bits
		return h
	}
	for name, c := range map[string]struct {
		header     tgaHeader
		body, want string
	}{
		"grey":             {tgaHeader{Type: tgaGrey, Bits: 8}, "y", "y"},
		"grey and alpha":   {tgaHeader{Type: tgaGrey, Bits: 16}, "ya", "ya"},
		"15 bits":          {tgaHeader{Type: tgaColour, Bits: 15}, "\x01\x7e", "\xff\x84\x08"},
		"16 bits":          {tgaHeader{Type: tgaColour, Bits: 16}, "\x01\xfe", "\xff\x84\x08"},
		"16 bits, alpha":   {tgaHeader{Type: tgaColour, Bits: 16, Descriptor: 1}, "\x01\xfe", "\xff\x84\x08\xff"},
		"24 bits, ID":      {tgaHeader{Type: tgaColour, Bits: 24, IDLength: 2}, "IDbgr", "rgb"},
		"32 bits":          {tgaHeader{Type: tgaColour, Bits: 32}, "bgra", "rgba"},
		"blank alpha":      {tgaHeader{Type: tgaColour, Bits: 32, Descriptor: 8}, "bgr\x00", "rgb"},
		"palette":          {palette(24, tgaHeader{Bits: 8}), "bgrBGR\x01", "RGB"},
		"15-bit palette":   {palette(15, tgaHeader{Bits: 8}), "\x1f\x00..\x00", "\x00\x00\xff"},
		"palette from 256": {palette(32, tgaHeader{Bits: 16, PaletteFirst: 256}), "bgraBGRA\x01\x01", "RGBA"},
		"unused palette":   {palette(24, tgaHeader{Type: tgaColour, Bits: 24}), "......bgr", "rgb"},
	} {
		c.header.Width, c.header.Height = 1, 1
		if m := decode(t, name+".tga", tgaFile(c.header, c.body)); string(m.Bytes) != c.want || m.Channels != len(c.want) {
			t.Errorf("%s: got %q, want %q", name, m.Bytes, c.want)
		}
	}
}

func TestTGAOrigins(t *testing.T) {
	for descriptor, want := range map[uint8]string{0x00: "defabc", 0x10: "fedcba", 0x20: "abcdef", 0x30: "cbafed"} {
		m := decode(t, "a.tga", tgaFile(tgaHeader{Type: tgaGrey, Bits: 8, Width: 3, Height: 2, Descriptor: descriptor}, "abcdef"))
		if string(m.Bytes) != want {
			t.Errorf("descriptor %#x: got %s, want %s", descriptor, m.Bytes, want)
		}
	}
}

func TestTGARunsEqualRawPixels(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		size := rapid.IntRange(2, 4).Draw(t, "bytes a pixel")
		h := tgaHeader{Type: tgaColour, Bits: uint8(8 * size), Width: rapid.Uint16Range(1, 150).Draw(t, "width"), Height: 3}
		var raw, packed []byte
		for left := int(h.Width * h.Height); left > 0; {
			n := rapid.IntRange(1, min(left, 128)).Draw(t, "length")
			pixels := rapid.SliceOfN(rapid.Byte(), n*size, n*size).Draw(t, "pixels")
			if rapid.Bool().Draw(t, "run") {
				packed, pixels = slices.Concat(packed, []byte{byte(127 + n)}, pixels[:size]), bytes.Repeat(pixels[:size], n)
			} else {
				packed = slices.Concat(packed, []byte{byte(n - 1)}, pixels)
			}
			raw, left = append(raw, pixels...), left-n
		}
		want := decode(t, "raw.tga", tgaFile(h, string(raw)))
		h.Type += tgaRLE
		checkImage(t, decode(t, "rle.tga", tgaFile(h, string(packed))), want, 0)
	})
}

func TestTGAErrors(t *testing.T) {
	check := func(h tgaHeader, kind error, cause string) {
		t.Helper()
		h.Height = 1
		checkError(t, "a.tga", tgaFile(h, "bgr\x01"), kind, cause)
	}
	check(tgaHeader{Type: tgaPaletted, HasPalette: 1, PaletteLength: 1, PaletteBits: 24, Bits: 8, Width: 1}, ErrMalformed, "palette's 1 colours")
	check(tgaHeader{Type: 7, Bits: 24, Width: 1}, ErrMalformed, "at byte 2: the image type is 7")
	check(tgaHeader{Type: tgaColour, Bits: 24}, ErrMalformed, "0×1")
	check(tgaHeader{Type: 32, Bits: 8, Width: 1}, ErrUnsupported, "Huffman")
	check(tgaHeader{Type: tgaColour, Bits: 48, Width: 1}, ErrUnsupported, "48 bits")
	check(tgaHeader{Type: tgaColour, Bits: 24, Width: 1, Descriptor: 0x40}, ErrUnsupported, "interleaved")
}
