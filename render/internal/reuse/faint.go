package reuse

import (
	"math/bits"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/light"
)

// Most of a tail's light is in several faint contributions, and leaves its start diffusely. For those a cruder
// approximation serves: every receiver gets the radiance that the typical one would, through its diffuse lobe.
// They can then be summed, and a receiver costs little more than its shadow ray, however many there are.

// faintLight is such a contribution.
type faintLight struct {
	radiance spectrum.RGB // over the rate at which it was tried
	order    int          // of the block that shares it
	group    light.Group
}

// These were fitted on the rooms and on cornell-box, but for faintPDF. The other settings that were tried changed the error by about a tenth at most.
const (
	// Light is faint below this level, if the start's density for it and the part of the receivers' bounces that is glossy are below these.
	faintLevel, faintPDF, faintGloss = 1, 0.7, 0.5

	// A faint contribution is shared among faintSpread times as many receivers as the plan says, since they cost less.
	// It has faintBlock more besides, because those of one tail rise and fall together.
	faintSpread, faintBlock = 2, 1
)

func (g *group) isFaint(c *contribution, r *usualReception) bool {
	return g.tail.kind == onSurface && r.level < min(faintLevel, g.plan.Ceiling) && r.pdf < faintPDF &&
		1-g.typical.diffuse < faintGloss && c.depth <= g.typical.spareDepth
}

func (g *group) addFaint(c *contribution, r *usualReception) {
	if r.level > 0 {
		g.faint = append(g.faint, faintLight{r.radiance.Scale(1 / c.rate), orderFor(faintSpread*g.plan.Spread*r.level + faintBlock), c.group})
	}
}

// diffuseShares say how light is divided among the members of the owner's blocks, by the balance heuristic.
type diffuseShares struct {
	densities [maxGroup]float32     // with which each member's diffuse lobe finds the start, times π
	own       [maxOrder + 1]float32 // the owner's part of their sum, by order
	estimate  float32               // one over the density with which the owner did find it, times π
}

// shareFaint takes the faint light of the tail from its owner, and divides it.
func (g *group) shareFaint() {
	var sums [maxOrder + 1]spectrum.RGB
	widest := 0
	for i := range g.faint {
		f := &g.faint[i]
		sums[f.order], widest = sums[f.order].Add(f.radiance), max(widest, f.order)
	}
	var shares diffuseShares
	if widest == 0 || g.members[g.owner].diffuse == 0 || !g.reach(widest) || !g.setShares(&shares, widest) {
		return
	}
	radiances := shares.byOrder(&sums, widest)
	for i, hi := g.block(widest); i < hi; i++ {
		x := g.members[i]
		x.gain = x.gain.Add(radiances[g.orderWith(i)].Mul(x.albedo).Scale(shares.densities[i] * x.weight))
	}
	if g.slots > 0 {
		g.itemiseFaint(&shares)
	}
}

// itemiseFaint does the same for the slot of each contribution.
func (g *group) itemiseFaint(shares *diffuseShares) {
	for _, f := range g.faint {
		var alone [maxOrder + 1]spectrum.RGB
		alone[f.order] = f.radiance
		radiances := shares.byOrder(&alone, f.order)
		for i, hi := g.block(f.order); i < hi; i++ {
			x := g.members[i]
			g.itemise(g.numbers[i], f.group, radiances[g.orderWith(i)].Mul(x.albedo).Scale(shares.densities[i]*x.weight))
		}
	}
}

// orderWith returns that of the least block that has both a member and the owner.
func (g *group) orderWith(member int) int { return min(bits.Len(uint(member^g.owner)), maxOrder) }

// setShares sets them up to some order, and reports whether they are all numbers.
func (g *group) setShares(s *diffuseShares, widest int) bool {
	for i, hi := g.block(widest); i < hi; i++ {
		s.densities[i] = g.links[i].cos * g.links[i].geometry * g.members[i].diffuse
		s.own[g.orderWith(i)] += s.densities[i]
	}
	var sum float32
	for order := range s.own[:widest+1] {
		sum += s.own[order]
		s.own[order] = s.densities[g.owner] / sum
	}
	s.estimate = geom.InvPi / (g.tail.pdf * g.links[g.owner].geometry)
	return s.densities[g.owner] > 0 && sum < geom.Far && s.estimate < geom.Far
}

// byOrder returns the radiance that a member gains, by its orderWith, from the sums for the blocks of each order.
// The owner's is negative, for it gives them all up.
func (s *diffuseShares) byOrder(sums *[maxOrder + 1]spectrum.RGB, widest int) (radiances [maxOrder + 1]spectrum.RGB) {
	var shared spectrum.RGB
	for order := widest; order > 0; order-- {
		shared = shared.Add(sums[order].Scale(s.own[order] * s.estimate))
		radiances[order], radiances[0] = shared, radiances[0].Add(sums[order].Scale((s.own[order]-1)*s.estimate))
	}
	return radiances
}
