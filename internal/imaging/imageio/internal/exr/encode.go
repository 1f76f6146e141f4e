package exr

import (
	"bytes"
	"image"
	"io"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/klauspost/compress/zlib"
)

// longestShortName is the most bytes that a name may have without flagLongNames.
const longestShortName = 31

// A Channel is one number for each pixel, top row first. Those of successive pixels are Stride apart in Values.
type Channel struct {
	Name   string
	Values []float32
	Stride int
}

// Encode writes the channels of a data window, which lies somewhere in a display window, as
// ZIP-compressed scanlines of 32-bit floats. Each of the texts is an attribute of its name.
func Encode(w io.Writer, data, display image.Rectangle, channels []Channel, texts map[string]string) error {
	channels = slices.SortedFunc(slices.Values(channels), func(a, b Channel) int { return strings.Compare(a.Name, b.Name) })
	head, width, height := encodeHeader(data, display, channels, texts), data.Dx(), data.Dy()
	lines := methods[zipCompression].lines
	offset := len(head) + 8*ceilDiv(height, lines)
	var chunks [][]byte
	var raw []byte
	packer := zipPacker{deflate: zlib.NewWriter(nil)}
	for y := 0; y < height; y += lines {
		raw = raw[:0]
		for row := y; row < min(y+lines, height); row++ {
			raw = appendRow(raw, channels, width*row, width)
		}
		packed, err := packer.pack(raw)
		if err != nil {
			return err
		}
		chunk := slices.Concat(appendInts(nil, data.Min.Y+y, len(packed)), packed)
		head, chunks = le.AppendUint64(head, uint64(offset)), append(chunks, chunk)
		offset += len(chunk)
	}
	for _, part := range slices.Insert(chunks, 0, head) {
		if _, err := w.Write(part); err != nil {
			return err
		}
	}
	return nil
}

// encodeHeader returns the attributes that every file must have, and the texts:
// without chromaticities, RGB means the primaries and white of sRGB.
func encodeHeader(data, display image.Rectangle, channels []Channel, texts map[string]string) []byte {
	var list []byte
	names := slices.Sorted(maps.Keys(texts))
	longest := 0
	for _, name := range names {
		longest = max(longest, len(name))
	}
	for _, c := range channels {
		longest = max(longest, len(c.Name))
		list = appendInts(append(list, c.Name+"\x00"...), int(floatSample), 0, 1, 1)
	}
	box := func(r image.Rectangle) []byte { return appendInts(nil, r.Min.X, r.Min.Y, r.Max.X-1, r.Max.Y-1) }
	one := le.AppendUint32(nil, math.Float32bits(1))

	word := version
	if longest > longestShortName {
		word |= flagLongNames
	}
	head := appendInts([]byte(Signature), word)
	head = appendAttribute(head, "channels", "chlist", append(list, 0))
	head = appendAttribute(head, "compression", "compression", []byte{byte(zipCompression)})
	head = appendAttribute(head, "dataWindow", "box2i", box(data))
	head = appendAttribute(head, "displayWindow", "box2i", box(display))
	head = appendAttribute(head, "lineOrder", "lineOrder", []byte{0}) // increasing y
	head = appendAttribute(head, "pixelAspectRatio", "float", one)
	head = appendAttribute(head, "screenWindowCenter", "v2f", make([]byte, 8))
	head = appendAttribute(head, "screenWindowWidth", "float", one)
	for _, name := range names {
		head = appendAttribute(head, name, "string", []byte(texts[name]))
	}
	return append(head, 0)
}

func appendAttribute(out []byte, name, kind string, value []byte) []byte {
	out = append(out, name+"\x00"+kind+"\x00"...)
	return append(appendInts(out, len(value)), value...)
}

func appendInts(out []byte, values ...int) []byte {
	for _, v := range values {
		out = le.AppendUint32(out, uint32(v))
	}
	return out
}

// appendRow appends a row of each channel in turn, from its first pixel on.
func appendRow(out []byte, channels []Channel, first, width int) []byte {
	for _, c := range channels {
		for i := first; i < first+width; i++ {
			out = le.AppendUint32(out, math.Float32bits(c.Values[i*c.Stride]))
		}
	}
	return out
}

// A zipPacker compresses chunks, reusing its memory.
type zipPacker struct {
	deflate *zlib.Writer
	deltas  []byte
	packed  bytes.Buffer
}

// pack returns the compressed chunk, or raw itself if that is no longer.
func (p *zipPacker) pack(raw []byte) ([]byte, error) {
	p.deltas = appendDeltas(p.deltas[:0], raw)
	p.packed.Reset()
	p.deflate.Reset(&p.packed)
	if _, err := p.deflate.Write(p.deltas); err != nil {
		return nil, err
	}
	if err := p.deflate.Close(); err != nil {
		return nil, err
	}
	if p.packed.Len() >= len(raw) {
		return raw, nil
	}
	return p.packed.Bytes(), nil
}
