package guiding

import (
	"math"

	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// Site is where a bounce happens: three coordinates of position, and three of the normal.
type Site [6]float32

// At returns the Site of a point, given the normal on the side of the bounce.
func At(p, n geom.Vec) Site { return Site{p.X, p.Y, p.Z, n.X, n.Y, n.Z} }

// Position returns the point.
func (s *Site) Position() geom.Vec { return geom.V(s[0], s[1], s[2]) }

const maxDepth = 9

// Tree divides sites into regions. It is a complete binary tree, in which node i has
// the children 2i and 2i+1. Cut off at any depth, it gives 2^depth regions.
type Tree [1 << maxDepth]struct {
	axis uint32
	at   float32
}

// NewTree returns a Tree whose regions are small where some sites are many. It reorders them.
func NewTree(sites []Site) *Tree {
	t := new(Tree)
	t.divide(1, sites)
	return t
}

// maxNormalVariance is the variance of a component of the normals above which they are divided before the positions.
const maxNormalVariance = 0.05

func (t *Tree) divide(node int, sites []Site) {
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
		if sites[i][axis] < at {
			sites[n], sites[i], n = sites[i], sites[n], n+1
		}
	}
	t.divide(2*node, sites[:n])
	t.divide(2*node+1, sites[n:])
}

// widest returns which of three axes, from the first given, the sites vary most along.
func widest(sites []Site, first int) (axis int, mean float32, variance float64) {
	axis, variance = first, -1
	for a := first; a < first+3; a++ {
		var sum, squares float64
		for i := range sites {
			x := float64(sites[i][a] - sites[0][a])
			sum, squares = sum+x, squares+x*x
		}
		n := float64(len(sites))
		if v := squares/n - sum/n*sum/n; v > variance {
			axis, mean, variance = a, sites[0][a]+float32(sum/n), v
		}
	}
	return axis, mean, variance
}

// region returns which region holds a site, of so many: a power of two.
func (t *Tree) region(s *Site, regions int) int {
	node := uint32(1)
	for int(node) < regions {
		n := &t[node%uint32(len(t))]
		node = 2*node + 1 - math.Float32bits(s[n.axis]-n.at)>>31
	}
	return int(node) - regions
}
