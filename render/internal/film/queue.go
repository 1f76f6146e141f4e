package film

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// Queue holds splats back, to write them in a burst. Each is likely to miss the
// cache, and in a burst the misses overlap.
type Queue struct {
	*Writer
	waiting int
	splats  [128]struct {
		at     geom.Vec2
		colour spectrum.RGB
	}
}

// Splat is like the Writer's, but may wait for Flush.
func (q *Queue) Splat(at geom.Vec2, c spectrum.RGB) {
	q.splats[q.waiting].at, q.splats[q.waiting].colour = at, c
	if q.waiting++; q.waiting == len(q.splats) {
		q.Flush()
	}
}

// Flush writes what is waiting.
func (q *Queue) Flush() {
	for i := range q.splats[:q.waiting] {
		q.Writer.Splat(q.splats[i].at, q.splats[i].colour)
	}
	q.waiting = 0
}
