package survey

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// Remainders has what rounding to single precision took from each of a list of points. It
// ends with the last that is far enough out to matter, so most lists have none.
type Remainders []geom.Vec

// Round returns p in single precision, and notes what that takes from it as the point with an index.
// Indices must come in order.
func (r *Remainders) Round(index int, p Point) geom.Vec {
	rounded := p.Rounded()
	if rounded.MaxAbs() >= near/2 {
		if rest := p.Sub(PointOf(rounded)).Rounded(); rest != (geom.Vec{}) {
			*r = append(append(*r, make([]geom.Vec, index-len(*r))...), rest)
		}
	}
	return rounded
}

// Restore returns the point with an index as it was before it was rounded.
func (r Remainders) Restore(index int, rounded geom.Vec) Point {
	if index < len(r) {
		return PointOf(rounded).Add(PointOf(r[index]))
	}
	return PointOf(rounded)
}

// Shift returns the points as they were before they were rounded, less an origin.
func (r Remainders) Shift(rounded []geom.Vec, origin Point) []geom.Vec {
	shifted := make([]geom.Vec, len(rounded))
	for i, p := range rounded {
		shifted[i] = r.Restore(i, p).Sub(origin).Rounded()
	}
	return shifted
}

// OriginOf returns the Origin of some points. If there are indices, only the points that they name count.
func OriginOf(points []geom.Vec, indices []uint32) Point {
	first := 0
	if len(indices) > 0 {
		first = int(indices[0])
	}
	if first >= len(points) || points[first].MaxAbs() < near/2 {
		return Point{}
	}
	box := geom.EmptyBox()
	for _, i := range indices {
		box = box.Grow(points[i])
	}
	for i := 0; indices == nil && i < len(points); i++ {
		box = box.Grow(points[i])
	}
	return Origin(PointOf(box.Min), PointOf(box.Max))
}
