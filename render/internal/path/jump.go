package path

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/camera"
	"github.com/metrolight/metrolight/mlt"
)

// When a mutation changes a path's strategy and keeps its numbers, those make another
// path altogether. A reversible jump (Bitterli et al. 2018) keeps the path instead. It
// moves the connection by one edge, so that the tip of one subpath becomes that of the
// other, and inverts the sampling of the edge that now leads there.
//
// Only diffuse bounces and the camera can be inverted, so the light subpath keeps at least
// one scattering vertex (S ≥ 2). The numbers that choose a lobe or a material on the new
// edge are drawn afresh, and those of the old edge are dropped. They are uniform, so they
// add nothing to the acceptance ratio (Green 1995).

// jump tries a strategy on the chain's current path. It finds nothing if the path
// cannot be made that way, or could not jump back.
func (e *Evaluator) jump(s Strategy) {
	giver, taker := &e.fromLight, &e.fromCamera
	oldS := len(e.caches[FromLight].current) + 1
	switch {
	case min(s.S, oldS) < 2:
		return
	case s.S == oldS+1:
		giver, taker = taker, giver
	case s.S != oldS-1:
		return
	}
	given, kept := e.caches[giver.side].current, e.caches[taker.side].current
	moved := given[len(given)-1]
	if !isInvertible(given) {
		return
	}
	before, _, _ := e.invertEdge(given[:len(given)-1], moved)
	after, dim, u := e.invertEdge(kept, moved)
	if !(before > 0 && after > 0) {
		return
	}
	e.numbers.chain.Amend(float64(after/before), mlt.Coordinate{Dim: dim, X: float64(u.X)}, mlt.Coordinate{Dim: dim + 1, X: float64(u.Y)})
	if e.evaluateStrategy(s); len(e.found) == 0 {
		return
	}
	const tolerance = 1e-2 // of the length of the edge, for its ray starts a little off the surface
	tip, from := taker.Tip(), taker.Vertices[taker.Last-1]
	if !isInvertible(taker.Vertices[1:taker.Last+1]) || tip.P.Sub(moved.P).Len() > tolerance*tip.P.Sub(from.P).Len() {
		e.found = e.found[:0]
	}
}

// isInvertible reports whether the last of a subpath's scattering vertices is on a surface, and
// was reached through vacuum by a diffuse bounce. Where there is only one, it must be the camera's.
func isInvertible(vertices []*Vertex) bool {
	v := vertices[len(vertices)-1]
	return v.Primitive != nil && v.InVacuum && (len(vertices) == 1 || v.afterDiffuse)
}

// invertEdge returns the density per unit area with which a vertex is reached from the last
// of some others, or from the camera if there are none, and the pair of numbers that does so.
func (e *Evaluator) invertEdge(before []*Vertex, to *Vertex) (density float32, dim int, u geom.Vec2) {
	if len(before) == 0 {
		var sight camera.Projection
		if !e.camera.IsInvertible() || !e.camera.Project(&sight, to.P, e.lens) {
			return 0, 0, u
		}
		u = geom.Vec2{X: sight.Position.X / float32(e.width), Y: sight.Position.Y / float32(e.height)}
		return sight.PDF * geom.Abs(to.Ng.Dot(to.P.Sub(sight.Origin).Unit())), dimFilm, u
	}
	from := before[len(before)-1]
	if from.Primitive == nil {
		return 0, 0, u
	}
	return diffuseDensity(from, to) * geom.InvPi, from.firstDim + laneDirection, from.BSDF.Invert(to.P.Sub(from.P).Unit())
}
