package sampler

import (
	"image"
	"math"

	"github.com/metrolight/metrolight/internal/numeric/rng"
)

// pixelOrder visits every pixel once a pass. The film is cut into small cells, and a pass sweeps
// them once for each pixel of a cell, in runs that are scattered by the golden ratio. Any part of a
// pass is thus spread evenly over the film. A run covers a square, so its samples are near enough
// to share their tails, yet far enough apart that the noise which they share makes no blotches.
type pixelOrder struct {
	width, height, count uint32
	cells                uint32 // that are whole
	runs, stride, offset uint64
	start                uint64
}

const (
	cellSide    = 3             // in pixels
	runLength   = BatchSize     // in cells
	stripHeight = 22 * cellSide // which makes a run about square
)

// newPixelOrder returns an order in which each shard starts at its own part of the pass.
func newPixelOrder(size image.Point, seed uint64, shard Shard) pixelOrder {
	o := pixelOrder{width: uint32(size.X), height: uint32(size.Y), count: uint32(size.X * size.Y)}
	o.cells = o.count / (cellSide * cellSide)
	o.runs = uint64(o.cells / runLength)
	o.stride, o.offset = uint64(float64(o.runs)/math.Phi), seed%uint64(o.count)
	o.start = shard.Index * uint64(o.count) / shard.Total()
	for gcd(o.stride, o.runs) > 1 {
		o.stride++
	}
	return o
}

func gcd(a, b uint64) uint64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// at returns the pixel of a sample, and how many samples that pixel has had before it.
func (o *pixelOrder) at(sample uint64) (pixel uint32, pass uint64) {
	pass, i := sample/uint64(o.count), uint32(sample%uint64(o.count))
	if i += uint32(o.start); i >= o.count {
		i -= o.count
	}
	const area = cellSide * cellSide
	if i < o.cells*area {
		sweep, cell := i/o.cells, i%o.cells
		if run := uint64(cell / runLength); run < o.runs {
			cell = uint32(run*o.stride%o.runs)*runLength + cell%runLength
		}
		i = cell*area + (sweep+uint32(rng.Hash(o.offset, uint64(cell))>>40))%area
	}
	if i += uint32(o.offset); i >= o.count {
		i -= o.count
	}
	return o.alongCurve(i), pass
}

// SweepEnds returns the nearest numbers of samples, at most and at least so many, that are whole sweeps
// of the film. The last sweep of a pass also has the pixels that make no whole cell.
func (s *Sampler) SweepEnds(samples int64) (before, after int64) {
	const sweeps = cellSide * cellSide
	count, cells := int64(s.pixels.count), int64(s.pixels.cells)
	before = samples - samples%count
	after = before + count
	if cells > 0 {
		sweep := min(samples%count/cells, sweeps-1)
		if before += sweep * cells; sweep < sweeps-1 {
			after = before + cells
		}
	}
	if before == samples {
		return samples, samples
	}
	return before, after
}

// alongCurve returns the i-th pixel of a curve that goes to and fro over the film in strips, and through each strip in columns a cell wide.
func (o *pixelOrder) alongCurve(i uint32) uint32 {
	strip := i / (stripHeight * o.width)
	top := strip * stripHeight
	i -= top * o.width
	height := min(stripHeight, o.height-top)
	left := i / (cellSide * height) * cellSide
	i -= left * height
	width := min(cellSide, o.width-left)
	x, y := left+i%width, top+i/width
	if strip%2 == 1 {
		x = o.width - 1 - x
	}
	return y*o.width + x
}
