package estimator

import (
	"errors"
	"slices"
	"sync/atomic"

	"github.com/metrolight/metrolight/render/internal/checkpoint"
	"github.com/metrolight/metrolight/render/internal/path"
)

// A lamp's highlight in glass may cover a thousandth of a pixel. Only a camera ray
// can find it, and chains cannot help. But a ray that looks for nothing else is
// cheap, so where the camera sees glass or a mirror, a sample has many such rays.
const (
	maxHighlightRays = 64   // for one sample
	highlightShare   = 0.04 // of the plain pass's work
	highlightWork    = 20   // of one, roughly
)

// highlightMap says how many such rays a sample has, in each cell of the grid that splitting
// uses. It goes by earlier samples, because to go by a sample's own first vertex would bias it.
type highlightMap struct {
	Seen checkpoint.Packed[specularCount]
	Rays checkpoint.Packed[uint8]
}

// specularCount is how many camera subpaths a cell has had, and how many of those began with a specular bounce.
type specularCount struct{ Subpaths, Specular int64 }

func newHighlightMap(cells int) highlightMap {
	return highlightMap{make([]specularCount, cells), make([]uint8, cells)}
}

// note counts a camera subpath. It may be called from many goroutines at once.
func (m *highlightMap) note(cell int, specular bool) {
	if atomic.AddInt64(&m.Seen[cell].Subpaths, 1); specular {
		atomic.AddInt64(&m.Seen[cell].Specular, 1)
	}
}

// update gives a cell that is all specular so many rays, and any other its part of them.
func (m *highlightMap) update(rays int) {
	for i, c := range m.Seen {
		if c.Subpaths > 0 {
			m.Rays[i] = uint8((2*int64(rays)*c.Specular + c.Subpaths) / (2 * c.Subpaths))
		}
	}
}

func (m *highlightMap) check(cells int) error {
	switch {
	case len(m.Seen) != cells || len(m.Rays) != cells:
		return errors.New("the grid does not fit the film")
	case slices.Max(m.Rays) > maxHighlightRays,
		slices.ContainsFunc(m.Seen, func(c specularCount) bool { return c.Specular < 0 || c.Specular > c.Subpaths || c.Subpaths > 1<<50 }):
		return errors.New("a count is out of range")
	}
	return nil
}

// highlightRays returns how many more rays a sample whose first vertex is specular can afford.
func (s *survey) highlightRays() int {
	if s.Specular == 0 {
		return 0
	}
	return int(min(highlightShare*float64(s.Work)/float64(s.Specular*highlightWork), maxHighlightRays))
}

// sampleHighlights estimates the highlights in the pixel of a sample from n more rays.
func (b *batch) sampleHighlights(w *worker, id path.SampleID, n int) {
	sample := id.Camera
	for k := range uint64(n) {
		id.Camera = sample.Split(maxHighlightRays, k)
		for _, c := range w.tracer.SampleHighlights(&id) {
			colour := c.Colour.Scale(1 / float32(n+1))
			w.film.Splat(c.Position, colour)
			b.light.Plain += float64(colour.Luminance())
		}
	}
}

// shareHighlights leaves a sample its part of the highlights, beside n more rays.
func shareHighlights(found []path.Contribution, n int) {
	for i := range found {
		if c := &found[i]; c.Emitter && c.Strategy.Depth() > 0 {
			c.Colour = c.Colour.Scale(1 / float32(n+1))
		}
	}
}
