package denoise

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/system/parallel"
)

// Light is accounted for in square cells of pixels, and spread under a Gaussian of so many cells.
const (
	cellSize    = 16
	spreadSigma = 7
)

// mostDeviation limits a pixel's claim on the lost light. Without it, the surroundings of each firefly would become a blotch.
const mostDeviation = 0.1

// ledger keeps account of the light that filtering has lost, so that the picture keeps its brightness.
//
// Weights that depend on the colours favour dark pixels a little, and fireflies are taken out
// whole. What is missing is given to the pixels around it, in proportion to their standard
// deviations. So neither a dark pixel nor one that had no noise gets a halo.
type ledger struct {
	pixels, cells grid
	deviation     []float32 // of each pixel, relative to itself, up to mostDeviation

	// Sums over each cell, in units of the typical radiance.
	lost     colourPlanes
	capacity colourPlanes // the pixels' standard deviations
}

func newLedger(width, height int) *ledger {
	cells := grid{(width + cellSize - 1) / cellSize, (height + cellSize - 1) / cellSize}
	var own workspace
	return &ledger{
		pixels: grid{width, height}, cells: cells, deviation: make([]float32, width*height),
		lost: own.newColour(cells), capacity: own.newColour(cells),
	}
}

func (l *ledger) cell(x, y int) int { return l.cells.index(x/cellSize, y/cellSize) }

func pixelOf(picture []float32, i int) spectrum.RGB {
	return spectrum.RGB{R: picture[3*i], G: picture[3*i+1], B: picture[3*i+2]}
}

func addToPixel(picture []float32, i int, c spectrum.RGB) {
	picture[3*i], picture[3*i+1], picture[3*i+2] = picture[3*i]+c.R, picture[3*i+1]+c.G, picture[3*i+2]+c.B
}

// record compares a band's own rows of out with the raw picture.
func (l *ledger) record(f *filter, out []float32, b *band) {
	top, bottom, unit := b.top, b.bottom, 1/f.typical
	parallel.For((bottom-top+cellSize-1)/cellSize, f.threads, func(_, row int) {
		for y := top + row*cellSize; y < min(top+(row+1)*cellSize, bottom); y++ {
			for x := range f.Width {
				i, pixel, cell := b.index(x, y-b.first), y*f.Width+x, l.cell(x, y)
				colour := pixelOf(out, pixel)
				l.deviation[pixel] = min(geom.Sqrt(b.variance[i]), mostDeviation)
				l.lost.set(cell, l.lost.at(cell).Add(b.raw.at(i).Add(colour.Scale(-1)).Scale(unit)))
				l.capacity.set(cell, l.capacity.at(cell).Add(colour.Scale(unit).Clamp(brightest).Scale(l.deviation[pixel])))
			}
		}
	})
}

// restore adds the lost light to the picture.
func (l *ledger) restore(f *filter, out []float32) {
	w := &f.workspace
	w.reset()
	l.keepHighlights(f, out)
	for c, gain := range l.lost {
		around := w.newPlane(l.cells)
		l.spread(w, around, l.capacity[c])
		w.eachRow(l.cells, func(_, start, end int) {
			for i := start; i < end; i++ {
				gain[i] /= around[i] + 1e-6
			}
		})
		l.spread(w, gain, gain)
		l.cells.extend(gain)
	}
	w.eachRow(l.pixels, func(y, _, _ int) {
		for x := range l.pixels.width {
			pixel := y*l.pixels.width + x
			gain := l.interpolate(&l.lost, x, y).Scale(l.deviation[pixel])
			gain = gain.Add(grey(1)).Clamp(maxGain).Add(grey(-1))
			addToPixel(out, pixel, pixelOf(out, pixel).Clamp(brightest*f.typical).Mul(gain))
		}
	})
}

// spread is a blur that takes the picture to be mirrored at its edges. That makes it
// symmetric, so that a cell gives to another what it takes from it.
func (l *ledger) spread(w *workspace, out, p plane) {
	defer w.scratch()()
	taps, across := gaussian(spreadSigma), w.newPlane(l.cells)
	pass := func(out plane, at func(x, y, offset int) float32) {
		w.eachRow(l.cells, func(y, start, _ int) {
			for x := range l.cells.width {
				var sum float32
				for k, tap := range taps {
					sum += tap * at(x, y, k-len(taps)/2)
				}
				out[start+x] = sum
			}
		})
	}
	pass(across, func(x, y, offset int) float32 { return p[l.cells.index(mirrored(x+offset, l.cells.width), y)] })
	pass(out, func(x, y, offset int) float32 { return across[l.cells.index(x, mirrored(y+offset, l.cells.height))] })
}

// mirrored folds i into [0, n).
func mirrored(i, n int) int {
	i = (i%(2*n) + 2*n) % (2 * n)
	return min(i, 2*n-1-i)
}

// maxGain is the most that a pixel is multiplied by.
const maxGain = 16

// A pixel gives up to the ledger at most so many times the capacity of a cell near it.
const mostOfHighlight, mostOfFirefly = 1, 8

// keepHighlights puts back in place the part of a pixel's loss that would show as a glow if it were spread.
// What both halves have is a highlight, and nearly all of it stays. What one half alone has is most often
// a firefly, which would be a white speck. It stays only if it is so bright that it must be a small lamp.
func (l *ledger) keepHighlights(f *filter, out []float32) {
	capacity := f.newPlane(l.cells)
	for i := range capacity {
		capacity[i] = l.capacity.mean(i) * f.typical
	}
	l.spread(&f.workspace, capacity, capacity)
	parallel.For(l.cells.height, f.threads, func(_, row int) {
		for y := row * cellSize; y < min((row+1)*cellSize, f.Height); y++ {
			for x := range f.Width {
				pixel, cell := y*f.Width+x, l.cell(x, y)
				raw, noise := f.At(x, y)
				lost := raw.Add(pixelOf(out, pixel).Scale(-1))
				size, allowed := geom.Abs(lost.Mean()), mostOfFirefly*capacity[cell]
				if a, b := f.halves(lost.Mean(), noise.Mean()); a*b > 0 && min(geom.Abs(a), geom.Abs(b)) > 0.1*size {
					allowed = mostOfHighlight * capacity[cell]
				}
				if size > allowed && raw.Mean() >= 0 { // a negative pixel would be a black speck
					kept := lost.Scale(1 - allowed/size)
					addToPixel(out, pixel, kept)
					l.lost.set(cell, l.lost.at(cell).Add(kept.Scale(-1/f.typical)))
				}
			}
		}
	})
}

// interpolate returns the value at a pixel of planes that have one for the centre of each cell.
func (l *ledger) interpolate(c *colourPlanes, x, y int) spectrum.RGB {
	x, y = x+cellSize/2, y+cellSize/2
	u, v := (float32(x%cellSize)+0.5)/cellSize, (float32(y%cellSize)+0.5)/cellSize
	above, below := l.cells.index(x/cellSize-1, y/cellSize-1), l.cells.index(x/cellSize-1, y/cellSize)
	channel := func(p plane) float32 {
		return geom.Lerp(v, geom.Lerp(u, p[above], p[above+1]), geom.Lerp(u, p[below], p[below+1]))
	}
	return spectrum.RGB{R: channel(c[0]), G: channel(c[1]), B: channel(c[2])}
}
