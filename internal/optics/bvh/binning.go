package bvh

// The two loops in which a build spends its time. These are the Go twins of the assembly: see gen.

const bins = 16

// binning sorts references by their centres into count bins along each axis.
type binning struct {
	origin, scale [4]float32
	count         int
	costs         [3][bins]float32 // of a cut before each bin
}

// newBinning spreads bins over a box of centres. An axis along which that is flat has a scale of zero.
func newBinning(centres *reference, count int) binning {
	g, size := binning{count: count}, centres.box().Size()
	for axis := range 3 {
		if extent := size.Axis(axis); extent > 1e-30 {
			g.origin[axis], g.scale[axis] = centres.lo.Axis(axis), (float32(count)-0.01)/extent
		}
	}
	return g
}

// measureInGo finds the union of some references, and the box of their centres.
func measureInGo(refs []reference, bounds, centres *reference) {
	*bounds, *centres = noReference, noReference
	for i := range refs {
		c := refs[i].centre()
		bounds.add(&refs[i])
		centres.add(&reference{lo: c, negHi: c.Neg()})
	}
}

// sweepInGo fills the bins, and from them the costs.
func sweepInGo(refs []reference, g *binning) {
	for axis := range 3 {
		var binned [bins]reference
		for i := range g.count {
			binned[i] = noReference
		}
		for i := range refs {
			binned[int((refs[i].centre().Axis(axis)-g.origin[axis])*g.scale[axis])&(bins-1)].add(&refs[i])
		}
		left, right := noReference, noReference
		for i := 1; i < g.count; i++ {
			left.add(&binned[i-1])
			g.costs[axis][i] = left.cost()
		}
		for i := g.count - 1; i > 0; i-- {
			right.add(&binned[i])
			g.costs[axis][i] += right.cost()
		}
	}
}
