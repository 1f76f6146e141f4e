package tuning

import "math"

// histogram sums levels in bins of half an octave. It tells what any ceiling would have done.
type histogram [34]struct{ count, sum, squares float64 }

// The bins go by the exponent and first fraction bit of a float32. The first reaches down to zero.
const firstBin = 2*(127-8) - 1

func (h *histogram) add(level, count float32) {
	bin := &h[min(max(int(math.Float32bits(level)>>22)-firstBin, 0), len(h)-1)]
	x, n := float64(level), float64(count)
	bin.count, bin.sum, bin.squares = bin.count+n, bin.sum+n*x, bin.squares+n*x*x
}

func (h *histogram) addAll(other *histogram) {
	for i, more := range other {
		bin := &h[i]
		bin.count, bin.sum, bin.squares = bin.count+more.count, bin.sum+more.sum, bin.squares+more.squares
	}
}

// edge returns the least level in a bin.
func edge(bin int) float32 { return math.Float32frombits(uint32(bin+firstBin) << 22) }

// cut is what a ceiling makes of some levels: the sum of the squares of what it
// keeps, and the sums of the excesses and of their squares.
type cut struct{ kept2, excess, excess2 float64 }

// cut applies a ceiling, which is zero or the edge of a bin.
func (h *histogram) cut(ceiling float32) (c cut) {
	t := float64(ceiling)
	for i, bin := range h {
		if edge(i) < ceiling {
			c.kept2 += bin.squares
		} else {
			c.kept2 += bin.count * t * t
			c.excess += bin.sum - bin.count*t
			c.excess2 += bin.squares - 2*t*bin.sum + bin.count*t*t
		}
	}
	return c
}
