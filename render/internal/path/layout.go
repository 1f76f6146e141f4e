package path

import (
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/mlt"
)

// Layouts tells mutations what the dimensions of a strategy's paths mean. Paths that have an
// anchor bear longer moves, so they are a class apart. So is each S and T up to four.
type Layouts struct{ Free, Anchored mlt.Layout }

// Of returns the layout of a contribution that Evaluate has found.
func (l *Layouts) Of(c *Contribution) *mlt.Layout {
	if c.Anchored {
		return &l.Anchored
	}
	return &l.Free
}

// maxVertices is the most that a subpath can have.
const maxVertices = model.MaxDepth + 2

// vertexSpans has the dimensions of the camera's vertices from the last to the first, and
// then the light's from the first on. So those of every strategy are a part of it.
var vertexSpans = func() (spans [2 * maxVertices]mlt.Span) {
	for k := range maxVertices {
		camera, light := blockAt(FromCamera, k), blockAt(FromLight, k)
		spans[maxVertices-1-k] = mlt.Span{From: camera, To: camera + sobol.Lanes}
		spans[maxVertices+k] = mlt.Span{From: light, To: light + sobol.Lanes}
	}
	return spans
}()

// Layouts returns those of s.
func (s Strategy) Layouts() Layouts {
	lens := dimFilm
	switch {
	case s.T > 1:
	case s.S > 1: // the last segment from the light decides where the path is seen
		lens = blockAt(FromLight, s.S-2) + laneDirection
	default:
		lens = blockAt(FromCamera, 1) + laneLight
	}
	blocks := [2]int{FromCamera: s.T - 1, FromLight: s.S - 1}
	if s.S == 1 {
		blocks[FromCamera] = max(s.T, 2) // the last vertex chooses the light
	}
	vertices := vertexSpans[maxVertices-max(blocks[FromCamera], 0) : maxVertices+max(blocks[FromLight], 0)]
	const sides = 4
	class := min(s.S, sides-1)*sides + min(s.T-1, sides-1)
	if s.IsMerge() {
		class = 0 // that of S = 0 and T = 1, which is no strategy
	}
	free := mlt.Layout{Fixed: firstDim, Class: 2 * class, Lens: mlt.Span{From: lens, To: lens + 2}, Vertices: vertices, Strategies: s.Depth() + 2}
	anchored := free
	anchored.Class++
	return Layouts{free, anchored}
}
