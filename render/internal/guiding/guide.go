// Package guiding is directional guiding. It learns in which directions diffuse bounces find light.
//
// The scene's surfaces are divided into regions. Each has a density over the two
// numbers that a bounce turns into a direction, in proportion to the root of the
// variance that they have yielded (Müller, Gross and Novák 2017; Rath et al. 2020).
// As it is over numbers and not directions, the cosine comes with it for nothing.
package guiding

import (
	"github.com/metrolight/metrolight/internal/numeric/piecewise"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/regions"
)

// A region's density is constant in each cell of a square grid.
const side, cells = 16, side * side

// guide is an immutable [path.DirectionGuide].
type guide struct {
	tree      *regions.Tree
	densities []*piecewise.Square // by region; nil for a uniform one
}

// At implements [path.DirectionGuide].
func (g *guide) At(s path.Site) *piecewise.Square {
	return g.densities[g.tree.Region(&s, len(g.densities))]
}
