package reuse

import (
	"math/bits"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/render/internal/path"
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
	*store
	plan   *path.Plan
	tracer *path.Tracer
	lights *light.Set

	rays, evaluations int // so far; the latter are of BSDFs

	members [maxGroup]*receiver
	numbers [maxGroup]int32 // theirs, in the store
	size    int
	typical receiver // a Lambertian one in their midst, by which it is decided how far a contribution is shared

	// The links to the tail in hand, which are known for the members from lo to hi.
	links  [maxGroup]link
	lo, hi int
	start  scatterer
}

func (g *group) gather(members []feature) {
	g.size, g.typical = len(members), receiver{}
	t, share := &g.typical, 1/float32(len(members))
	for i := range members {
		r := &g.receivers[members[i].receiver]
		g.members[i], g.numbers[i] = r, members[i].receiver
		t.albedo = t.albedo.Add(r.albedo.Scale(r.weight * r.sensitivity * share))
		t.weight, t.origin = t.weight+r.weight*share, t.origin.AddScaled(r.origin, share)
		t.mis.AddScaled(&r.mis, share)
	}
	t.sensitivity = 1 / t.weight
}

// share shares each of a tail's contributions among a number of members in proportion to its level.
func (g *group) share(owner int, t *tail) {
	if t.first == t.last {
		return
	}
	g.lo, g.hi, g.start.dir = owner, owner, geom.Vec{}
	usual := g.usualLink(t)
	for i := t.first; i < t.last; i++ {
		c := &g.contributions[i]
		g.prepare(t, c)
		level := g.receive(&g.typical, &usual, t, c).level
		wanted := level * g.plan.Spread
		if !(wanted >= 1.5) || t.kind != onSurface && level < leastSkyLevel*g.typical.weight {
			continue
		}
		if g.lo == g.hi {
			g.hi++
			if x := g.members[owner]; !g.link(&g.links[owner], x, t) || t.unsure && g.isHidden(x, t) {
				return
			}
		}
		size := 1 << (bits.Len(uint(min(wanted*(4.0/3), maxGroup))) - 1) // the nearest power of two
		lo := owner &^ (size - 1)
		hi := min(lo+size, g.size)
		g.extend(t, lo, hi)
		g.distribute(owner, t, c, lo, hi)
	}
}

// extend makes the links known for the members from lo to hi.
func (g *group) extend(t *tail, lo, hi int) {
	for i := lo; i < hi; i++ {
		if x, l := g.members[i], &g.links[i]; (i < g.lo || i >= g.hi) && (!g.link(l, x, t) || g.isHidden(x, t)) {
			l.PDF = 0
		}
	}
	g.lo, g.hi = min(g.lo, lo), max(g.hi, hi)
}

func (g *group) isHidden(x *receiver, t *tail) bool {
	const shortOf = 1 - 1e-5
	if g.rays++; t.kind == onSurface {
		return g.tracer.Occluded(x.origin, t.start.origin.Sub(x.origin), shortOf)
	}
	return g.tracer.Occluded(x.origin, t.start.origin, geom.Far)
}

// distribute takes a contribution from the member that found it, and divides it among those from lo to hi.
func (g *group) distribute(owner int, t *tail, c *contribution, lo, hi int) {
	var colours [maxGroup]spectrum.RGB
	var own, total float32
	for i := lo; i < hi; i++ {
		x, l := g.members[i], &g.links[i]
		if l.PDF == 0 || c.depth > x.spareDepth {
			continue
		}
		r := g.receive(x, l, t, c)
		if !(r.level < geom.Far) {
			continue
		}
		// What x would have had above the ceiling, had it found the light itself, is left to the chains.
		claim := r.colour.Size() / x.albedo.Size()
		if ceiling := g.plan.Ceiling * path.TailWorth(r.sharpness); r.level > ceiling {
			r.colour = r.colour.Scale(ceiling / r.level)
		}
		if colours[i], total = r.colour.Scale(x.weight), total+claim; i == owner {
			own = claim
		}
	}
	estimate := 1 / (c.rate * t.pdf * g.links[owner].geometry)
	if !(own > 0 && total < geom.Far && estimate < geom.Far) {
		return
	}
	for i := lo; i < hi; i++ {
		share := own / total
		if i == owner {
			share--
		}
		x, gain := g.members[i], colours[i].Scale(share*estimate)
		if x.gain = x.gain.Add(gain); g.slots > 0 {
			sum := &g.gains[int(g.numbers[i])*g.slots+int(g.slotOf[c.group])]
			*sum = sum.Add(gain)
		}
	}
}
