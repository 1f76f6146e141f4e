// Package survey keeps the detail of scenes that lie far from the origin.
//
// At the millions of metres of a map's coordinates, single precision resolves half a
// metre. So the readers keep such numbers in double precision until they have chosen
// an origin among the shapes, and round only what is left. They record it in
// model.Scene.Origin. A scene that has nothing to gain is left exactly as it is.
package survey

import (
	"math"
	"slices"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
)

// near is the distance from the origin within which nothing is ever moved.
const near = 1000

// Far reports whether something of a size, at a distance from the origin, needs an origin
// of its own. Rays leave a surface by 2⁻²⁰ of its distance: so they must if that is
// a two-thousandth of the size, and, where it is a tenth of a unit, for any clear gain.
// What lies beyond model.MaxCoordinate is more likely a mistake, and is left to be refused.
func Far(distance, size float64) bool {
	return distance <= model.MaxCoordinate && (distance >= near && distance >= 512*size || distance >= 1e5 && distance >= 8*size)
}

// Origin returns what to take off the coordinates of a model that lies between two
// corners. That is zero unless it is Far, and else whole numbers near its middle.
func Origin(lo, hi Point) Point {
	centre := lo.Add(hi).Scale(0.5)
	if !Far(centre.MaxAbs(), hi.Sub(centre).MaxAbs()) {
		return Point{}
	}
	return centre.whole()
}

// OriginSeenFrom is like Origin for a scene that has a camera, and shapes at some places. It is zero
// unless half of them lie around the camera, so a wide ground or a distant moon does not decide it.
func OriginSeenFrom(camera Point, places []Point) Point {
	around := slices.DeleteFunc(slices.Clone(places), func(p Point) bool { return !Far(camera.MaxAbs(), p.Sub(camera).MaxAbs()) })
	if 2*len(around) < len(places) {
		return Point{}
	}
	return median(around).whole()
}

// median returns the median of each coordinate, or zero if there are no points.
func median(points []Point) (middle Point) {
	if len(points) == 0 {
		return middle
	}
	values := make([]float64, len(points))
	for axis := range middle {
		for i, p := range points {
			values[i] = p[axis]
		}
		slices.Sort(values)
		middle[axis] = values[len(values)/2]
	}
	return middle
}

// Point is a point or a vector in double precision.
type Point [3]float64

// PointOf returns v in double precision.
func PointOf(v geom.Vec) Point { return Point{float64(v.X), float64(v.Y), float64(v.Z)} }

// Rounded returns p in single precision.
func (p Point) Rounded() geom.Vec { return geom.V(float32(p[0]), float32(p[1]), float32(p[2])) }

// Add returns p + q.
func (p Point) Add(q Point) Point { return Point{p[0] + q[0], p[1] + q[1], p[2] + q[2]} }

// Sub returns p − q.
func (p Point) Sub(q Point) Point { return p.Add(q.Scale(-1)) }

// Scale returns s × p.
func (p Point) Scale(s float64) Point { return Point{s * p[0], s * p[1], s * p[2]} }

// MaxAbs returns the largest magnitude of a coordinate.
func (p Point) MaxAbs() float64 { return max(math.Abs(p[0]), math.Abs(p[1]), math.Abs(p[2])) }

func (p Point) dot(q Point) float64 { return p[0]*q[0] + p[1]*q[1] + p[2]*q[2] }

func (p Point) cross(q Point) Point {
	return Point{p[1]*q[2] - p[2]*q[1], p[2]*q[0] - p[0]*q[2], p[0]*q[1] - p[1]*q[0]}
}

func (p Point) unit() Point { return p.Scale(1 / math.Sqrt(p.dot(p))) }

func (p Point) whole() Point { return Point{math.Round(p[0]), math.Round(p[1]), math.Round(p[2])} }
