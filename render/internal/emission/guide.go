// Package emission is emission guiding. It sends light subpaths where they have been worth the most: at the
// glass and not at the ground around it, and through the window and not at the roof.
package emission

import (
	"math"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/render/internal/path"
)

// guide is an immutable [path.EmissionGuide]. It is constant in each leaf of a tree
// that halves boxes, so it can close in on a very small target. Nil is the uniform density.
type guide []node

type node struct {
	halves uint32 // the index of the lower one, which the upper follows; zero for a leaf
	axis   uint32
	middle float32
	value  float32 // the chance of the lower half, or the density in a leaf
}

// Warp turns a uniform point into one that has the density. It keeps their order along
// each axis, and so keeps strata (McCool and Harwood 1997; Clarberg et al. 2005).
func (f guide) Warp(u path.EmissionPoint) path.EmissionPoint {
	if f == nil {
		return u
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
		u[a] = geom.Clamp(b.low[a]+u[a]*b.size[a], 0, (b.low[a]+b.size[a])*geom.BelowOne)
	}
	return u
}

// PDF returns the density at a point.
func (f guide) PDF(p path.EmissionPoint) float32 {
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

type box struct{ low, size path.EmissionPoint }

var whole = box{size: path.EmissionPoint{1, 1, 1, 1, 1}}

func (b *box) middle(axis int) float32 { return b.low[axis] + b.size[axis]/2 }

func (b *box) volume() float64 {
	volume := 1.0
	for _, side := range b.size {
		volume *= float64(side)
	}
	return volume
}
