package path

import (
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/mlt"
)

// Traits say which mutations a path bears. Where it bounces sharply, they must be small.
type Traits uint8

const (
	glossyFirst      Traits = 1 << iota // at the first surface that the camera sees
	glossyLater                         // at another within a subpath
	glossyConnection                    // at an end of the connection
	anchored                            // it has an anchor

	// TraitSets is the number of values of Traits.
	TraitSets = 1 << iota
)

// glossyDensity is about twice the most that a diffuse bounce can have.
const glossyDensity = 0.7

// Layouts tells mutations what the dimensions of a strategy's paths mean. There
// is a class for each set of Traits, and for each S and T up to four.
func (s Strategy) Layouts() (byTraits [TraitSets]mlt.Layout) {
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
	var vertices []mlt.Span
	for side, n := range blocks {
		for k := range n {
			vertices = append(vertices, mlt.Span{From: blockAt(Side(side), k), To: blockAt(Side(side), k) + sobol.Lanes})
		}
	}
	const sides = 4
	class := min(s.S, sides-1)*sides + min(s.T-1, sides-1)
	if s.IsMerge() {
		class = 0 // that of S = 0 and T = 1, which is no strategy
	}
	for traits := range byTraits {
		byTraits[traits] = mlt.Layout{
			Fixed: firstDim, Class: class*TraitSets + traits,
			Lens: mlt.Span{From: lens, To: lens + 2}, Vertices: vertices,
		}
		byTraits[traits].Strategies = s.Depth() + 2
	}
	return byTraits
}
