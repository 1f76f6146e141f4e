package merging

import (
	"sync/atomic"

	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/tuning"
)

// Tally is the variance that comes from where the gather points fall, and the work of tracing them.
//
// That variance is the sum of the squares of what each point has received, less that of the single merges.
type Tally struct {
	variance float64
	work     path.Work
}

// Add takes in the tally of a batch.
func (t *Tally) Add(more *Tally) { *t = Tally{t.variance + more.variance, t.work + more.work} }

const (
	levelOne = 1 << 16 // in fixed point

	// maxLevel is what a higher level counts as, for the gather points and for the bias.
	maxLevel = 64
)

// Note counts a merge. It may be called from many goroutines at once.
func (m *Merger) Note(tally *Tally, c *path.Contribution) {
	level := min(c.Level, maxLevel)
	atomic.AddInt64(&m.points.levels[c.GatherPoint], int64(level*levelOne))
	tally.variance -= tuning.Square(level)
	m.bias.note(c, level)
}

// EndRound counts what the round's gather points have received.
func (m *Merger) EndRound() {
	var sum float64
	for _, level := range m.points.levels {
		sum += tuning.Square(float32(level) / levelOne)
	}
	m.Tally.variance += sum
}
