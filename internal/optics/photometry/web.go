// Package photometry has the photometric web: a luminaire's measured intensity, by direction.
//
// Directions are in the luminaire's space. It is aimed along +z, which for a lamp on a
// ceiling is straight down. The systems of angles are those of IES LM-75.
package photometry

import (
	"slices"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/piecewise"
)

// Web is a Table that can be interpolated and sampled. It is immutable.
type Web struct {
	table  Table
	filter Filter

	cells      *piecewise.Square // over latitude and longitude
	flux, peak float32
}

// The cells by which directions are sampled: how many there are, and the share of
// the samples that is spread evenly, for the light that falls between their probes.
const (
	rows, columns = 360, 48
	evenShare     = 0.02
)

// NewWeb returns the web of a table, which must not change afterwards.
func NewWeb(t *Table, filter Filter) *Web {
	w := &Web{table: *t, filter: filter}
	for _, plane := range t.Candela {
		w.peak = max(w.peak, slices.Max(plane))
	}
	var light, size [rows][columns]float32
	var flux float64
	for y := range rows {
		for x := range columns {
			for _, probe := range [...]geom.Vec2{{X: 0.25, Y: 0.25}, {X: 0.75, Y: 0.75}} {
				d := geom.LatLong.Direction((float32(x)+probe.X)/columns, (float32(y)+probe.Y)/rows)
				solidAngle := geom.LatLong.Stretch(d) / (2 * rows * columns)
				light[y][x] += w.Intensity(d) * solidAngle
				size[y][x] += solidAngle
			}
			flux += float64(light[y][x])
		}
	}
	w.flux = float32(flux)
	even := evenShare * w.flux / (4 * geom.Pi)
	w.cells = piecewise.NewSquare(columns, rows, func(x, y int) float32 { return light[y][x] + even*size[y][x] })
	return w
}

// Flux returns the integral of the intensity over the sphere, in lumens.
func (w *Web) Flux() float32 { return w.flux }

// Peak returns the greatest intensity of the table.
func (w *Web) Peak() float32 { return w.peak }

// Sample returns a direction, with a density that roughly follows the intensity. There must be some Flux.
func (w *Web) Sample(u geom.Vec2) geom.Vec {
	p, _, _ := w.cells.Sample(u)
	return geom.LatLong.Direction(p.X, p.Y)
}

// PDF returns the density of Sample at a unit direction, per unit solid angle.
func (w *Web) PDF(d geom.Vec) float32 {
	u, v := geom.LatLong.Position(d)
	return w.cells.Density(w.cells.Cell(geom.Vec2{X: u, Y: v})) / geom.LatLong.Stretch(d)
}

// Intensity returns the candelas in a unit direction.
func (w *Web) Intensity(d geom.Vec) float32 { return w.table.Intensity(d, w.filter) }
