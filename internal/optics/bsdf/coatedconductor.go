package bsdf

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// CoatedConductor is a metal under a coat, such as lacquered brass.
//
// The base lobe is the metal's lobe between the two refracted directions (Weidlich
// and Wilkie 2007), blurred by the roughness of the coat, with a gain g and a
// return ratio e that give it the right energy at every angle:
//
//	f = g(θo) g(θi) F/(1 − eF) D G₂ / (4 η² cos θo′ cos θi′)
//
// Light that is totally reflected under the coat on the way makes the diffuse lobe.
type CoatedConductor struct {
	Metal     Metal     // as it is in air
	Roughness Roughness // of the metal
	Coat      Coat
	Bump      BumpMap
}

// NewCoatedConductor returns the material that p describes.
func NewCoatedConductor(p CoatedConductor) *Material {
	m := &Material{kind: coatedConductor, roughness: newRoughness(p.Roughness)}
	m.coat = newCoat(p.Coat, &m.roughness)
	m.metal = newMetal(p.Metal, m.coat.eta)
	m.needs = m.metal.needs | m.roughness.needs | m.coat.needs
	return m.withBump(p.Bump)
}

// trappedCosine is typical of the angle at which trapped light meets the metal's microfacets.
const trappedCosine = 0.68

func (m *Material) shadeCoatedConductor(b *BSDF, s *geom.Surface, w spectrum.Wavelengths, tangent geom.Vec) {
	m.metal.eval(&b.metal, s, w)
	b.distribution = m.roughness.eval(s)
	m.coat.shade(b, s, b.distribution)
	c := &b.coat
	if b.distribution.smooth() && c.distribution.smooth() {
		if m.coat.albedo == nil {
			b.traits = specular
			return
		}
		b.distribution = ggx{minAlpha, minAlpha} // beside haze, the base lobe cannot be a delta
	}

	var once, twice spectrum.Sampled
	b.metal.fresnel(&once, trappedCosine, 1)
	twice.Mul(&once, &once)
	c.tint = once.Mean()
	c.sumBounces(&b.reflection, &twice, &once, m.coat.bounces-1)
	if m.coat.albedo != nil {
		m.coat.addHaze(b, s, w, &once)
	}
	c.proxy = b.proxy(b.cosO)
	c.probabilities = c.conductorProbabilities(&c.atO, c.proxy)
	b.setFrame(tangent, m.roughness.anisotropic() || m.coat.roughness.anisotropic())
}

// effectiveRoughness returns the distribution that a base seems to have through a rough coat,
// for two directions with the given cosines outside and inside. A slope of the
// coat shifts a ray as a slope of the base does that is smaller by the factor
// (η cos θ′ − cos θ) / (η cos θo′ + η cos θi′).
func effectiveRoughness(base, top ggx, eta, cosO, innerO, cosI, innerI float32) ggx {
	const least = 1e-8
	shiftO, shiftI, lever := eta*innerO-cosO, eta*innerI-cosI, eta*(innerO+innerI)
	blur := (shiftO*shiftO + shiftI*shiftI) / (lever*lever + least)
	return ggx{geom.Sqrt(base.x*base.x + blur*top.x*top.x + least), geom.Sqrt(base.y*base.y + blur*top.y*top.y + least)}
}

// proxy returns an uncoated distribution whose lobe, seen at the cosine cos, is about as wide
// as the base lobe. Sampling them loses no path to total reflection.
func (b *BSDF) proxy(cos float32) ggx {
	inner := refractedCosine(cos, b.eta)
	g := effectiveRoughness(b.distribution, b.coat.distribution, b.eta, cos, inner, cos, inner)
	// Refraction stretches the sines by η; the root, a fit, is a typical cosine of the way out.
	x, y := g.x*(b.eta*inner+minAlpha), g.y*(b.eta*inner+minAlpha)
	stretch := 2 / (cos + geom.Sqrt(cos*cos+4*(x+y)))
	return ggx{x * stretch, y * stretch}
}

// conductorProbabilities leaves a wide base lobe partly to cosine-weighted sampling, which never falls below the horizon.
func (c *shadedCoat) conductorProbabilities(k *knot, proxy ggx) lobeProbabilities {
	base := k.base * c.tint
	sampled := base / (1 + 2*proxy.x*proxy.y)
	return newLobeProbabilities(k.top, sampled, k.diffuse*c.diffuseAlbedo+(base-sampled))
}

func (b *BSDF) evalCoatedConductor(f *spectrum.Sampled, i geom.Vec, cosine float32) (pdf, reverse float32) {
	if i.Z < 0 {
		return 0, 0
	}
	c, o := &b.coat, b.localO
	var atI knot
	c.at(&atI, i.Z)
	proxyI := b.proxy(i.Z)
	back := c.conductorProbabilities(&atI, proxyI)
	pdf, reverse = b.evalTopAndDiffuse(f, i, cosine, &atI, back)
	h := o.Add(i)
	pdf += c.probabilities.base * c.proxy.torranceSparrow(o, i, h).pdf
	reverse += back.base * proxyI.torranceSparrow(o, i, h).reverse

	innerO, innerI := refractIntoCoat(o, b.eta), refractIntoCoat(i, b.eta)
	if innerO.Z > 0 && innerI.Z > 0 {
		h = innerO.Add(innerI)
		l := effectiveRoughness(b.distribution, c.distribution, b.eta, o.Z, innerO.Z, i.Z, innerI.Z).torranceSparrow(innerO, innerI, h)
		b.addBaseLobe(f, halfCosine(h), &atI, l.f*cosine/(b.eta*b.eta))
	}
	return pdf, reverse
}

// refractIntoCoat returns the direction, inside a smooth coat, that leaves it as w.
func refractIntoCoat(w geom.Vec, eta float32) geom.Vec {
	return geom.V(w.X/eta, w.Y/eta, refractedCosine(w.Z, eta))
}

// addBaseLobe adds scale·g(θo) g(θi) F/(1 − eF) to f, for light that meets the metal at the cosine cos.
func (b *BSDF) addBaseLobe(f *spectrum.Sampled, cos float32, atI *knot, scale float32) {
	var reflectance spectrum.Sampled
	b.metal.fresnel(&reflectance, cos*(b.coat.atO.meanCosine+atI.meanCosine)/2, 1)
	scale *= b.coat.atO.gain * atI.gain
	returnRatio := geom.Sqrt(b.coat.atO.returnRatio * atI.returnRatio)
	for lane, r := range &reflectance {
		f[lane] += scale * r / (1 - returnRatio*r)
	}
}

func (b *BSDF) sampleCoatedConductor(out *Scatter, weight *spectrum.Sampled, uLobe, u1, u2 float32) bool {
	c := &b.coat
	switch {
	case b.IsSpecular(): // the top and base lobes leave in the same direction
		adjoint, inner := b.mirrorReflection(out), refractedCosine(b.cosO, b.eta)
		weight.Fill(adjoint * fresnel(b.cosO, inner, b.eta))
		if inner > 0 {
			b.addBaseLobe(weight, inner, &c.atO, adjoint)
		}
		return true
	case uLobe < c.probabilities.top:
		return b.sampleTop(out, weight, u1, u2)
	case uLobe < c.probabilities.top+c.probabilities.base:
		return b.finishReflection(out, weight, c.proxy.sampleReflection(b.localO, u1, u2))
	}
	return b.finishReflection(out, weight, geom.SampleCosine(u1, u2))
}
