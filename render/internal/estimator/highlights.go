package estimator

import (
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
