package estimator

import (
	"errors"
	"image"
	"sync/atomic"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/render/internal/checkpoint"
	"github.com/metrolight/metrolight/render/internal/film"
)

// inheritance is the work in a checkpoint of version 1, whose release did not merge vertices.
//
// Its samples lack the light that only merging finds, and added to the new ones they would
// dilute it. So they stay on a film of their own. They count in full wherever the new
// samples have found no such light, and not at all where they have.
type inheritance struct {
	Totals
	Overlap int64 // as an Estimator's

	// Missed is, for each cell of a grid over the window, the sum of the levels of that light, in fixed point.
	Missed checkpoint.Packed[int64]

	film   *film.Film
	window image.Point
}

const (
	missedCells = 32 // along each side

	// missedShare is the part of a cell's light at which inherited samples cease to count.
	missedShare = 0.01
)

// inherit readies the state for inherited work, and returns what it has so far.
func (e *Estimator) inherit() *inheritance {
	if e.state.Inherited == nil {
		e.state.Inherited = &inheritance{
			Missed: make([]int64, missedCells*missedCells), film: film.New(e.layout, 1, 1), window: e.layout.Window.Size(),
		}
	}
	return e.state.Inherited
}

// add takes in the counts of another, whose film is added apart.
func (h *inheritance) add(other *inheritance) error {
	if len(other.Missed) > len(h.Missed) || other.Samples < 1 {
		return errors.New("its inherited work is malformed")
	}
	for i, level := range other.Missed {
		h.Missed[i] += level
	}
	h.Overlap += min(other.Samples, h.Samples-h.Overlap)
	h.addTotals(&other.Totals)
	return h.checkTotals()
}

func (h *inheritance) cellAt(x, y int) image.Point {
	return image.Pt(min(x*missedCells/h.window.X, missedCells-1), min(y*missedCells/h.window.Y, missedCells-1))
}

// note counts light that the inherited samples could not have found. It may be called from many goroutines at once.
func (h *inheritance) note(at geom.Vec2, level float32) {
	cell := h.cellAt(int(at.X), int(at.Y))
	atomic.AddInt64(&h.Missed[cell.Y*missedCells+cell.X], int64(level*levelOne))
}

// blend returns a pixel of the picture, given what some new samples make of it.
func (h *inheritance) blend(x, y int, l *film.Layout, fresh spectrum.RGB, samples int64) spectrum.RGB {
	pixels := int64(h.window.X * h.window.Y)
	old := h.film.Pixel(x, y, film.Exposure{Samples: float64(h.Samples) / float64(pixels), Whole: h.Samples-h.Overlap >= pixels})
	if samples == 0 {
		return old
	}

	// The cells around count too, since the light of one may not have been found yet.
	var missed int64
	cell := h.cellAt(x+l.Picture().Min.X, y+l.Picture().Min.Y)
	for j := max(cell.Y-1, 0); j <= min(cell.Y+1, missedCells-1); j++ {
		for i := max(cell.X-1, 0); i <= min(cell.X+1, missedCells-1); i++ {
			missed = max(missed, h.Missed[j*missedCells+i])
		}
	}
	share := float64(missed) / levelOne * missedCells * missedCells / float64(samples)
	weight := float32(min(max(1-share/missedShare, 0), 1) * float64(h.Samples) / float64(h.Samples+samples))
	return old.Scale(weight).Add(fresh.Scale(1 - weight))
}
