// Package selection learns which lights to sample from each part of a scene.
//
// Each region has a density over the number that chooses a light, in proportion to the root of the
// variance that it has yielded. So it comes to know which lights its surfaces face, and which are hidden from them.
package selection

import (
	"math"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/regions"
)

const (
	regionCount = 128

	// bins is the number of steps in a density. The shares of two, three or four infinite lights end at steps.
	bins = 24
)

// density is a [path.Selection].
type density struct {
	sums [bins + 1]float32 // running

	// first has the bin in which each of some equal steps of the sums starts (Chen and Asau 1974). No bin is narrower than a step.
	first [steps]uint8
}

const steps = 128

// index sets first from the sums.
func (d *density) index() {
	bin := uint8(0)
	for step := range d.first {
		for d.sums[bin+1] <= float32(step)/steps {
			bin++
		}
		d.first[step] = bin
	}
}

// Warp turns a uniform number into one that has the density.
func (d *density) Warp(u float32) float32 {
	bin := int(d.first[int(u*steps)%steps])
	bin += 1 - int(math.Float32bits(u-d.sums[bin+1])>>31) // if u has reached the next, without a branch
	low := d.sums[bin]
	return geom.Clamp((float32(bin)+(u-low)/(d.sums[bin+1]-low))*(1.0/bins), 0, geom.BelowOne)
}

// PDF returns the density of a number.
func (d *density) PDF(u float32) float32 {
	bin := binOf(u)
	return (d.sums[bin+1] - d.sums[bin]) * bins
}

func binOf(u float32) int { return min(int(u*bins), bins-1) }

// guide is an immutable [path.LightGuide].
type guide struct {
	tree      *regions.Tree
	densities []density // by region, or none if all are uniform
}

// At implements [path.LightGuide].
func (g *guide) At(s path.Site) (uint16, path.Selection) {
	region := g.tree.Region(&s, regionCount)
	if g.densities == nil {
		return uint16(region), nil
	}
	return uint16(region), &g.densities[region]
}

const (
	uniformShare = 0.2 // of each density, so that no light is given up

	// prior is how much of a mean region's variance each starts with, so that one which has seen little goes by the others.
	prior = 0.3
)

// fit returns the guide for some moments, by region and bin.
func fit(tree *regions.Tree, moments []float32) *guide {
	g := &guide{tree: tree}
	var everywhere [bins]float32
	var total float32
	for i, moment := range moments {
		everywhere[i%bins], total = everywhere[i%bins]+moment, total+moment
	}
	if total == 0 {
		return g
	}
	g.densities = make([]density, regionCount)
	for region := range g.densities {
		var roots [bins]float32
		var sum float32
		for bin, moment := range moments[region*bins:][:bins] {
			roots[bin] = geom.Sqrt(moment + prior*everywhere[bin]/regionCount)
			sum += roots[bin]
		}
		d := &g.densities[region]
		for bin, root := range roots {
			d.sums[bin+1] = d.sums[bin] + geom.Lerp(uniformShare, root/(sum+1e-30), 1.0/bins)
		}
		d.sums[bins] = 1
		d.index()
	}
	return g
}
