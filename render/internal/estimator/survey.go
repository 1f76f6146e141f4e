package estimator

import (
	"math"

	"github.com/metrolight/metrolight/render/internal/path"
)

// survey is what the tuning goes by. Variances are in squared levels, summed over samples.
type survey struct {
	Samples int64 // that were surveyed,
	Taken   int64 // of so many
	Work    path.Work
	Effort  path.Effort
	Levels  histogram
	Mirrors int64 // samples that looked at one

	// The variance of each contribution by itself: in all, by the last segment on
	// each side, and for the two kinds of strategy that need light subpaths.
	Apart, Splats, Joins float64
	Segments             [2][path.Levels]float64

	// Evened is what stratification is taken to have removed from Apart.
	Evened float64

	// Guided is the variance of the samples that taught the guide, as it counts that.
	Guided float64

	// Whole is the variance of what whole samples would keep, under each ceiling of the ladder.
	Whole [len(ladder)]float64

	Mutations          int64
	ChainWork          path.Work
	Passing, Lingering float64 // see walkSurvey

	previous [len(ladder)]float32 // what the last sample would have kept for its own pixel
}

const (
	// mostLevel is what a survey counts a higher level as. Error in a few pixels is
	// only so bad, and the rest of the picture should not be tuned to it.
	mostLevel = 2048

	// directNoise is the part of direct light that counts as noise. A pixel's Sobol points even out the rest.
	directNoise = 0.5
)

// ladder is some ceilings, each four times the last.
var ladder = [...]float32{1.0 / 32, 1.0 / 8, 1.0 / 2, 2, 8}

// note counts the contributions of a sample, given the part of an excess's variance that chains leave.
func (s *survey) note(found []path.Contribution, ceiling, lingering float32) {
	var own [len(ladder)]float32
	for i := range found {
		c := &found[i]
		if c.Seen && ceiling > 0 {
			continue // its variance is that of edges and highlights, which no choice here affects
		}
		level, noisy := min(c.Level, mostLevel), float32(1)
		if c.Strategy.Depth() == 1 && c.Strategy.T > 1 {
			noisy = directNoise
		}
		kept := min(level, ceiling)
		s.Levels.add(level)
		s.Evened += square(kept) - square(noisy*kept)
		s.credit(c.Strategy, square(noisy*kept)+float64(lingering)*square(level-kept))
		for rung, ceiling := range ladder {
			if kept := noisy * min(level, ceiling); c.Strategy.T > 1 {
				own[rung] += kept
			} else {
				s.Whole[rung] += square(kept)
			}
		}
	}
	// Successive samples are of neighbouring pixels, so they have about the same mean.
	for rung := range ladder {
		s.Whole[rung] += square(own[rung]-s.previous[rung]) / 2
	}
	s.previous = own
}

// credit puts a contribution's variance down to the efforts that found it.
func (s *survey) credit(strategy path.Strategy, variance float64) {
	s.Apart += variance
	if strategy.S > 1 {
		s.Segments[path.FromLight][path.Level(strategy.S-2)] += variance
	}
	if strategy.T == 1 {
		s.Splats += variance
		return
	}
	s.Segments[path.FromCamera][path.Level(strategy.T-2)] += variance
	if strategy.S > 1 {
		s.Joins += variance
	}
}

func square(x float32) float64 { return float64(x) * float64(x) }

// together returns the variance of whole samples under a ceiling, over that of
// their contributions taken apart. It is well above one where they come in bunches.
func (s *survey) together(ceiling float32) float64 {
	ratio := func(rung int) float64 { return s.Whole[rung] / (s.Levels.cut(ladder[rung]).kept2 + 1e-30) }
	place := min(max(math.Log2(float64(ceiling/ladder[0]))/2, 0), float64(len(ladder))-1.001)
	rung := int(place)
	return max(ratio(rung)+(place-float64(rung))*(ratio(rung+1)-ratio(rung)), 0.02)
}

// add takes in the survey of a batch of samples.
func (s *survey) add(t *survey) {
	s.Samples, s.Taken, s.Work = s.Samples+t.Samples, s.Taken+t.Taken, s.Work+t.Work
	s.Evened, s.Guided, s.Mirrors = s.Evened+t.Evened, s.Guided+t.Guided, s.Mirrors+t.Mirrors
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
