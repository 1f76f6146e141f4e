package estimator

import (
	"math"

	"github.com/metrolight/metrolight/render/internal/path"
)

// survey is what the tuning goes by. Variances are in squared levels, summed over samples.
type survey struct {
	Samples int64
	Work    path.Work
	Effort  path.Effort
	Levels  histogram

	// The variance of each contribution by itself: in all, and by the last segment on each side.
	Apart    float64
	Segments [2][path.Levels]float64

	// The variance of whole samples, in which contributions come and go together:
	// what is kept, in all, and what more light subpaths or more joins would lower.
	Kept, Splats, Joins float64

	Mutations          int64
	ChainWork          path.Work
	Passing, Lingering float64 // see walkSurvey

	previous float32 // what the last sample kept for its own pixel
}

// note counts the contributions of a sample, given the part of an excess's variance that chains leave.
func (s *survey) note(found []path.Contribution, ceiling, lingering float32) {
	var own, joined float32
	var subpath uint64
	for i := range found {
		c := &found[i]
		if c.Strategy.Depth() == 0 {
			continue // its variance is that of edges, which no choice here affects
		}
		s.Levels.add(c.Level)
		kept, left := c.Level, 0.0
		if kept > ceiling {
			kept, left = ceiling, float64(lingering)*square(c.Level-ceiling)
		}
		variance := square(kept) + left
		s.Apart += variance
		if c.Strategy.S > 1 {
			s.Segments[path.FromLight][path.Level(c.Strategy.S-2)] += variance
		}
		if c.Strategy.T == 1 {
			s.Splats, s.Kept = s.Splats+variance, s.Kept+square(kept)
			continue
		}
		s.Segments[path.FromCamera][path.Level(c.Strategy.T-2)] += variance
		if own += kept; c.Strategy.S > 1 {
			if c.Subpath != subpath {
				subpath, joined = c.Subpath, 0
			}
			s.Joins += square(joined+kept) - square(joined) + left
			joined += kept
		}
	}
	// Successive samples are of neighbouring pixels, so they have about the same mean.
	s.Kept, s.previous = s.Kept+square(own-s.previous)/2, own
}

func square(x float32) float64 { return float64(x) * float64(x) }

// add takes in the survey of a batch of samples.
func (s *survey) add(t *survey) {
	s.Samples, s.Work = s.Samples+t.Samples, s.Work+t.Work
	s.Apart, s.Kept, s.Splats, s.Joins = s.Apart+t.Apart, s.Kept+t.Kept, s.Splats+t.Splats, s.Joins+t.Joins
	for side := range s.Segments {
		for level := range path.Levels {
			s.Segments[side][level] += t.Segments[side][level]
			s.Effort.Subpaths[side][level] += t.Effort.Subpaths[side][level]
			s.Effort.Joins[side][level] += t.Effort.Joins[side][level]
		}
	}
	for i, bin := range t.Levels {
		sum := &s.Levels[i]
		sum.Count, sum.Sum, sum.Squares = sum.Count+bin.Count, sum.Sum+bin.Sum, sum.Squares+bin.Squares
	}
}

// histogram sums levels in bins of half an octave. It tells what any ceiling would have done.
type histogram [34]struct{ Count, Sum, Squares float64 }

// The bins go by the exponent and first fraction bit of a float32. The first reaches down to zero.
const firstBin = 2*(127-8) - 1

func (h *histogram) add(level float32) {
	bin := &h[min(max(int(math.Float32bits(level)>>22)-firstBin, 0), len(h)-1)]
	x := float64(level)
	bin.Count, bin.Sum, bin.Squares = bin.Count+1, bin.Sum+x, bin.Squares+x*x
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
			c.kept2 += bin.Squares
		} else {
			c.kept2 += bin.Count * t * t
			c.excess += bin.Sum - bin.Count*t
			c.excess2 += bin.Squares - 2*t*bin.Sum + bin.Count*t*t
		}
	}
	return c
}
