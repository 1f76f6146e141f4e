package emission

import (
	"math"
	"slices"

	"github.com/metrolight/metrolight/render/internal/path"
)

// record is a point at which a subpath found some light.
type record struct {
	at path.EmissionPoint

	// The variance that it brought, and the density of the guide there at the time.
	variance, pdf float32
}

// moment, summed over a box, estimates the variance that it has under the uniform density.
func (f *record) moment() float64 { return float64(f.variance) * float64(f.pdf) }

const (
	uniformShare    = 0.25       // of the density, since a box that has yielded nothing may only have been unlucky
	minRecords      = 16         // in a box that is to be halved
	minSide         = 1.0 / 8192 // of a box
	priorRecords    = 0.5        // the records that each half is credited with, besides its own
	maxSplitPenalty = 0.2        // the gain at which halving is always worth it
)

// fit returns the guide under which some records would have had the least variance.
// It is uniform along all but the first so many axes.
func fit(records []record, axes int) guide {
	root := divide(slices.Clone(records), whole, axes, 0)
	if root.halves == nil {
		return nil
	}
	f := make(guide, 1, 2*root.leaves)
	f.flatten(0, &root, 1, root.mass)
	return f
}

// subtree is a tree in the making. The best chance for a leaf is in proportion to its mass,
// √(moment × volume), and the variance that is then left is the square of the total mass.
type subtree struct {
	mass   float64
	leaves int

	halves *[2]subtree
	axis   int
	middle float32
}

// divide returns the tree for the records in a box, which it reorders.
func divide(records []record, b box, axes int, prior float64) subtree {
	var variance, moment, squares float64
	var lower [path.EmissionAxes]float64
	for i := range records {
		m := records[i].moment()
		variance, moment, squares = variance+float64(records[i].variance), moment+m, squares+m*m
		for a := range axes {
			lower[a] += m * float64(below(records[i].at[a], b.middle(a)))
		}
	}
	leaf := subtree{mass: math.Sqrt((moment + prior) * b.volume()), leaves: 1}
	if len(records) < minRecords {
		return leaf
	}

	// Take the axis along which the records are most skewed. If that may be chance, take a long one.
	count := moment * moment / squares // of equal records that would say as much
	axis, most := -1, 0.0
	for a := range axes {
		if skew := math.Abs(lower[a]/moment-0.5) + 0.5*float64(b.size[a])/math.Sqrt(count); skew > most && b.size[a] > minSide {
			axis, most = a, skew
		}
	}
	if axis < 0 {
		return leaf
	}
	middle, n := b.middle(axis), 0
	for i := range records {
		if records[i].at[axis] < middle {
			records[n], records[i], n = records[i], records[n], n+1
		}
	}
	b.size[axis] /= 2
	upper := b
	upper.low[axis] = middle
	prior = priorRecords * min(moment, variance/b.volume()) / float64(len(records)) // no box can have had a greater density
	halves := &[2]subtree{divide(records[:n], b, axes, prior), divide(records[n:], upper, axes, prior)}

	// Even among records that are pure noise, every leaf seems to gain a little.
	tree := subtree{halves[0].mass + halves[1].mass, halves[0].leaves + halves[1].leaves, halves, axis, middle}
	if penalty := min(0.5*float64(tree.leaves-1)/count, maxSplitPenalty); tree.mass < leaf.mass*(1-penalty) {
		return tree
	}
	return leaf
}

// flatten writes a draft of some volume into the i-th node, and appends its descendants.
func (f *guide) flatten(i int, d *subtree, volume, total float64) {
	probability := func(d *subtree, volume float64) float64 { return uniformShare*volume + (1-uniformShare)*d.mass/total }
	if d.halves == nil {
		(*f)[i].value = float32(probability(d, volume) / volume)
		return
	}
	halves := len(*f)
	*f = append(*f, node{}, node{})
	(*f)[i] = node{uint32(halves), uint32(d.axis), d.middle, float32(probability(&d.halves[0], volume/2) / probability(d, volume))}
	f.flatten(halves, &d.halves[0], volume/2, total)
	f.flatten(halves+1, &d.halves[1], volume/2, total)
}
