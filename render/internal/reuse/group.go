package reuse

import (
	"math/bits"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
)

const (
	// maxGroup is the most receivers that one contribution is shared among. It is a power of two.
	maxGroup = 32

	// leastSkyLevel is the least level of the sky that is shared. Where it is less, the sky is easy
	// to find, and a pixel's own stratified samples do better than those of its neighbours.
	leastSkyLevel = 2

	// usualPDF is that of a diffuse bounce.
	usualPDF = 0.2
)

// group is some receivers that lie close together. So does each aligned run of a power of two of them.
type group struct {
	*Batch
	plan  *Plan
	scene Occluder
	cost  Cost

	members [maxGroup]*Receiver
	size    int
	typical Receiver // a Lambertian one in their midst, by which it is decided how far a contribution is shared

	// The links to the tail in hand, which are known for the members from lo to hi.
	links  [maxGroup]link
	lo, hi int
	start  scatterer
}

func (g *group) gather(members []feature) {
	g.size, g.typical = len(members), Receiver{}
	t, share := &g.typical, 1/float32(len(members))
	for i := range members {
		r := &g.Receivers[members[i].receiver]
		g.members[i] = r
		t.albedo = t.albedo.Add(r.albedo.Scale(r.Weight * r.Sensitivity * share))
		t.Weight, t.Connections = t.Weight+r.Weight*share, t.Connections+r.Connections*share
		t.Origin, t.DVCM = t.Origin.AddScaled(r.Origin, share), t.DVCM+r.DVCM*share
		t.Merges += r.Merges * share
	}
	t.Sensitivity = 1 / t.Weight
}

// share shares each of a tail's contributions among a number of members in proportion to its level.
func (g *group) share(owner int, tail *Tail) {
	if tail.first == tail.last {
		return
	}
	g.lo, g.hi, g.start.dir = owner, owner, geom.Vec{}
	usual := g.usualLink(tail)
	for i := tail.first; i < tail.last; i++ {
		c := &g.contributions[i]
		g.prepare(tail, c)
		level := g.receive(&g.typical, &usual, tail, c).level
		wanted := level * g.plan.Spread
		if !(wanted >= 1.5) || tail.Kind != Surface && level < leastSkyLevel*g.typical.Weight {
			continue
		}
		if g.lo == g.hi {
			g.hi++
			if x := g.members[owner]; !g.link(&g.links[owner], x, tail) || tail.Unsure && g.isHidden(x, tail) {
				return
			}
		}
		size := 1 << (bits.Len(uint(min(wanted*(4.0/3), maxGroup))) - 1) // the nearest power of two
		lo := owner &^ (size - 1)
		hi := min(lo+size, g.size)
		g.extend(tail, lo, hi)
		g.distribute(owner, tail, c, lo, hi)
	}
}

// extend makes the links known for the members from lo to hi.
func (g *group) extend(tail *Tail, lo, hi int) {
	for i := lo; i < hi; i++ {
		if x, l := g.members[i], &g.links[i]; (i < g.lo || i >= g.hi) && (!g.link(l, x, tail) || g.isHidden(x, tail)) {
			l.pdf = 0
		}
	}
	g.lo, g.hi = min(g.lo, lo), max(g.hi, hi)
}

func (g *group) isHidden(x *Receiver, tail *Tail) bool {
	const shortOf = 1 - 1e-5
	if g.cost.Rays++; tail.Kind == Surface {
		return g.scene.Occluded(x.Origin, tail.Start.Origin.Sub(x.Origin), shortOf)
	}
	return g.scene.Occluded(x.Origin, tail.Start.Origin, geom.Far)
}

// distribute takes a contribution from the member that found it, and divides it among those from lo to hi.
func (g *group) distribute(owner int, tail *Tail, c *Contribution, lo, hi int) {
	var colours [maxGroup]spectrum.RGB
	var own, total float32
	for i := lo; i < hi; i++ {
		x, l := g.members[i], &g.links[i]
		if l.pdf == 0 || c.Depth > x.SpareDepth {
			continue
		}
		r := g.receive(x, l, tail, c)
		if !(r.level < geom.Far) {
			continue
		}
		// What x would have had above the ceiling, had it found the light itself, is left to the chains.
		claim := r.colour.Size() / x.albedo.Size()
		if ceiling := g.plan.Ceiling * Worth(r.sharpness); r.level > ceiling {
			r.colour = r.colour.Scale(ceiling / r.level)
		}
		if colours[i], total = r.colour.Scale(x.Weight), total+claim; i == owner {
			own = claim
		}
	}
	estimate := 1 / (c.Rate * tail.PDF * g.links[owner].geometry)
	if !(own > 0 && total < geom.Far && estimate < geom.Far) {
		return
	}
	for i := lo; i < hi; i++ {
		share := own / total
		if i == owner {
			share--
		}
		x := g.members[i]
		x.Light = x.Light.Add(colours[i].Scale(share * estimate))
	}
}
