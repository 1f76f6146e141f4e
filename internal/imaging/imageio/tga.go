package imageio

import (
	"encoding/binary"
	"image"

	"github.com/metrolight/metrolight/internal/imaging/imageio/internal/fault"
)

const tgaFormat fault.Format = "TGA"

// A tgaHeader is the start of a file, as the Truevision TGA 2.0 specification lays it out.
type tgaHeader struct {
	IDLength, HasPalette, Type  uint8
	PaletteFirst, PaletteLength uint16
	PaletteBits                 uint8
	_, _, Width, Height         uint16
	Bits, Descriptor            uint8
}

// The values of Type.
const (
	tgaPaletted = 1
	tgaColour   = 2
	tgaGrey     = 3
	tgaRLE      = 8 // added to one of the others
)

// The fields of Descriptor.
const (
	tgaAlphaBits   = 0x0f
	tgaRightToLeft = 0x10
	tgaTopToBottom = 0x20
	tgaInterleaved = 0xc0
)

// tgaMaxRun is the most pixels in a run-length packet.
const tgaMaxRun = 128

func decodeTGA(data []byte) (*Image, error) {
	var h tgaHeader
	start, err := binary.Decode(data, binary.LittleEndian, &h)
	if err != nil {
		return nil, tgaFormat.MalformedAt(len(data), "the header is truncated")
	}
	channels, err := h.channels()
	if err != nil {
		return nil, err
	}
	start += int(h.IDLength)
	paletteSize := int(h.HasPalette) * int(h.PaletteLength) * bytesFor(h.PaletteBits)
	if start+paletteSize > len(data) {
		return nil, tgaFormat.MalformedAt(len(data), "the file ends before the pixels begin")
	}
	palette := data[start:][:paletteSize]
	pixels, err := h.unpack(data, start+paletteSize)
	if err != nil {
		return nil, err
	}

	m := newBytes(int(h.Width), int(h.Height), channels)
	order := scanOrder{rightToLeft: h.Descriptor&tgaRightToLeft != 0, bottomToTop: h.Descriptor&tgaTopToBottom == 0}
	size := bytesFor(h.Bits)
	if size >= 3 && !order.rightToLeft {
		tgaCopyRows(m, pixels, order.bottomToTop)
		return withoutBlankAlpha(m), nil
	}
	for stored, at := range order.pixels(m) {
		pixel := pixels[stored*size:][:size]
		if h.kind() == tgaPaletted {
			if pixel = h.lookUp(palette, pixel); pixel == nil {
				return nil, tgaFormat.Malformed("pixel %d is not among the palette's %d colours", stored, h.PaletteLength)
			}
		}
		tgaConvert(m.Bytes[at:][:channels], pixel)
	}
	return withoutBlankAlpha(m), nil
}

func bytesFor(bits uint8) int { return (int(bits) + 7) / 8 }

func (h *tgaHeader) kind() uint8 { return h.Type &^ tgaRLE }

// channels checks the header, and returns the number of channels in a pixel.
func (h *tgaHeader) channels() (int, error) {
	bits, narrow := h.Bits, h.Bits == 8 || h.Bits == 16
	switch {
	case h.HasPalette > 1:
		return 0, tgaFormat.MalformedAt(1, "the palette type is %d", h.HasPalette)
	case h.Type == 32 || h.Type == 33:
		return 0, tgaFormat.Unsupported("Huffman compression")
	case h.kind() < tgaPaletted || h.kind() > tgaGrey:
		return 0, tgaFormat.MalformedAt(2, "the image type is %d", h.Type)
	case h.Descriptor&tgaInterleaved != 0:
		return 0, tgaFormat.Unsupported("interleaved rows")
	case h.kind() != tgaColour && !narrow:
		return 0, tgaFormat.Unsupported("grey values or palette indices of %d bits", bits)
	case h.kind() == tgaGrey:
		return bytesFor(bits), nil
	case h.kind() == tgaPaletted:
		bits = h.PaletteBits
	}
	if bits != 15 && bits != 16 && bits != 24 && bits != 32 {
		return 0, tgaFormat.Unsupported("colours of %d bits", bits)
	}
	return colourChannels(bits == 32 || bits == 16 && h.Descriptor&tgaAlphaBits != 0), nil
}

// unpack returns the stored pixels, which start at the given offset, without
// their run-length coding. A run may carry on into the next row.
func (h *tgaHeader) unpack(data []byte, at int) ([]byte, error) {
	size := bytesFor(h.Bits)
	density := 1 / float64(size)
	if h.Type&tgaRLE != 0 {
		density = tgaMaxRun / float64(1+size)
	}
	if err := tgaFormat.CheckData(int(h.Width), int(h.Height), len(data)-at, density); err != nil {
		return nil, err
	}
	if h.Type&tgaRLE == 0 {
		return data[at:], nil
	}
	total := int(h.Width) * int(h.Height) * size
	pixels := make([]byte, 0, total+tgaMaxRun*size)
	for len(pixels) < total && at < len(data) {
		length, repeats := (int(data[at]%tgaMaxRun)+1)*size, 1
		if data[at] >= tgaMaxRun {
			length, repeats = size, length/size
		}
		if at += 1 + length; at > len(data) {
			break
		}
		start := len(pixels)
		pixels = append(pixels, data[at-length:at]...)[:start+repeats*length]
		for i := start + length; i < len(pixels); i++ {
			pixels[i] = pixels[i-length]
		}
	}
	if len(pixels) < total {
		return nil, tgaFormat.MalformedAt(len(data), "truncated after %d of %d pixels", len(pixels)/size, total/size)
	}
	return pixels, nil
}

// lookUp returns the palette's entry for a stored index, or nil if it has none.
func (h *tgaHeader) lookUp(palette, index []byte) []byte {
	var word [2]byte
	copy(word[:], index)
	size := bytesFor(h.PaletteBits)
	at := (int(binary.LittleEndian.Uint16(word[:])) - int(h.PaletteFirst)) * size
	if at < 0 || at >= len(palette) {
		return nil
	}
	return palette[at:][:size]
}

// tgaCopyRows is the short cut for BGR(A) pixels that run from the left, as those of most files do.
func tgaCopyRows(m *Image, pixels []byte, bottomToTop bool) {
	length := m.Width * m.Channels
	for stored := range m.Height {
		y := stored
		if bottomToTop {
			y = m.Height - 1 - stored
		}
		row := m.Bytes[y*length:][:length]
		copy(row, pixels[stored*length:])
		for i := 0; i+2 < len(row); i += m.Channels {
			row[i], row[i+2] = row[i+2], row[i]
		}
	}
}

// tgaConvert fills out from a stored grey, 1-5-5-5 ARGB, or BGR(A) pixel.
func tgaConvert(out, pixel []byte) {
	if len(out) >= 3 && len(pixel) == 2 {
		word := binary.LittleEndian.Uint16(pixel)
		widen := func(shift int) uint8 { return uint8((word>>shift&31*255 + 15) / 31) }
		copy(out, []byte{widen(10), widen(5), widen(0), uint8(word>>15) * 255})
		return
	}
	if copy(out, pixel) >= 3 {
		out[0], out[2] = out[2], out[0]
	}
}

// withoutBlankAlpha drops an alpha channel that is zero everywhere, which is
// how many programs write a TGA file that has none.
func withoutBlankAlpha(m *Image) *Image {
	if m.Channels != 4 {
		return m
	}
	for i := 3; i < len(m.Bytes); i += 4 {
		if m.Bytes[i] != 0 {
			return m
		}
	}
	return plane{m.Bytes, 4 * m.Width, image.Pt(m.Width, m.Height), 4}.bytes(3)
}
