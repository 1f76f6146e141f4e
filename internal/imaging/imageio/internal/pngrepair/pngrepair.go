// Package pngrepair makes a sound PNG file of what can be read of a damaged one.
//
// It keeps the chunks that decide the pixels, whatever their order and their
// checksums, and as many rows as can be inflated. Lost rows repeat the last one
// that was read. Of an interlaced picture, the passes that are whole count.
package pngrepair

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"io"

	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/zlib"

	"github.com/metrolight/metrolight/internal/imaging/imageio/internal/fault"
)

// Format is the name that errors give.
const Format fault.Format = "PNG"

// Signature is what a file starts with.
const Signature = "\x89PNG\r\n\x1a\n"

// Repaired is a sound file. Only the top left pixel of each cell of a grid is
// right: the cell is larger than a pixel if passes of an interlaced picture were lost.
type Repaired struct {
	File []byte
	Cell image.Point
}

// The colour types, and how many samples a pixel of each has.
const grey, truecolour, indexed, greyAlpha, truecolourAlpha = 0, 2, 3, 4, 6

var samples = map[uint8]int{grey: 1, truecolour: 3, indexed: 1, greyAlpha: 2, truecolourAlpha: 4}

// header is the IHDR chunk.
type header struct {
	Width, Height                                      uint32
	Depth, ColourType, Compression, Filter, Interlaced uint8
}

// Repair reports false if not even one row of a file that starts with the Signature can be read.
func Repair(data []byte) (r Repaired, ok bool) {
	const maxDepth = 16
	var h header
	chunks := readChunks(data[len(Signature):])
	size, err := binary.Decode(chunks["IHDR"], binary.BigEndian, &h)
	bits := int(h.Depth) * samples[h.ColourType]
	if err != nil || bits == 0 || h.Depth > maxDepth ||
		Format.CheckData(int(h.Width), int(h.Height), len(data), fault.DeflateRatio*8/float64(bits)) != nil {
		return r, false
	}
	pixels, cell, ok := h.recompress(chunks["IDAT"], bits)
	if !ok {
		return r, false
	}
	file := appendChunk([]byte(Signature), "IHDR", chunks["IHDR"][:size])
	switch palette, alpha := chunks["PLTE"], chunks["tRNS"]; {
	case h.ColourType == indexed:
		colours := min(len(palette)/3, 1<<h.Depth)
		file = appendChunk(file, "PLTE", palette[:3*colours])
		if len(alpha) > 0 {
			file = appendChunk(file, "tRNS", alpha[:min(len(alpha), colours)])
		}
	case h.ColourType < indexed && len(alpha) == 2*samples[h.ColourType]:
		file = appendChunk(file, "tRNS", alpha)
	}
	return Repaired{appendChunk(appendChunk(file, "IDAT", pixels), "IEND", nil), cell}, true
}

// readChunks returns the content of the first chunk of each type, and of all the IDAT chunks together.
func readChunks(data []byte) map[string][]byte {
	const before, after = 8, 4 // the length and the type, and the checksum
	chunks := map[string][]byte{}
	for len(data) >= before && string(data[4:before]) != "IEND" {
		kind, length := string(data[4:before]), int(min(int64(binary.BigEndian.Uint32(data)), int64(len(data)-before)))
		if content := data[before:][:length]; kind == "IDAT" {
			chunks[kind] = append(chunks[kind], content...)
		} else if chunks[kind] == nil {
			chunks[kind] = content
		}
		data = data[min(before+length+after, len(data)):]
	}
	return chunks
}

func appendChunk(file []byte, kind string, content []byte) []byte {
	file = binary.BigEndian.AppendUint32(file, uint32(len(content)))
	start := len(file)
	file = append(append(file, kind...), content...)
	return binary.BigEndian.AppendUint32(file, crc32.ChecksumIEEE(file[start:]))
}

// pass is a part of the picture: where its first pixel is, and the step to the next.
type pass struct{ x, y, dx, dy int }

var adam7 = []pass{{0, 0, 8, 8}, {4, 0, 8, 8}, {0, 4, 4, 8}, {2, 0, 4, 4}, {0, 2, 2, 4}, {1, 0, 2, 2}, {0, 1, 1, 2}}

// recompress returns a sound stream of the right length, for pixels of so many bits.
func (h *header) recompress(stream []byte, bits int) (sound []byte, cell image.Point, ok bool) {
	const zlibHeader, upFilter, lastFilter = 2, 2, 4
	passes := []pass{{0, 0, 1, 1}}
	if h.Interlaced != 0 {
		passes = adam7
	}
	var out bytes.Buffer
	reader := flate.NewReader(bytes.NewReader(stream[min(zlibHeader, len(stream)):]))
	writer, _ := zlib.NewWriterLevel(&out, zlib.BestSpeed) // the level is valid, and a Buffer does not fail
	cell, lost := image.Pt(passes[0].dx, passes[0].dy), false
	for _, p := range passes {
		width := (int(h.Width) - p.x + p.dx - 1) / p.dx
		row := make([]byte, 1+(width*bits+7)/8)
		for y := p.y; y < int(h.Height) && width > 0; y += p.dy {
			if !lost {
				_, err := io.ReadFull(reader, row)
				lost = err != nil || row[0] > lastFilter
			}
			if ok = ok || !lost; lost {
				clear(row)
				row[0] = upFilter
			}
			_, _ = writer.Write(row)
		}
		if !lost && p.x > 0 {
			cell.X = p.x
		} else if !lost && p.y > 0 {
			cell.Y = p.y
		}
	}
	_ = writer.Close()
	return out.Bytes(), cell, ok
}
