// Package emission is emission guiding. It sends light subpaths where they have been worth the most: at the
// glass and not at the ground around it, and through the window and not at the roof.
package emission

import (
	"math"

	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// Axes is how many numbers start a light subpath: two for its direction, two for
// its position, and one to choose the light.
const Axes = 5

// Point is those numbers, each in [0, 1).
type Point [Axes]float32

// Guide is an immutable density over Points. It is constant in each leaf of a tree
// that halves boxes, so it can close in on a very small target. Nil is the uniform density.
type Guide []node

type node struct {
	halves uint32 // the index of the lower one, which the upper follows; zero for a leaf
	axis   uint32
	middle float32
	value  float32 // the chance of the lower half, or the density in a leaf
}

// Boxes returns the number of leaves.
func (f Guide) Boxes() int { return len(f)/2 + 1 }

// Warp turns a uniform point into one that has the density. It keeps their order along
// each axis, and so keeps strata (McCool and Harwood 1997; Clarberg et al. 2005).
func (f Guide) Warp(u *Point) {
	if f == nil {
		return
	}
	b := whole
	for n := &f[0]; n.halves != 0; {
		a := n.axis
		if b.size[a] /= 2; u[a] < n.value {
			u[a], n = u[a]/n.value, &f[n.halves]
		} else {
			u[a], b.low[a], n = (u[a]-n.value)/(1-n.value), n.middle, &f[n.halves+1]
		}
	}
	for a := range u {
		u[a] = min(b.low[a]+u[a]*b.size[a], (b.low[a]+b.size[a])*geom.BelowOne)
	}
}

// PDF returns the density at a point.
func (f Guide) PDF(p *Point) float32 {
	if f == nil {
		return 1
	}
	n := &f[0]
	for n.halves != 0 {
		n = &f[n.halves+1-below(p[n.axis], n.middle)]
	}
	return n.value
}

// below returns one if x < limit and zero otherwise, without a branch.
func below(x, limit float32) uint32 { return math.Float32bits(x-limit) >> 31 }

type box struct{ low, size Point }

var whole = box{size: Point{1, 1, 1, 1, 1}}

func (b *box) middle(axis int) float32 { return b.low[axis] + b.size[axis]/2 }

func (b *box) volume() float64 {
	volume := 1.0
	for _, side := range b.size {
		volume *= float64(side)
	}
	return volume
}
