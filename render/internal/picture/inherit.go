package picture

import (
	"image"
	"sync/atomic"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/render/internal/film"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/tuning"
)

// inheritance is the samples in a checkpoint of version 1, whose release did not merge vertices.
//
// They lack the light that only merging finds, and added to the new ones they would
// dilute it. So they stay on a film of their own. They count in full wherever the new
// samples have found no such light, and not at all where they have.
type inheritance struct {
	exposedFilm
	layout *film.Layout

	// missed is, for each cell of a grid over the window, the sum of the levels of that light, in fixed point.
	missed []int64
}

const (
	missedCells = 32 // along each side
	missedOne   = 1 << 16

	// missedShare is the part of a cell's light at which inherited samples cease to count.
	missedShare = 0.01
)

func newInheritance(l *film.Layout) *inheritance {
	return &inheritance{exposedFilm{film: film.New(l, 1, 1)}, l, make([]int64, missedCells*missedCells)}
}

// cellAt returns the cell of a pixel of the window.
func (h *inheritance) cellAt(x, y int) image.Point {
	window := h.layout.Window.Size()
	return image.Pt(min(x*missedCells/window.X, missedCells-1), min(y*missedCells/window.Y, missedCells-1))
}

// NoteMerge counts a merge that inherited samples could not have made up for. It may be called from many goroutines at once.
func (p *Picture) NoteMerge(c *path.Contribution) {
	if h := p.inherited; h != nil && c.Exclusive {
		cell := h.cellAt(int(c.Position.X), int(c.Position.Y))
		atomic.AddInt64(&h.missed[cell.Y*missedCells+cell.X], int64(min(c.Level, tuning.MaxLevel)*missedOne))
	}
}

// blend returns a pixel of the picture, given what some new samples make of it.
func (h *inheritance) blend(x, y int, fresh spectrum.RGB, samples int64) spectrum.RGB {
	old := h.film.Pixel(x, y, h.exposure(int64(h.layout.Window.Dx()*h.layout.Window.Dy())))
	if samples == 0 {
		return old
	}

	// The cells around count too, since the light of one may not have been found yet.
	var missed int64
	cell := h.cellAt(x+h.layout.Picture().Min.X, y+h.layout.Picture().Min.Y)
	for j := max(cell.Y-1, 0); j <= min(cell.Y+1, missedCells-1); j++ {
		for i := max(cell.X-1, 0); i <= min(cell.X+1, missedCells-1); i++ {
			missed = max(missed, h.missed[j*missedCells+i])
		}
	}
	share := float64(missed) / missedOne * missedCells * missedCells / float64(samples)
	weight := float32(min(max(1-share/missedShare, 0), 1) * float64(h.samples) / float64(h.samples+samples))
	return old.Scale(weight).Add(fresh.Scale(1 - weight))
}
