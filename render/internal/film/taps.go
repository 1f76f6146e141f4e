package film

import (
	"image"

	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// Taps is the pixel filter, for what must match the picture but is not kept on a Film.
// It is for one goroutine.
type Taps struct {
	Layout *Layout
	x, y   [maxTaps]float32
}

// At returns the first pixel of the picture that a position in the window reaches, and the
// weights of the columns and rows from there on. They are good until the next call.
func (t *Taps) At(position geom.Vec2) (first image.Point, columns, rows []float32) {
	picture := t.Layout.Picture()
	first.X, columns = t.Layout.x.taps(&t.x, position.X-float32(picture.Min.X), picture.Dx())
	first.Y, rows = t.Layout.y.taps(&t.y, position.Y-float32(picture.Min.Y), picture.Dy())
	return first, columns, rows
}
