// Package splitting puts camera subpaths where the variance is. A sample in a noisy part of the
// picture is split into several, each with its share of the weight. The counts come from earlier
// rounds alone, so the picture has no bias.
package splitting

import (
	"errors"
	"image"
	"math"
	"sync/atomic"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/render/internal/checkpoint"
)

// maxCount is the most camera subpaths that one sample has.
const maxCount = 16

const (
	maxCells = 1 << 14

	// maxLevel is what a higher level counts as, so that luck does not steer the counts.
	maxLevel = 16

	// A cell's estimate takes the subpaths of each neighbour at neighbourWeight, and priorSubpaths that are
	// like the whole picture's. Then varianceFloor times the whole picture's variance is added to it.
	neighbourWeight, priorSubpaths, varianceFloor = 0.5, 24, 0.05

	// A change of count breaks a pixel's strata, and earlier samples with fewer subpaths weigh as
	// much as later ones. That is taken to cost a factor of the mean count to this power.
	penalty = 0.2
)

// Map is a grid of square cells over the camera's window. The zero value splits nothing.
type Map struct {
	Width, Side int                      // in cells, and of one in pixels
	Counts      checkpoint.Packed[uint8] // of camera subpaths
}

// At returns the number of camera subpaths of a sample at a position.
func (m *Map) At(p geom.Vec2) int {
	if len(m.Counts) == 0 {
		return 1
	}
	return int(m.Counts[min(m.cell(p), len(m.Counts)-1)])
}

func (m *Map) cell(p geom.Vec2) int {
	return int(uint32(p.Y)/uint32(m.Side))*m.Width + int(uint32(p.X)/uint32(m.Side))
}

// Learner measures the variance and the cost of a camera subpath in each cell.
type Learner struct {
	Map
	Cells checkpoint.Packed[moments]
	Mean  float64 // of the Counts
}

// moments are sums over subpaths. They are in fixed point, so that the order does not matter.
type moments struct{ Count, Level, Square, Work int64 }

const one = 1 << 12

// NewLearner returns one for a window.
func NewLearner(window image.Point) Learner {
	side := max(int(math.Ceil(math.Sqrt(float64(window.X*window.Y)/maxCells))), 2)
	width, height := (window.X+side-1)/side, (window.Y+side-1)/side
	return Learner{Map: Map{Width: width, Side: side}, Cells: make([]moments, width*height), Mean: 1}
}

// Check reports what is wrong with a Learner that was read from a checkpoint.
func (l *Learner) Check(window image.Point) error {
	fresh := NewLearner(window)
	if l.Width != fresh.Width || l.Side != fresh.Side || len(l.Cells) != len(fresh.Cells) || len(l.Counts) != 0 && len(l.Counts) != len(l.Cells) {
		return errors.New("the grid does not fit the film")
	}
	for _, count := range l.Counts {
		if count < 1 || count > maxCount {
			return errors.New("a count is out of range")
		}
	}
	if !(l.Mean >= 1 && l.Mean <= maxCount) {
		return errors.New("the mean count is out of range")
	}
	return nil
}

// Cell returns the index of the cell that holds a position.
func (l *Learner) Cell(p geom.Vec2) int { return min(l.cell(p), len(l.Cells)-1) }

// Record notes the level that a camera subpath would have had unsplit, and its work. It may be called from many goroutines at once.
func (l *Learner) Record(at geom.Vec2, level float32, work int64) {
	c := &l.Cells[l.Cell(at)]
	level = geom.Clamp(level, -maxLevel, maxLevel)
	atomic.AddInt64(&c.Count, one)
	atomic.AddInt64(&c.Level, int64(level*one))
	atomic.AddInt64(&c.Square, int64(level*level*one))
	atomic.AddInt64(&c.Work, work*one)
}

// estimate is the variance and the work of one subpath, times the weight of the evidence for them.
type estimate struct{ variance, work, weight float64 }

func (e *estimate) add(f estimate, share float64) {
	*e = estimate{e.variance + share*f.variance, e.work + share*f.work, e.weight + share*f.weight}
}

func (m *moments) estimate() estimate {
	n := float64(m.Count) / one
	if !(n > 1) {
		return estimate{}
	}
	sum := float64(m.Level) / one
	return estimate{max(float64(m.Square)/one-sum*sum/n, 0), max(float64(m.Work)/one, n) * (n - 1) / n, n - 1}
}

// Update makes a new Map, and forgets a part of what was recorded. For a variance v and a cost c,
// the best count is in proportion to √(v/c). Of the factors that round to whole counts, it takes
// the one that leaves the least variance for its work.
func (l *Learner) Update() {
	cells := l.smooth()
	if cells == nil {
		return
	}
	var typical float64
	for _, c := range cells {
		typical += math.Sqrt(c.variance/c.work) / float64(len(cells))
	}
	best, least := 0.0, math.Inf(1)
	for _, mean := range []float64{0, 0.7, 1, 1.4, 2, 2.8} {
		var variance, work, subpaths float64
		for _, c := range cells {
			n := float64(c.count(mean / typical))
			variance, work, subpaths = variance+c.variance/n, work+c.work*n, subpaths+n
		}
		if loss := variance * work * math.Pow(subpaths, penalty); loss < least {
			best, least, l.Mean = mean/typical, loss, subpaths/float64(len(cells))
		}
	}
	l.Counts = make([]uint8, len(cells))
	for i, c := range cells {
		l.Counts[i] = c.count(best)
		m := &l.Cells[i]
		*m = moments{m.Count * 7 / 8, m.Level * 7 / 8, m.Square * 7 / 8, m.Work * 7 / 8}
	}
}

// count returns the whole number n for which v/n + cn/factor² is least.
func (e estimate) count(factor float64) uint8 {
	return uint8(min(math.Sqrt(factor*factor*e.variance/e.work+0.25)+0.5, maxCount))
}

// smooth returns each cell's variance and work, drawn towards those of its neighbours and of the
// whole picture as far as its own evidence is thin. It returns nil if there is no variance at all.
func (l *Learner) smooth() []estimate {
	raw, cells := make([]estimate, len(l.Cells)), make([]estimate, len(l.Cells))
	var all estimate
	for i := range l.Cells {
		raw[i] = l.Cells[i].estimate()
		all.add(raw[i], 1)
	}
	if !(all.variance > 0) {
		return nil
	}
	height := len(cells) / l.Width
	for i := range cells {
		c, x, y := &cells[i], i%l.Width, i/l.Width
		for v := max(y-1, 0); v <= min(y+1, height-1); v++ {
			for u := max(x-1, 0); u <= min(x+1, l.Width-1); u++ {
				c.add(raw[v*l.Width+u], neighbourWeight)
			}
		}
		c.add(raw[i], 1-neighbourWeight)
		c.add(all, priorSubpaths/all.weight)
		*c = estimate{c.variance/c.weight + varianceFloor*all.variance/all.weight, c.work / c.weight, 1}
	}
	return cells
}
