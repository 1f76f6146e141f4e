package film

import (
	"io"
	"slices"

	"github.com/metrolight/metrolight/internal/system/hugepage"
	"github.com/metrolight/metrolight/render/internal/checkpoint"
)

// NewParts returns so many empty films, each of which is for a part of the light that f gets. Their
// writers give them colours alone, for they go by the filter weights of f. So if all of its light is
// on one of them too, they add up to it in every pixel.
func (f *Film) NewParts(count, writers int) []*Film {
	pixels := f.width * f.height
	sets := copies(count*pixels, writers)
	room := slices.Collect(slices.Chunk(hugepage.Make[cell](count*layers*sets*pixels), pixels)) // at once, since each Make is rounded up
	layer := func(i int) *sums { return sumsOf(room[i*sets:][:sets], f.width, f.height) }
	parts := make([]*Film, count)
	for i := range parts {
		part := *f
		part.whole, part.samples, part.splats = f, layer(layers*i), layer(layers*i+1)
		part.sharing = newSharing(part.samples, writers)
		parts[i] = &part
	}
	return parts
}

// NewPart returns an empty Half for a part of h's film. It must be swapped whenever h is.
func (h *Half) NewPart(of *Film) *Half {
	part := of.NewHalf()
	part.whole = h
	return part
}

// SkipParts passes over so many saved films of a layout, and over their halves if those follow.
func SkipParts(r io.Reader, l *Layout, count int, halves bool) error {
	blocks := 1 + layers*l.Crop.Dy()
	if halves {
		blocks += l.Crop.Dy()
	}
	return checkpoint.SkipBlocks(r, count*blocks)
}

// SkipHalves passes over so many saved halves of a layout.
func SkipHalves(r io.Reader, l *Layout, count int) error {
	return checkpoint.SkipBlocks(r, count*l.Crop.Dy())
}
