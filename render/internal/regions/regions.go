// Package regions divides the surfaces of a scene into regions, for what is learnt of each.
package regions

import (
	"math"

	"github.com/metrolight/metrolight/render/internal/path"
)

// coordinates returns a site's three of position, and three of its normal.
func coordinates(s *path.Site) [6]float32 {
	return [6]float32{s.P.X, s.P.Y, s.P.Z, s.Normal.X, s.Normal.Y, s.Normal.Z}
}

// Most is the number of regions of a whole Tree.
const Most = 1 << 9

// Tree divides sites into regions. It is a complete binary tree, in which node i has
// the children 2i and 2i+1. Cut off at any depth, it gives 2^depth regions.
type Tree [Most]struct {
	axis uint32
	at   float32
}

// NewTree returns a Tree whose regions are small where some sites are many. It reorders them.
func NewTree(sites []path.Site) *Tree {
	t := new(Tree)
	t.divide(1, sites)
	return t
}

// maxNormalVariance is the variance of a component of the normals above which they are divided before the positions.
const maxNormalVariance = 0.05

func (t *Tree) divide(node int, sites []path.Site) {
	if node >= len(t) || len(sites) < 2 {
		return
	}
	axis, at, variance := widest(sites, 3)
	if variance < maxNormalVariance {
		axis, at, _ = widest(sites, 0)
	}
	t[node].axis, t[node].at = uint32(axis), at
	n := 0
	for i := range sites {
		if coordinates(&sites[i])[axis] < at {
			sites[n], sites[i], n = sites[i], sites[n], n+1
		}
	}
	t.divide(2*node, sites[:n])
	t.divide(2*node+1, sites[n:])
}

// widest returns which of three axes, from the first given, the sites vary most along.
func widest(sites []path.Site, first int) (axis int, mean float32, variance float64) {
	axis, variance = first, -1
	for a := first; a < first+3; a++ {
		var sum, squares float64
		origin := coordinates(&sites[0])[a]
		for i := range sites {
			x := float64(coordinates(&sites[i])[a] - origin)
			sum, squares = sum+x, squares+x*x
		}
		n := float64(len(sites))
		if v := squares/n - sum/n*sum/n; v > variance {
			axis, mean, variance = a, origin+float32(sum/n), v
		}
	}
	return axis, mean, variance
}

// Region returns which region holds a site, of so many: a power of two.
func (t *Tree) Region(s *path.Site, regions int) int {
	at, node := [8]float32{s.P.X, s.P.Y, s.P.Z, s.Normal.X, s.Normal.Y, s.Normal.Z}, uint32(1) // which needs no check of bounds
	for node < uint32(regions) {
		n := &t[node%Most]
		node = 2*node + 1 - math.Float32bits(at[n.axis%8]-n.at)>>31
	}
	return int(node) - regions
}
