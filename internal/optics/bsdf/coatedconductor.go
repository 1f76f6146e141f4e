package bsdf

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// CoatedConductor is a metal under a coat, such as lacquered brass.
//
// The image is the metal's lobe between the two refracted directions (Weidlich
// and Wilkie 2007), blurred by the roughness of the coat, with a gain g and an
// echo e that give it the right energy at every angle:
//
//	f = g(θo) g(θi) F/(1 − eF) D G₂ / (4 η² cos θo′ cos θi′)
//
// Light that is totally reflected under the coat on the way makes the glow.
type CoatedConductor struct {
	Metal     Metal     // as it is in air
	Roughness Roughness // of the metal
	Coat      Coat
	Relief    Relief
}

// NewCoatedConductor returns the material that p describes.
func NewCoatedConductor(p CoatedConductor) *Material {
	m := &Material{kind: coatedConductor, roughness: newRoughness(p.Roughness)}
	m.coat = newCoat(p.Coat, &m.roughness)
	m.metal = newMetal(p.Metal, m.coat.eta)
	m.needs = m.metal.needs | m.roughness.needs | m.coat.roughness.needs
	return m.withRelief(p.Relief)
}

// glowCosine is typical of the angle at which trapped light meets the metal's facets.
const glowCosine = 0.68

func (m *Material) shadeCoatedConductor(b *BSDF, s *geom.Surface, w spectrum.Wavelengths, tangent geom.Vec) {
	m.metal.eval(&b.metal, s, w)
	b.facets = m.roughness.eval(s)
	m.coat.shade(b, s, b.facets)
	c := &b.coat
	if b.facets.smooth() && c.facets.smooth() {
		b.traits = specular
		return
	}

	var once, twice spectrum.Sampled
	b.metal.fresnel(&once, glowCosine, 1)
	twice.Mul(&once, &once)
	c.tint = once.Mean()
	c.colourGlow(&b.reflection, &twice, &once, m.coat.bounces-1)
	c.aim = b.aim(b.cosO)
	c.chances = c.metalChances(&c.atO, c.aim)
	b.orient(tangent, m.roughness.anisotropic() || m.coat.roughness.anisotropic())
}

// blurred returns the facets that a base seems to have through a rough coat,
// for two directions with the given cosines outside and inside. A slope of the
// coat shifts a ray as a slope of the base does that is smaller by the factor
// (η cos θ′ − cos θ) / (η cos θo′ + η cos θi′).
func blurred(base, top ggx, eta, cosO, innerO, cosI, innerI float32) ggx {
	const least = 1e-8
	shiftO, shiftI, lever := eta*innerO-cosO, eta*innerI-cosI, eta*(innerO+innerI)
	blur := (shiftO*shiftO + shiftI*shiftI) / (lever*lever + least)
	return ggx{geom.Sqrt(base.x*base.x + blur*top.x*top.x + least), geom.Sqrt(base.y*base.y + blur*top.y*top.y + least)}
}

// aim returns bare facets whose lobe, seen at the cosine cos, is about as wide
// as the image. Sampling them loses no path to total reflection.
func (b *BSDF) aim(cos float32) ggx {
	inner := refractedCosine(cos, b.eta)
	g := blurred(b.facets, b.coat.facets, b.eta, cos, inner, cos, inner)
	// Refraction stretches the sines by η; the root, a fit, is a typical cosine of the way out.
	x, y := g.x*(b.eta*inner+smoothest), g.y*(b.eta*inner+smoothest)
	stretch := 2 / (cos + geom.Sqrt(cos*cos+4*(x+y)))
	return ggx{x * stretch, y * stretch}
}

// metalChances leaves a wide image partly to the glow's sampling, which never falls below the horizon.
func (c *shadedCoat) metalChances(k *knot, aim ggx) chances {
	image := k.image * c.tint
	aimed := image / (1 + 2*aim.x*aim.y)
	return newChances(k.gloss, aimed, k.glow*c.glowAlbedo+(image-aimed))
}

func (b *BSDF) evalCoatedConductor(f *spectrum.Sampled, i geom.Vec, cosine float32) (pdf, reverse float32) {
	if i.Z < 0 {
		return 0, 0
	}
	c, o := &b.coat, b.localO
	var atI knot
	c.at(&atI, i.Z)
	aimI := b.aim(i.Z)
	back := c.metalChances(&atI, aimI)
	pdf, reverse = b.glossAndGlow(f, i, cosine, &atI, back)
	h := o.Add(i)
	pdf += c.chances.image * c.aim.masked(o, i, h).pdf
	reverse += back.image * aimI.masked(o, i, h).reverse

	innerO, innerI := underCoat(o, b.eta), underCoat(i, b.eta)
	if innerO.Z > 0 && innerI.Z > 0 {
		h = innerO.Add(innerI)
		l := blurred(b.facets, c.facets, b.eta, o.Z, innerO.Z, i.Z, innerI.Z).masked(innerO, innerI, h)
		b.addImage(f, halfCosine(h), &atI, l.f*cosine/(b.eta*b.eta))
	}
	return pdf, reverse
}

// underCoat returns the direction, inside a smooth coat, that leaves it as w.
func underCoat(w geom.Vec, eta float32) geom.Vec {
	return geom.V(w.X/eta, w.Y/eta, refractedCosine(w.Z, eta))
}

// addImage adds scale·g(θo) g(θi) F/(1 − eF) to f, for light that meets the metal at the cosine cos.
func (b *BSDF) addImage(f *spectrum.Sampled, cos float32, atI *knot, scale float32) {
	var reflectance spectrum.Sampled
	b.metal.fresnel(&reflectance, cos*(b.coat.atO.slant+atI.slant)/2, 1)
	scale *= b.coat.atO.gain * atI.gain
	echo := geom.Sqrt(b.coat.atO.echo * atI.echo)
	for lane, r := range &reflectance {
		f[lane] += scale * r / (1 - echo*r)
	}
}

func (b *BSDF) sampleCoatedConductor(out *Scatter, weight *spectrum.Sampled, uLobe, u1, u2 float32) bool {
	c := &b.coat
	switch {
	case b.IsSpecular(): // the gloss and the image leave in the same direction
		adjoint, inner := b.mirror(out), refractedCosine(b.cosO, b.eta)
		weight.Fill(adjoint * fresnel(b.cosO, inner, b.eta))
		if inner > 0 {
			b.addImage(weight, inner, &c.atO, adjoint)
		}
		return true
	case uLobe < c.chances.gloss:
		return b.sampleGloss(out, weight, u1, u2)
	case uLobe < c.chances.gloss+c.chances.image:
		return b.weighReflection(out, weight, c.aim.sampleReflection(b.localO, u1, u2))
	}
	return b.weighReflection(out, weight, geom.SampleCosine(u1, u2))
}
