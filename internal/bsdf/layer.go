package bsdf

import "github.com/metrolight/metrolight/internal/geom"

// layer is an isotropic coat on a base that absorbs nothing.
//
// How much light leaves it does not depend on azimuth, so a ray inside is
// known by its cosine alone. With that cosine discretised each interface is a
// small matrix, and the orders of scattering are products of them.
type layer struct {
	eta       float32
	depth     float32 // optical, along the normal
	top, base ggx
	metallic  bool // whether the base has facets, or is Lambertian
	bounces   int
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
	gloss   profile    // reflected by the top, from outside
	entry   [knots]row // from outside down to the base
	base    [nodes]row // from the base up to the top
	exit    row        // out through the top
	inner   [nodes]row // from the top back down to the base
	partial [nodes]row // the part of inner that is not total reflection
}

func (l layer) transport() *transport {
	t := new(transport)
	for j := range knots {
		o := tilted(knotCosine(j))
		for u1, u2 := range lattice {
			reflected, refracted, _ := l.top.split(o, l.eta, u1, u2)
			t.gloss[j] += reflected.weight
			l.cross(&t.entry[j], refracted)
		}
	}
	for n := range nodes {
		o := tilted(l.nodeCosine(n))
		for u1, u2 := range lattice {
			reflected, refracted, total := l.top.split(o, 1/l.eta, u1, u2)
			t.exit[n] += refracted.weight
			l.cross(&t.inner[n], reflected)
			if !l.metallic {
				l.cross(&t.base[n], beam{geom.Sqrt(u1), 1.0 / latticeSize})
				continue
			}
			if !total {
				l.cross(&t.partial[n], reflected)
			}
			l.cross(&t.base[n], l.base.beam(o, l.base.sampleReflection(o, u1, u2), 1))
		}
	}
	return t
}

// escapes returns, for light from each knot, how much leaves after meeting the
// base once, twice and so on, if it is sent back down by the matrix inner.
func (t *transport) escapes(inner *[nodes]row, bounces int) []profile {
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

// split divides the light from o at one visible facet of a dielectric, and reports whether all is reflected.
func (g ggx) split(o geom.Vec, eta, u1, u2 float32) (reflected, refracted beam, total bool) {
	h := g.sampleNormal(o, u1, u2)
	cos := o.Dot(h)
	cosT := refractedCosine(cos, eta)
	r := fresnel(cos, cosT, eta)
	return g.beam(o, reflect(o, h), r), g.beam(o, refract(o, h, cos, cosT, eta).Neg(), 1-r), cosT == 0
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
