package reuse

import (
	"math/bits"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/render/internal/path"
)

const (
	// maxGroup is the most receivers that one contribution is shared among.
	maxGroup = 1 << maxOrder
	maxOrder = 5

	// leastSkyLevel is the least level of the sky that is shared. Where it is less, the sky is easy
	// to find, and a pixel's own stratified samples do better than those of its neighbours.
	leastSkyLevel = 2
)

// group is some receivers that lie close together. So does each block of them: an aligned run of 2ⁿ, where n is its order.
type group struct {
	*store
	plan   *path.Plan
	tracer *path.Tracer
	lights *light.Set

	rays, evaluations int // so far; the latter are of BSDFs

	members [maxGroup]*receiver
	numbers [maxGroup]int32 // theirs, in the store
	size    int
	typical receiver // a Lambertian one in their midst, by which it is decided how a contribution is shared

	// The tail in hand, and the member that found it.
	tail  *tail
	owner int

	// The links to that tail are known for the members from lo to hi.
	links  [maxGroup]link
	lo, hi int

	start scatterer
	usual usualView
	faint []faintLight
}

func (g *group) gather(members []feature) {
	g.size, g.typical = len(members), receiver{spareDepth: path.MaxSharedDepth}
	t, share := &g.typical, 1/float32(len(members))
	for i := range members {
		r := &g.receivers[members[i].receiver]
		g.members[i], g.numbers[i] = r, members[i].receiver
		t.albedo = t.albedo.Add(r.albedo.Scale(r.weight * r.sensitivity * share))
		t.origin, t.ns = t.origin.AddScaled(r.origin, share), t.ns.AddScaled(r.ns, share)
		t.weight, t.diffuse, t.spareDepth = t.weight+r.weight*share, t.diffuse+r.diffuse*share, min(t.spareDepth, r.spareDepth)
		t.mis.AddScaled(&r.mis, share)
	}
	t.sensitivity = 1 / t.weight
}

// share shares each of a tail's contributions among a number of members that grows with its level.
func (g *group) share(owner int, t *tail) {
	if t.first == t.last {
		return
	}
	g.tail, g.owner, g.lo, g.hi, g.start.dir, g.faint = t, owner, owner, owner, geom.Vec{}, g.faint[:0]
	g.beginUsualView()
	for i := t.first; i < t.last; i++ {
		c := &g.contributions[i]
		r := g.receiveAsUsual(c)
		switch wanted := r.level * g.plan.Spread; {
		case g.isFaint(c, &r):
			g.addFaint(c, &r)
		case !(wanted >= 1.5) || t.kind != onSurface && r.level < leastSkyLevel*g.typical.weight:
		case g.reach(orderFor(wanted)):
			g.shareBright(c, orderFor(wanted))
		default:
			return
		}
	}
	g.shareFaint()
}

// orderFor returns that of the block whose size is nearest to some number.
func orderFor(size float32) int { return bits.Len(uint(geom.Clamp(size*(4.0/3), 1, maxGroup))) - 1 }

// block returns the members of the owner's block of some order.
func (g *group) block(order int) (lo, hi int) {
	lo = g.owner >> order << order
	return lo, min(lo+1<<order, g.size)
}

// reach makes the links known for the owner's block of some order. It reports false if the owner itself has none.
func (g *group) reach(order int) bool {
	if g.lo == g.hi {
		g.hi++
		if x := g.members[g.owner]; !g.links[g.owner].span(x, g.tail) || g.tail.unsure && g.isHidden(x) {
			return false
		}
	}
	lo, hi := g.block(order)
	for i := lo; i < hi; i++ {
		if x, l := g.members[i], &g.links[i]; (i < g.lo || i >= g.hi) && (!l.span(x, g.tail) || g.isHidden(x)) {
			l.cos, l.geometry = 0, 0
		}
	}
	g.lo, g.hi = min(g.lo, lo), max(g.hi, hi)
	return true
}

func (g *group) isHidden(x *receiver) bool {
	const shortOf = 1 - 1e-5
	if g.rays++; g.tail.kind == onSurface {
		return g.tracer.Occluded(x.origin, g.tail.start.origin.Sub(x.origin), shortOf)
	}
	return g.tracer.Occluded(x.origin, g.tail.start.origin, geom.Far)
}
