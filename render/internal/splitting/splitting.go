// Package splitting puts camera subpaths where the variance is. A sample in a noisy part of the
// picture is split into several, each with its share of the weight. The counts come from earlier
// rounds alone, so the picture has no bias.
package splitting

import (
	"errors"
	"slices"
	"sync/atomic"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/render/internal/cells"
	"github.com/metrolight/metrolight/render/internal/checkpoint"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/tuning"
)

// maxCount is the most camera subpaths that one sample has.
const maxCount = 16

// Learner owns a plan's Splitting. It measures the variance and the cost of a camera subpath in each cell.
type Learner struct {
	plan  *path.Splitting
	cells []moments // none if splitting is not wanted
	mean  float64   // of the counts
}

// moments are sums over subpaths. They are in fixed point, so that the order does not matter.
type moments struct{ count, level, square, work int64 }

const one = 1 << 12

// New returns a Learner that splits nothing yet, and never will unless it is wanted.
func New(plan *path.Plan, grid cells.Grid, wanted bool) *Learner {
	if !wanted {
		return &Learner{plan: &plan.Splitting, mean: 1}
	}
	plan.Splitting = path.Splitting{Grid: grid}
	return &Learner{plan: &plan.Splitting, cells: make([]moments, grid.Len()), mean: 1}
}

// Mean returns the number of camera subpaths that a sample has on average.
func (l *Learner) Mean() float64 { return l.mean }

// EvenPart returns the part of a camera subpath's level that adds no noise in the end: most of the direct light that is easily found.
func EvenPart(found []path.Contribution, splits int) (even float32) {
	const share, easyLevel = 0.7, 2
	easy := easyLevel / float32(splits)
	for i := range found {
		if c := &found[i]; c.Strategy.T > 1 && c.Strategy.Depth() <= 1 {
			even += share * geom.Clamp(c.Level, 0, easy)
		}
	}
	return even
}

// Note counts the level that a camera subpath would have had unsplit, less its EvenPart, and its work.
// It may be called from many goroutines at once.
func (l *Learner) Note(at geom.Vec2, level float32, work path.Work) {
	c := &l.cells[l.plan.Grid.At(at)]
	level = geom.Clamp(level, -tuning.MaxLearntLevel, tuning.MaxLearntLevel)
	atomic.AddInt64(&c.count, one)
	atomic.AddInt64(&c.level, int64(level*one))
	atomic.AddInt64(&c.square, int64(level*level*one))
	atomic.AddInt64(&c.work, int64(work)*one)
}

// Reset does nothing: what has been noted fades at each revision.
func (l *Learner) Reset() {}

// Save writes the learner's part of a checkpoint.
func (l *Learner) Save(to *checkpoint.State) {
	to.Splitting = checkpoint.Splitting{
		Width: l.plan.Grid.Width, Side: l.plan.Grid.Side, Counts: l.plan.Counts, Mean: l.mean,
		Cells: checkpoint.Convert(l.cells, func(m moments) checkpoint.SplittingCell {
			return checkpoint.SplittingCell{Count: m.count, Level: m.level, Square: m.square, Work: m.work}
		}),
	}
}

// Restore takes up what Save wrote.
func (l *Learner) Restore(from *checkpoint.State) error {
	switch s, grid := &from.Splitting, &l.plan.Grid; {
	case len(l.cells) == 0:
		return nil
	case s.Width != grid.Width || s.Side != grid.Side || len(s.Cells) != grid.Len() || len(s.Counts) != 0 && len(s.Counts) != grid.Len():
		return errors.New("the grid of its splitting does not fit the film")
	case slices.ContainsFunc(s.Counts, func(n uint8) bool { return n < 1 || n > maxCount }) || !(s.Mean >= 1 && s.Mean <= maxCount):
		return errors.New("a count of its splitting is out of range")
	default:
		l.plan.Counts, l.mean = s.Counts, s.Mean
		l.cells = checkpoint.Convert(s.Cells, func(c checkpoint.SplittingCell) moments { return moments{c.Count, c.Level, c.Square, c.Work} })
		return nil
	}
}
