package merging

import (
	"errors"
	"image"
	"sync/atomic"

	"github.com/metrolight/metrolight/render/internal/checkpoint"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/sampler"
)

// bias measures how much merging has blurred the picture, which no change
// of seed would show, at an even choice of pixels.
//
// The bias of a kernel grows as its area. So the light in the inner half of each ball, less
// that in the outer half, estimates half of the bias (Richardson extrapolation). Two such sums,
// over alternate rounds, have independent noise, and their product estimates its square.
type bias struct {
	sums    [2][]int64 // of levels, by pixel; in fixed point, so that order does not matter
	samples [2]int64
	half    int64 // that the round in hand goes to

	width  int // of the window
	stride int // how far apart the measured pixels are; odd, so that they are not all in a few columns
}

const (
	measuredPixels = 1 << 14 // about, of a large window

	// biasPerDifference would be two for smooth light. At an edge the bias grows only as the radius, and it would be 3.4.
	biasPerDifference = 2.5
)

func newBias(window image.Point) bias {
	pixels := window.X * window.Y
	b := bias{width: window.X, stride: pixels/measuredPixels | 1}
	for half := range b.sums {
		b.sums[half] = make([]int64, pixels/b.stride+1)
	}
	return b
}

func (b *bias) beginRound(r *sampler.Round) {
	b.half = r.Start.Rounds % 2
	b.samples[b.half] += r.Samples
}

// note counts a merge at a level. It may be called from many goroutines at once.
func (b *bias) note(c *path.Contribution, level float32) {
	pixel := int(c.Position.Y)*b.width + int(c.Position.X)
	if pixel%b.stride != 0 {
		return
	}
	if !c.Inner {
		level = -level
	}
	atomic.AddInt64(&b.sums[b.half][pixel/b.stride], int64(level*levelOne))
}

// SquaredBias returns the mean over pixels of the square of the relative bias that merging has left.
func (m *Merger) SquaredBias() float64 {
	b := &m.bias
	if min(b.samples[0], b.samples[1]) == 0 {
		return 0
	}
	var sum float64
	for i, first := range b.sums[0] {
		sum += float64(first) * float64(b.sums[1][i])
	}
	scale := biasPerDifference * m.pixels / levelOne
	return max(sum, 0) / float64(len(b.sums[0])) * scale * scale / float64(b.samples[0]) / float64(b.samples[1])
}

func (b *bias) save(to *checkpoint.Bias) {
	to.Sums[0], to.Sums[1], to.Samples = b.sums[0], b.sums[1], b.samples
}

func (b *bias) restore(from *checkpoint.Bias) error {
	for half, sums := range from.Sums {
		if len(sums) != len(b.sums[half]) || from.Samples[half] < 0 {
			return errors.New("its record of bias does not fit the film")
		}
		b.sums[half], b.samples[half] = sums, from.Samples[half]
	}
	return nil
}
