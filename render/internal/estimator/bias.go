package estimator

import (
	"errors"
	"image"
	"sync/atomic"

	"github.com/metrolight/metrolight/render/internal/checkpoint"
	"github.com/metrolight/metrolight/render/internal/path"
)

// biasEstimator measures how much merging has blurred the picture, which no change
// of seed would show, at an even choice of pixels.
//
// The bias of a kernel grows as its area. So the light in the inner half of each ball, less
// that in the outer half, estimates half of the bias (Richardson extrapolation). Two such sums,
// over alternate rounds, have independent noise, and their product estimates its square.
type biasEstimator struct {
	Sums    [2]checkpoint.Packed[int64] // of levels, by pixel; in fixed point, so that order does not matter
	Samples [2]int64
}

// biasPerDifference would be two for smooth light. At an edge the bias grows only as the radius, and it would be 3.4.
const biasPerDifference = 2.5

// biasStride returns how far apart the pixels are that are measured. It is odd, so that they are not all in a few columns.
func biasStride(window image.Point) int { return window.X*window.Y/maxProbes | 1 }

func (b *biasEstimator) init(window image.Point) {
	for half := range b.Sums {
		b.Sums[half] = make([]int64, window.X*window.Y/biasStride(window)+1)
	}
}

func (b *biasEstimator) check(window image.Point) error {
	for half, sums := range b.Sums {
		if len(sums) != window.X*window.Y/biasStride(window)+1 || b.Samples[half] < 0 {
			return errors.New("its record of bias does not fit the film")
		}
	}
	return nil
}

// note counts a merge of some round, at a level. It may be called from many goroutines at once.
func (b *biasEstimator) note(window image.Point, round int64, c *path.Contribution, level float32) {
	pixel, stride := int(c.Position.Y)*window.X+int(c.Position.X), biasStride(window)
	if pixel%stride != 0 {
		return
	}
	if !c.Inner {
		level = -level
	}
	atomic.AddInt64(&b.Sums[round%2][pixel/stride], int64(level*levelOne))
}

// squared returns the mean over pixels of the square of their relative bias.
func (b *biasEstimator) squared(pixels int64) float64 {
	if min(b.Samples[0], b.Samples[1]) == 0 {
		return 0
	}
	var sum float64
	for i, first := range b.Sums[0] {
		sum += float64(first) * float64(b.Sums[1][i])
	}
	scale := biasPerDifference * float64(pixels) / levelOne
	return max(sum, 0) / float64(len(b.Sums[0])) * scale * scale / float64(b.Samples[0]) / float64(b.Samples[1])
}
