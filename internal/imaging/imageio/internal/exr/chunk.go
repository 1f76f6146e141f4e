package exr

import (
	"image"
	"iter"
	"slices"
)

// A chunk is a compressed block of pixels.
type chunk struct {
	at      int             // its offset in the file
	block   image.Rectangle // relative to the data window
	packed  []byte
	rawSize int
}

// readChunks follows the offset table, at the cursor, to the chunks of the
// full-resolution level, which come first in it. It checks that they are enough
// to fill the data window, so that it is safe to take memory for the pixels.
func (h *header) readChunks(table *cursor) ([]chunk, error) {
	bounds := image.Rectangle{Max: h.window.Size()}
	size := image.Pt(bounds.Dx(), methods[h.compression].lines)
	if h.tiled {
		size = h.tile
	}
	across, down := ceilDiv(bounds.Dx(), size.X), ceilDiv(bounds.Dy(), size.Y)
	if across*down > table.left()/8 {
		return nil, Format.MalformedAt(table.at, "truncated: there is no room for the offsets of %d chunks", across*down)
	}
	chunks := make([]chunk, across*down)
	room := table.left()
	for i := range chunks {
		c, entryAt := &chunks[i], table.at
		if c.at = table.unsigned(8); c.at < table.at || c.at >= len(table.data) {
			return nil, Format.MalformedAt(entryAt, "truncated or unfinished: chunk %d of %d is missing", i+1, len(chunks))
		}
		corner := image.Pt(i%across*size.X, i/across*size.Y)
		c.block = image.Rectangle{corner, corner.Add(size)}.Intersect(bounds)
		label := []int{h.window.Min.Y + corner.Y}
		if h.tiled {
			label = []int{i % across, i / across, 0, 0} // the tile, then the level
		}
		if err := h.readChunk(c, table.data, label); err != nil {
			return nil, err
		}
		if room -= len(c.packed); room < 0 {
			return nil, Format.MalformedAt(c.at, "chunks overlap")
		}
	}
	return chunks, nil
}

// readChunk completes c from the file, where it must start with the given coordinates.
func (h *header) readChunk(c *chunk, data []byte, label []int) error {
	file := cursor{data: data, at: c.at}
	found := make([]int, len(label))
	for i := range found {
		found[i] = file.int32()
	}
	c.packed = file.bytes(file.int32())
	for _, channel := range h.channels {
		columns, rows := channel.samples(c.block)
		c.rawSize += columns * rows * channel.kind.size()
	}
	switch m := methods[h.compression]; {
	case file.short:
		return Format.MalformedAt(c.at, "truncated: a chunk runs past the end of the file")
	case !slices.Equal(found, label):
		return Format.MalformedAt(c.at, "the chunk for position %d says that it is for %d", label, found)
	case len(c.packed) > c.rawSize || len(c.packed)*m.ratio < c.rawSize:
		return Format.MalformedAt(c.at, "%d bytes of %s data cannot stand for %d", len(c.packed), m.name, c.rawSize)
	}
	return nil
}

// A run is the samples of one channel in one row of a block.
type run struct {
	*channel
	index int // of the channel
	y     int // relative to the data window
	count int
}

// runs yields a block's runs in the order in which an unpacked chunk holds them.
func (h *header) runs(block image.Rectangle) iter.Seq[run] {
	return func(yield func(run) bool) {
		for y := block.Min.Y; y < block.Max.Y; y++ {
			for i := range h.channels {
				c := &h.channels[i]
				if y%c.yStep == 0 && !yield(run{c, i, y, block.Dx() / c.xStep}) {
					return
				}
			}
		}
	}
}
