package bsdf

import "github.com/metrolight/metrolight/internal/numeric/geom"

// layer is an isotropic coat on a base that absorbs nothing.
//
// How much light leaves it does not depend on azimuth, so a ray inside is
// known by its cosine alone. With that cosine discretised each interface is a
// small matrix, and the orders of scattering are products of them.
type layer struct {
	eta       float32
	depth     float32 // optical, along the normal
	top, base ggx
	metallic  bool // whether the base has microfacets, or is Lambertian
	bounces   int

	// The medium between them scatters if its typical albedo is not zero. The matrices leave that light out: see haze.
	albedo, asymmetry float32
}

// Directions inside are discretised by nodes: some for the cosines that a
// smooth coat traps, and then one for each knot, refracted. A smooth coat thus
// takes knots to nodes exactly, and the critical angle is well resolved.
const (
	trappedNodes = 20
	nodes        = trappedNodes + knots

	horizon = 1e-4 // the cosine that stands for zero
)

// critical returns the cosine below which a smooth coat traps light.
func (l layer) critical() float32 { return refractedCosine(0, max(l.eta, 1)) }

func (l layer) nodeCosine(n int) float32 {
	if n < trappedNodes {
		return max(l.critical()*float32(n)/trappedNodes, horizon)
	}
	return refractedCosine(knotCosine(n-trappedNodes), max(l.eta, 1))
}

// beam is light that leaves an interface, or one lattice point's share of it.
type beam struct{ cos, weight float32 }

// row holds the light at each node.
type row [nodes]float32

// cross adds to r what is left of b on the other side of the layer.
func (l layer) cross(r *row, b beam) {
	if b.weight == 0 {
		return
	}
	weight := b.weight * geom.Exp(-l.depth/b.cos)
	if critical := l.critical(); b.cos < critical {
		deposit(r[:trappedNodes+1], b.cos/critical, weight)
	} else {
		deposit(r[trappedNodes:], geom.Sqrt(refractedCosine(b.cos, 1/max(l.eta, 1))), weight)
	}
}

// deposit shares weight between the two of the bins, spaced evenly over [0, 1], that lie nearest to x.
func deposit(bins []float32, x, weight float32) {
	i, t := locate(x, len(bins))
	bins[i] += weight * (1 - t)
	bins[i+1] += weight * t
}

// transport holds what each interface does with the light from each knot or node.
type transport struct {
	top     profile    // reflected by the top, from outside
	entry   [knots]row // from outside down to the base
	base    [nodes]row // from the base up to the top
	exit    row        // out through the top
	inner   [nodes]row // from the top back down to the base
	partial [nodes]row // the part of inner that is not total reflection
}

func (l layer) transport() *transport {
	t := new(transport)
	for u1, u2 := range lattice {
		for j := range knots {
			o := tilted(knotCosine(j))
			s := l.top.split(o, l.eta, u1, u2)
			t.top[j] += l.top.beam(o, s.reflected, s.reflectance).weight
			l.cross(&t.entry[j], l.top.beam(o, s.refracted.Neg(), 1-s.reflectance))
		}
		for n := range nodes {
			l.scatterInside(t, n, u1, u2)
		}
	}
	return t
}

// scatterInside adds to t what the top and the base do with one lattice point's share of the light at node n.
func (l layer) scatterInside(t *transport, n int, u1, u2 float32) {
	o := tilted(l.nodeCosine(n))
	s := l.top.split(o, 1/l.eta, u1, u2)
	down, out := l.top.beam(o, s.reflected, s.reflectance), l.top.beam(o, s.refracted.Neg(), 1-s.reflectance)
	l.cross(&t.inner[n], down)
	if s.reflectance < 1 {
		l.cross(&t.partial[n], down)
	}
	if l.metallic {
		l.cross(&t.base[n], l.base.beam(o, l.base.sampleReflection(o, u1, u2), 1))
	} else {
		l.cross(&t.base[n], beam{geom.Sqrt(u1), 1.0 / latticeSize})
		out.weight *= l.pbrtGain(o, &s)
	}
	t.exit[n] += out.weight
}

// pbrtGain returns the factor on light that rises from a Lambertian base
// along o and leaves by s, which brings a rough coat nearest to pbrt-v4's.
//
// pbrt-v4 has two answers. It samples a coat by the plain walk, but evaluates
// it, for direct light, with two power-heuristic weights that compare densities
// of different rays, and add up to about 1.03 at α = 0.1 and 1.08 at α = 0.3.
// Its pictures lie between the two, and this takes the middle. It gives back
// less than the microfacets lose to masking.
func (l layer) pbrtGain(o geom.Vec, s *split) float32 {
	if l.top.smooth() || s.reflectance == 1 || s.refracted.Z >= 0 {
		return 1
	}
	top, base := l.top.dielectricTransmission(o, s.refracted, 1/l.eta), o.Z*geom.InvPi*(1-s.reflectance)
	power := func(a, b float32) float32 { return a * a / (a*a + b*b) }
	return (1 + power(top.reverse, base) + power(base, top.pdf)) / 2
}

// meanCosine returns the mean cosine of the light that enters from knot j, over the
// cosine that a smooth coat gives it. Microfacets that face the light bend it less.
func (l layer) meanCosine(j int, entry *row) float32 {
	var total, moment float32
	for n, weight := range entry {
		total += weight
		moment += weight * l.nodeCosine(n)
	}
	return min(quotient(moment, total*refractedCosine(knotCosine(j), l.eta)), 1)
}

// exitance returns, for light from each knot, how much leaves after meeting the
// base once, twice and so on, if it is sent back down by the matrix inner.
func (t *transport) exitance(inner *[nodes]row, bounces int) []profile {
	orders := make([]profile, bounces)
	rising := t.exit // the share that will leave, of the light that meets the top at each node
	for order := range orders {
		var falling row // and of that which meets the base
		for n := range nodes {
			falling[n] = dot(t.base[n][:], rising[:])
		}
		for j := range knots {
			orders[order][j] = dot(t.entry[j][:], falling[:])
		}
		for n := range nodes {
			rising[n] = dot(inner[n][:], falling[:])
		}
	}
	return orders
}

// beam returns a lattice point's share of the light that a facet, seen from o,
// sends along i: the fraction given, times the chance G₂/G₁ that it gets clear.
func (g ggx) beam(o, i geom.Vec, fraction float32) beam {
	if i.Z <= 0 {
		return beam{}
	}
	extentO := g.extent(o)
	return beam{i.Z, fraction * i.Z * (o.Z + extentO) / ((extentO*i.Z + g.extent(i)*o.Z) * latticeSize)}
}

// latticeSize and latticeStep are consecutive Fibonacci numbers.
const latticeSize, latticeStep = 377, 233

// lattice yields the points of a Fibonacci lattice on the unit square.
func lattice(yield func(u1, u2 float32) bool) {
	for n := range latticeSize {
		if !yield((float32(n)+0.5)/latticeSize, (float32(n*latticeStep%latticeSize)+0.5)/latticeSize) {
			return
		}
	}
}

// tilted returns a unit vector with the given cosine.
func tilted(cos float32) geom.Vec { return geom.V(geom.SafeSqrt(1-cos*cos), 0, cos) }

func dot(a, b []float32) float32 {
	var total float32
	for i, x := range a {
		total += x * b[i]
	}
	return total
}
