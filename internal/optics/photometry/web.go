// Package photometry has the photometric web: a luminaire's measured intensity, by direction.
//
// Directions are in the luminaire's space. It is aimed along +z, which for a lamp on a
// ceiling is straight down. The systems of angles are those of IES LM-75.
package photometry

import (
	"slices"
	"sort"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/piecewise"
)

// System is a way to name a direction by a vertical and a horizontal angle. Its values are those of IES LM-63.
type System uint8

// The systems.
const (
	// TypeC has the vertical angle from +z, and the horizontal one about z, from +x towards +y.
	TypeC System = 1 + iota
	// TypeB has the vertical angle about y, from +z towards +x, and the horizontal one out of that plane, towards −y.
	TypeB
	// TypeA has the horizontal angle about x, from +z towards −y, and the vertical one out of that plane, towards +x.
	TypeA
)

// Table is intensity on a grid of angles, with no symmetry left to unfold. It is zero beyond the grid.
type Table struct {
	System System

	// The angles are in degrees, and rise. Each list has two at least. In TypeC,
	// the last horizontal angle is a whole turn from the first.
	Vertical, Horizontal []float32

	Candela [][]float32 // for each horizontal angle, at each vertical one; not negative
}

// Web is a Table that can be interpolated and sampled. It is immutable.
type Web struct {
	Table
	cubic bool

	cells      *piecewise.Square // over latitude and longitude
	flux, peak float32
}

// The cells by which directions are sampled: how many there are, and the share of
// the samples that is spread evenly, for the light that falls between their probes.
const (
	rows, columns = 360, 48
	evenShare     = 0.02
)

// NewWeb interpolates a table: linearly, as lighting designers' programs do, or by Catmull-Rom splines, as Cycles does.
func NewWeb(t *Table, cubic bool) *Web {
	w := &Web{Table: *t, cubic: cubic}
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
func (w *Web) Intensity(d geom.Vec) float32 {
	vertical, horizontal := w.angles(d)
	v, s, withinV := locate(w.Vertical, vertical)
	h, t, withinH := locate(w.Horizontal, horizontal)
	switch {
	case !withinV || !withinH:
		return 0
	case !w.cubic:
		a, b := w.Candela[h], w.Candela[h+1]
		return geom.Lerp(t, geom.Lerp(s, a[v], a[v+1]), geom.Lerp(s, b[v], b[v+1]))
	}
	var planes [4]float32
	before, after := w.verticalNeighbours(v)
	for i, j := range w.horizontalNeighbours(h) {
		c := w.Candela[j]
		planes[i] = catmullRom(s, c[before], c[v], c[v+1], c[after])
	}
	return max(catmullRom(t, planes[0], planes[1], planes[2], planes[3]), 0)
}

// angles returns those of a direction, in degrees.
func (t *Table) angles(d geom.Vec) (vertical, horizontal float32) {
	switch t.System {
	case TypeB:
		return degrees(d.X, d.Z), degrees(-d.Y, geom.Sqrt(d.X*d.X+d.Z*d.Z))
	case TypeA:
		return degrees(d.X, geom.Sqrt(d.Y*d.Y+d.Z*d.Z)), degrees(-d.Y, d.Z)
	}
	first, last := t.Horizontal[0], t.Horizontal[len(t.Horizontal)-1]
	turns := (degrees(d.Y, d.X) - first) / 360
	return degrees(geom.Sqrt(d.X*d.X+d.Y*d.Y), d.Z), min(first+360*(turns-geom.Floor(turns)), last)
}

// degrees returns the angle of (x, y), from −180 to 180.
func degrees(y, x float32) float32 { return geom.CopySign(360*geom.Atan2(geom.Abs(y), x), y) }

// locate returns the interval that an angle is in, and how far along it.
func locate(angles []float32, x float32) (i int, t float32, within bool) {
	last := len(angles) - 1
	if !(x >= angles[0] && x <= angles[last]) {
		return 0, 0, false
	}
	i = sort.Search(last-1, func(i int) bool { return angles[i+1] > x })
	return i, (x - angles[i]) / (angles[i+1] - angles[i]), true
}

// verticalNeighbours returns the angles before and after the i-th interval. Beyond a pole the table comes back.
func (t *Table) verticalNeighbours(i int) (before, after int) {
	last := len(t.Vertical) - 1
	before, after = max(i-1, 0), min(i+2, last)
	if t.System == TypeC && t.Vertical[i] == 0 {
		before = 1
	}
	if t.System == TypeC && t.Vertical[i+1] == 180 {
		after = last - 1
	}
	return before, after
}

// horizontalNeighbours returns the two angles of the i-th interval, between the one before and the one after.
func (t *Table) horizontalNeighbours(i int) [4]int {
	last := len(t.Horizontal) - 1
	if t.System == TypeC {
		return [4]int{(i + last - 1) % last, i, i + 1, (i + 2) % last}
	}
	return [4]int{max(i-1, 0), i, i + 1, min(i+2, last)}
}

// catmullRom is the cubic from b to c that has the slopes (c − a)/2 and (d − b)/2 at its ends.
func catmullRom(t, a, b, c, d float32) float32 {
	chord := c - b
	start, end := (c-a)/2-chord, (d-b)/2-chord
	return b + t*(chord+(1-t)*((1-t)*start-t*end))
}
