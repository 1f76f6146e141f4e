package exr

import (
	"bytes"
	"io"
	"math"

	"github.com/klauspost/compress/zlib"
)

// Encode writes interleaved RGB values, top row first, as ZIP-compressed
// scanlines of 32-bit floats.
func Encode(w io.Writer, width, height int, rgb []float32) error {
	head := encodeHeader(width, height)
	lines := methods[zipCompression].lines
	chunksAt := len(head) + 8*ceilDiv(height, lines)
	var chunks, raw []byte
	packer := zipPacker{deflate: zlib.NewWriter(nil)}
	for y := 0; y < height; y += lines {
		raw = raw[:0]
		for row := y; row < min(y+lines, height); row++ {
			raw = appendRow(raw, rgb[3*width*row:][:3*width])
		}
		packed, err := packer.pack(raw)
		if err != nil {
			return err
		}
		head = le.AppendUint64(head, uint64(chunksAt+len(chunks)))
		chunks = append(appendInts(chunks, y, len(packed)), packed...)
	}
	if _, err := w.Write(head); err != nil {
		return err
	}
	_, err := w.Write(chunks)
	return err
}

// encodeHeader returns the attributes that every file must have, and no others:
// without chromaticities, RGB means the primaries and white of sRGB.
func encodeHeader(width, height int) []byte {
	var channels []byte
	for _, name := range []string{"B", "G", "R"} {
		channels = appendInts(append(channels, name+"\x00"...), int(floatSample), 0, 1, 1)
	}
	window := appendInts(nil, 0, 0, width-1, height-1)
	one := le.AppendUint32(nil, math.Float32bits(1))

	head := appendInts([]byte(Signature), version)
	head = appendAttribute(head, "channels", "chlist", append(channels, 0))
	head = appendAttribute(head, "compression", "compression", []byte{byte(zipCompression)})
	head = appendAttribute(head, "dataWindow", "box2i", window)
	head = appendAttribute(head, "displayWindow", "box2i", window)
	head = appendAttribute(head, "lineOrder", "lineOrder", []byte{0}) // increasing y
	head = appendAttribute(head, "pixelAspectRatio", "float", one)
	head = appendAttribute(head, "screenWindowCenter", "v2f", make([]byte, 8))
	head = appendAttribute(head, "screenWindowWidth", "float", one)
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

// appendRow appends a row's channels in alphabetical order: B, G, R.
func appendRow(out []byte, rgb []float32) []byte {
	for c := 2; c >= 0; c-- {
		for i := c; i < len(rgb); i += 3 {
			out = le.AppendUint32(out, math.Float32bits(rgb[i]))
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
