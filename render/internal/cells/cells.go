// Package cells divides the camera's window into square cells, for what is learnt of each part of the picture.
package cells

import (
	"image"
	"math"

	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// most is about the number of cells of a large window.
const most = 1 << 14

// Grid is the cells of a window, row by row.
type Grid struct {
	Width, Height int // in cells
	Side          int // of one, in pixels
}

// New returns the Grid of a window. Its cells are two pixels wide at least.
func New(window image.Point) Grid {
	side := max(int(math.Ceil(math.Sqrt(float64(window.X*window.Y)/most))), 2)
	return Grid{Width: (window.X + side - 1) / side, Height: (window.Y + side - 1) / side, Side: side}
}

// Len returns the number of cells.
func (g *Grid) Len() int { return g.Width * g.Height }

// At returns the index of the cell that holds a position.
func (g *Grid) At(p geom.Vec2) int {
	return min(int(uint32(p.Y)/uint32(g.Side))*g.Width+int(uint32(p.X)/uint32(g.Side)), g.Len()-1)
}
