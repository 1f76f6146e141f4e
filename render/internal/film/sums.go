package film

import (
	"math"
	"sync/atomic"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/system/hugepage"
)

// cell is the red, green, blue and filter weight of a pixel, in fixed point.
// Integers add up to the same in any order, which floats do not.
type cell [4]int64

const (
	// privateBytes is the most memory that a layer spends on giving each writer
	// cells of its own. Beyond that they share one set, through their bins.
	privateBytes = 96 << 20

	// What exceeds coarseUnit goes to a second set of cells that count in that
	// unit, so that neither the sun nor a week of rendering can overflow the first.
	coarseUnit = 1 << 36
)

// sums is one layer of a film.
type sums struct {
	width  int
	fine   [][]cell                 // one set for each writer, or one for all
	coarse []atomic.Pointer[[]cell] // by row, made when first needed
}

// copies returns how many sets of cells a layer of so many pixels has.
func copies(pixels, writers int) int {
	if writers*pixels*32 > privateBytes {
		return 1
	}
	return writers
}

func newSums(width, height, writers int) *sums {
	var fine [][]cell
	for range copies(width*height, writers) {
		fine = append(fine, hugepage.Make[cell](width*height))
	}
	return sumsOf(fine, width, height)
}

// sumsOf returns a layer whose writers have some empty sets of cells.
func sumsOf(fine [][]cell, width, height int) *sums {
	return &sums{width: width, fine: fine, coarse: make([]atomic.Pointer[[]cell], height)}
}

// at returns the sum of a pixel.
func (s *sums) at(x, y int) (sum [4]float64) {
	var fine, coarse cell
	for _, cells := range s.fine {
		c := &cells[y*s.width+x]
		fine = cell{fine[0] + c[0], fine[1] + c[1], fine[2] + c[2], fine[3] + c[3]}
	}
	if row := s.coarse[y].Load(); row != nil {
		coarse = (*row)[x]
	}
	for i := range sum {
		sum[i] = float64(fine[i]) + float64(coarse[i])*coarseUnit
	}
	return sum
}

// layerWriter is one writer's way into the sums.
type layerWriter struct {
	*sums
	cells []cell
}

func (s *sums) writer(writer int) layerWriter { return layerWriter{s, s.fine[writer%len(s.fine)]} }

// add adds to one pixel. Values are cut towards zero, by about 2⁻²³ of a typical radiance.
func (s *layerWriter) add(x, y int, c spectrum.RGB, weight float32) {
	if geom.V(c.R, c.G, c.B).MaxAbs() >= coarseUnit {
		c = s.addCoarse(x, y, c)
	}
	s.cells[y*s.width+x].accumulate(c, weight)
}

// addRow adds to a run of pixels, each time multiplied by one of taps.
func (s *layerWriter) addRow(x, y int, taps []float32, c spectrum.RGB, weight float32) {
	// No tap is above steps, so most rows need no check for each pixel.
	if geom.V(c.R, c.G, c.B).MaxAbs() >= coarseUnit/steps {
		for i, tap := range taps {
			s.add(x+i, y, c.Scale(tap), weight*tap)
		}
		return
	}
	row := s.cells[y*s.width+x:][:len(taps)]
	for i, tap := range taps {
		row[i].accumulate(c.Scale(tap), weight*tap)
	}
}

func (c *cell) accumulate(light spectrum.RGB, weight float32) {
	c[0] += int64(light.R)
	c[1] += int64(light.G)
	c[2] += int64(light.B)
	c[3] += int64(weight)
}

// addCoarse takes the whole coarse units out of c, and returns what is left.
func (s *sums) addCoarse(x, y int, c spectrum.RGB) spectrum.RGB {
	if s.coarse[y].Load() == nil {
		row := make([]cell, s.width)
		s.coarse[y].CompareAndSwap(nil, &row)
	}
	var whole cell
	for i, channel := range [3]*float32{&c.R, &c.G, &c.B} {
		const most = 1 << 50 // 2⁶⁴ times the typical radiance
		units, rest := math.Modf(float64(geom.Clamp(*channel/coarseUnit, -most, most)))
		whole[i], *channel = int64(units), float32(rest*coarseUnit)
	}
	(*s.coarse[y].Load())[x].addAtomically(whole)
	return c
}

func (c *cell) addAtomically(d cell) {
	for i, x := range d {
		if x != 0 {
			atomic.AddInt64(&c[i], x)
		}
	}
}
