package photometry

import (
	"sort"

	"github.com/metrolight/metrolight/internal/numeric/geom"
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

// Filter is a way to interpolate a Table.
type Filter uint8

// The filters.
const (
	Linear Filter = iota

	// Cycles is Catmull-Rom interpolation as Cycles 4.3 does it, with zeros beyond the first and last horizontal
	// angles. The spline overshoots there, so a luminaire that is the same all round gains a twelfth in the mean.
	Cycles
)

// Intensity returns the candelas in a unit direction.
func (t *Table) Intensity(d geom.Vec, filter Filter) float32 {
	vertical, horizontal := t.angles(d)
	v, along, withinV := locate(t.Vertical, vertical)
	h, across, withinH := locate(t.Horizontal, horizontal)
	switch {
	case !withinV || !withinH:
		return 0
	case filter == Linear:
		a, b := t.Candela[h], t.Candela[h+1]
		return geom.Lerp(across, geom.Lerp(along, a[v], a[v+1]), geom.Lerp(along, b[v], b[v+1]))
	}
	var planes [4]float32
	for i := range planes {
		planes[i] = catmullRom(along, t.entry(h+i-1, v-1), t.entry(h+i-1, v), t.entry(h+i-1, v+1), t.entry(h+i-1, v+2))
	}
	return max(catmullRom(across, planes[0], planes[1], planes[2], planes[3]), 0)
}

// entry returns one of the table, or what Cycles takes for one just outside it.
func (t *Table) entry(h, v int) float32 {
	if v < 0 && t.System == TypeC && t.Vertical[0] == 0 { // the table comes back beyond the pole
		v = -v
	}
	if h < 0 || h >= len(t.Horizontal) || v < 0 || v >= len(t.Vertical) {
		return 0
	}
	return t.Candela[h][v]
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

// catmullRom is the cubic from b to c that has the slopes (c − a)/2 and (d − b)/2 at its ends.
func catmullRom(t, a, b, c, d float32) float32 {
	chord := c - b
	start, end := (c-a)/2-chord, (d-b)/2-chord
	return b + t*(chord+(1-t)*((1-t)*start-t*end))
}
