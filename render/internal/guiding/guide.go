// Package guiding is directional guiding. It learns in which directions diffuse bounces find light.
//
// The scene's surfaces are divided into regions. Each has a density over the two
// numbers that a bounce turns into a direction, in proportion to the root of the
// variance that they have yielded (Müller, Gross and Novák 2017; Rath et al. 2020).
// As it is over numbers and not directions, the cosine comes with it for nothing.
package guiding

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/piecewise"
)

// A region's density is constant in each cell of a square grid.
const side, cells = 16, side * side

// Guide is an immutable set of regions. Nil leaves all bounces alone.
type Guide struct {
	tree    *Tree
	regions []Region
}

// Region is the density in one. The zero value is uniform.
type Region struct{ square *piecewise.Square }

// At returns the region that holds a site.
func (g *Guide) At(s *Site) Region {
	if g == nil {
		return Region{}
	}
	return g.regions[g.tree.region(s, len(g.regions))]
}

// Regions returns how many are not uniform.
func (g *Guide) Regions() (n int) {
	if g == nil {
		return 0
	}
	for _, r := range g.regions {
		if !r.IsUniform() {
			n++
		}
	}
	return n
}

// IsUniform reports whether the region leaves bounces alone.
func (r Region) IsUniform() bool { return r.square == nil }

// Warp turns a uniform point into one that has the density.
func (r Region) Warp(u geom.Vec2) geom.Vec2 {
	if !r.IsUniform() {
		u, _, _ = r.square.Sample(u)
	}
	return u
}

// PDF returns the density at a point.
func (r Region) PDF(u geom.Vec2) float32 {
	if r.IsUniform() {
		return 1
	}
	return r.square.Density(cellOf(u))
}

func cellOf(u geom.Vec2) (x, y int) { return int(u.X * side), int(u.Y * side) }
