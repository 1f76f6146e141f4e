package figures

import (
	"image/gif"

	"github.com/metrolight/metrolight/internal/imaging/chart"
)

// A figureResult is what an experiment produces.
type figureResult struct {
	charts    chart.Sheet
	table     table
	finding   string   // a sentence or two on what was measured
	animation *gif.GIF // for a figure that moves
}

// commas writes a whole number with commas between thousands.
func commas(n int) string { return chart.Commas(n) }
