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

	// The variance of each contribution by itself: in all, by the last segment on
	// each side, and for the two kinds of strategy that need light subpaths.
	Apart, Splats, Joins float64
	Segments             [2][path.Levels]float64

	// The variance of what whole samples would keep, under each ceiling of the ladder.
	Whole [len(ladder)]float64

	Mutations          int64
	ChainWork          path.Work
	Passing, Lingering float64 // see walkSurvey

	previous [len(ladder)]float32 // what the last sample would have kept for its own pixel
}

var directShare = float32(knob("DISC", 0.5))

// mostLevel is what a survey counts a higher level as. Error in a few pixels is
// only so bad, and the rest of the picture should not be tuned to it.
var mostLevel = float32(knob("MOST", 2048))

// ladder is some ceilings, each four times the last.
var ladder = [...]float32{1.0 / 32, 1.0 / 8, 1.0 / 2, 2, 8}

// note counts the contributions of a sample, given the part of an excess's variance that chains leave.
func (s *survey) note(found []path.Contribution, ceiling, lingering float32, yields *yields) {
	var own [len(ladder)]float32
	for i := range found {
		c := &found[i]
		if c.Seen && ceiling > 0 {
			continue // its variance is that of edges and highlights, which no choice here affects
		}
		level := min(c.Level, mostLevel)
		s.Levels.add(level)
		kept := min(level, ceiling)
		uneven := float32(1)
		if c.Strategy.Depth() == 1 && c.Strategy.T > 1 {
			uneven = directShare
		}
		variance := square(uneven*kept) + float64(lingering)*square(level-kept)
		s.Apart += variance
		if c.Strategy.S > 1 {
			s.Segments[path.FromLight][path.Level(c.Strategy.S-2)] += variance
			yields.note(c, square(min(level, max(ceiling, 1))))
		}
		if c.Strategy.T == 1 {
			s.Splats += variance
			for rung, ceiling := range ladder {
				s.Whole[rung] += square(min(level, ceiling))
			}
			continue
		}
		s.Segments[path.FromCamera][path.Level(c.Strategy.T-2)] += variance
		if c.Strategy.S > 1 {
			s.Joins += variance
		}
		for rung, ceiling := range ladder {
			own[rung] += uneven * min(level, ceiling)
		}
	}
	// Successive samples are of neighbouring pixels, so they have about the same mean.
	for rung := range ladder {
		s.Whole[rung] += square(own[rung]-s.previous[rung]) / 2
	}
	s.previous = own
}

func square(x float32) float64 { return float64(x) * float64(x) }

// together returns the variance of whole samples under a ceiling, over that of
// their contributions taken apart. It is well above one where they come in bunches.
func (s *survey) together(ceiling float32) float64 {
	ratio := func(rung int) float64 { return s.Whole[rung] / (s.Levels.cut(ladder[rung]).kept2 + 1e-30) }
	place := min(max(math.Log2(float64(ceiling/ladder[0]))/2, 0), float64(len(ladder))-1.001)
	rung := int(place)
	return ratio(rung) + (place-float64(rung))*(ratio(rung+1)-ratio(rung))
}

// add takes in the survey of a batch of samples.
func (s *survey) add(t *survey) {
	s.Samples, s.Work = s.Samples+t.Samples, s.Work+t.Work
	s.Apart, s.Splats, s.Joins = s.Apart+t.Apart, s.Splats+t.Splats, s.Joins+t.Joins
	for rung := range ladder {
		s.Whole[rung] += t.Whole[rung]
	}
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
