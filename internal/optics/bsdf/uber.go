package bsdf

import (
	"cmp"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// Uber is a plain sum of lobes, as pbrt-v3's matte, mirror, plastic, uber and
// translucent are. No lobe takes light from another, so the sum can reflect
// more than arrives. A colour that is nil is black.
type Uber struct {
	Diffuse *texture.Color // limited to [0, 1]
	Sigma   *texture.Float // of Oren and Nayar (1994), in degrees; nil for Lambert's law

	// Eta is the index behind the normal over that in front, which gives the
	// Fresnel reflectance F. Zero stands for F = 1.
	Eta        float32
	Gloss      *texture.Color // times F, from microfacets
	Roughness  Roughness
	Refraction *texture.Color // times 1 − F, limited to [0, 1]

	// A translucent surface refracts through its microfacets, and has a Lambertian
	// lobe on its far side. Any other refracts smoothly, and has a mirror lobe.
	Translucent         bool
	DiffuseTransmission *texture.Color // limited to [0, 1]
	Mirror              *texture.Color // times F

	Bump BumpMap
}

// uberMaterial is what an Uber needs beyond the Material's reflection, gloss and transmission.
type uberMaterial struct {
	secondary   albedo // the diffuse transmission or the mirror
	sigma       *texture.Float
	eta         float32
	translucent bool
}

// NewUber returns the material that p describes.
func NewUber(p Uber) *Material {
	const brightest = 100 // a reflection that F weighs may have a colour above one
	secondary, limit := p.Mirror, float32(brightest)
	if p.Translucent {
		secondary, limit = p.DiffuseTransmission, 1
	}
	u := &uberMaterial{secondary: newColour(cmp.Or(secondary, black), limit), sigma: cmp.Or(p.Sigma, zero), translucent: p.Translucent}
	if p.Eta != 0 {
		u.eta = clampIndex(p.Eta)
	}
	m := &Material{
		kind: uber, uber: u, roughness: newRoughness(p.Roughness), reflection: newAlbedo(cmp.Or(p.Diffuse, black)),
		gloss: newColour(cmp.Or(p.Gloss, black), brightest), transmission: newAlbedo(cmp.Or(p.Refraction, black)),
	}
	if m.gloss.isBlack() && m.transmission.isBlack() && u.secondary.isBlack() && isZero(u.sigma) {
		return NewDiffuse(Diffuse{Reflectance: cmp.Or(p.Diffuse, black), Bump: p.Bump})
	}
	m.needs = colourNeeds(p.Diffuse, p.Gloss, p.Refraction, secondary) | floatNeeds(u.sigma) | m.roughness.needs
	return m.withBump(p.Bump)
}

// lobeWeights has a number for each lobe of an Uber, in the order in which uLobe picks them.
type lobeWeights struct{ gloss, secondary, refraction, diffuse float32 }

// shadedUber is an Uber at one point, beside the BSDF's four colours and their means.
type shadedUber struct {
	probabilities lobeWeights // as seen from wo
	orenNayar     struct{ a, b float32 }
	translucent   bool
}

func (m *Material) shadeUber(b *BSDF, s *geom.Surface, w spectrum.Wavelengths, tangent geom.Vec, inside bool) {
	m.evalColours(b, s, w)
	m.gloss.eval(&b.gloss, s, w)
	m.uber.secondary.eval(&b.secondary, s, w)
	b.albedos = lobeWeights{b.gloss.Mean(), b.secondary.Mean(), b.transmission.Mean(), b.reflection.Mean()}
	if b.eta = m.uber.eta; inside && b.eta != 0 {
		b.eta = 1 / b.eta
	}
	b.distribution = m.roughness.eval(s)
	b.setFrame(tangent, m.roughness.anisotropic())

	u := &b.uber
	u.translucent, u.orenNayar.a, u.orenNayar.b = m.uber.translucent, 1, 0
	if sigma := geom.Radians(geom.Clamp(m.uber.sigma.Eval(s), 0, 90)); sigma > 0 {
		variance := sigma * sigma
		u.orenNayar.a, u.orenNayar.b = 1-variance/(2*(variance+0.33)), 0.45*variance/(variance+0.09)
	}
	u.probabilities = b.uberProbabilities(b.cosO, b.eta)
	b.traits, b.diffuseFrom = multipleLobes, 1-u.probabilities.diffuse
	switch {
	case b.albedos.diffuse > 0:
		b.traits |= cosineLobe
	case u.translucent && b.albedos.secondary > 0:
	case b.distribution.smooth() || b.albedos.gloss == 0 && !u.translucent:
		b.traits |= specular
	}
}

// uberFresnel is fresnelDielectric, but one for an index of zero.
func uberFresnel(cos, eta float32) float32 {
	if eta == 0 {
		return 1
	}
	return fresnelDielectric(cos, eta)
}

// uberProbabilities shares samples among the lobes by rough albedos, for a
// direction with the cosine cos, beyond which the relative index is eta.
func (b *BSDF) uberProbabilities(cos, eta float32) lobeWeights {
	const tiny, meanReflectance = 1e-20, 0.1
	p, smooth := b.albedos, uberFresnel(cos, eta)
	rough := smooth
	if !b.distribution.smooth() { // microfacets meet the light at other angles too
		rough = (smooth + meanReflectance) / 2
	}
	p.gloss *= rough
	if b.uber.translucent {
		p.refraction *= 1 - rough
	} else {
		p.secondary, p.refraction = p.secondary*smooth, p.refraction*(1-smooth)
	}
	inverse := 1 / (p.gloss + p.secondary + p.refraction + p.diffuse + tiny)
	return lobeWeights{p.gloss * inverse, p.secondary * inverse, p.refraction * inverse, p.diffuse * inverse}
}

func (b *BSDF) evalUber(f *spectrum.Sampled, i geom.Vec, cosine float32) (pdf, reverse float32) {
	if i.Z < 0 {
		return b.evalTranslucence(f, i, cosine)
	}
	u, o := &b.uber, b.localO
	var l lobe
	if b.albedos.gloss > 0 && !b.distribution.smooth() {
		h := o.Add(i)
		l = b.distribution.torranceSparrow(o, i, h)
		l.f *= uberFresnel(halfCosine(h), b.eta)
	}
	// A + B max(0, cos Δφ) sin α tan β, where α and β are the greater and lesser of θo and θi.
	orenNayar := u.orenNayar.a
	if u.orenNayar.b > 0 {
		orenNayar += u.orenNayar.b * max(o.X*i.X+o.Y*i.Y, 0) / max(o.Z, i.Z)
	}
	f.Scale(&b.gloss, l.f*cosine)
	f.AddScaled(&b.reflection, orenNayar*geom.InvPi*cosine)
	forth, back := &u.probabilities, b.uberProbabilities(i.Z, b.eta)
	return forth.gloss*l.pdf + forth.diffuse*i.Z*geom.InvPi, back.gloss*l.reverse + back.diffuse*b.cosO*geom.InvPi
}

// evalTranslucence is evalUber for a direction on the far side.
func (b *BSDF) evalTranslucence(f *spectrum.Sampled, i geom.Vec, cosine float32) (pdf, reverse float32) {
	if !b.uber.translucent {
		return 0, 0
	}
	var l lobe
	if r, ok := newRefraction(b.localO, i, b.eta); ok && !b.distribution.smooth() {
		l = b.distribution.transmission(b.localO, i, &r, 1)
		l.f *= (1 - fresnel(r.cos, r.cosT, b.eta)) * b.radianceScale()
	}
	f.Scale(&b.transmission, l.f*cosine)
	f.AddScaled(&b.secondary, geom.InvPi*cosine)
	forth, back := &b.uber.probabilities, b.uberProbabilities(-i.Z, 1/b.eta)
	return forth.refraction*l.pdf - forth.secondary*i.Z*geom.InvPi, back.refraction*l.reverse + back.secondary*b.cosO*geom.InvPi
}

func (b *BSDF) sampleUber(out *Scatter, weight *spectrum.Sampled, uLobe, u1, u2 float32) bool {
	p, translucent := &b.uber.probabilities, b.uber.translucent
	mirror := func(colour *spectrum.Sampled, probability float32) bool {
		weight.Scale(colour, b.mirrorReflection(out)*uberFresnel(b.cosO, b.eta)/probability)
		return true
	}
	switch {
	case b.SamplesDiffuse(uLobe):
		return b.finishReflection(out, weight, geom.SampleCosine(u1, u2))
	case uLobe < p.gloss && b.distribution.smooth():
		return mirror(&b.gloss, p.gloss)
	case uLobe < p.gloss:
		return b.finishReflection(out, weight, b.distribution.sampleReflection(b.localO, u1, u2))
	case uLobe < p.gloss+p.secondary && translucent:
		return b.finishSample(out, weight, b.frame.World(geom.SampleCosine(u1, u2).Neg()), 1)
	case uLobe < p.gloss+p.secondary:
		return mirror(&b.secondary, p.secondary)
	case p.refraction == 0:
		return false
	case translucent && !b.distribution.smooth():
		s := b.distribution.split(b.localO, b.eta, u1, u2)
		return s.reflectance < 1 && s.refracted.Z < 0 && b.finishSample(out, weight, b.frame.World(s.refracted), b.eta)
	}
	cosT := refractedCosine(b.cosO, b.eta)
	if cosT == 0 {
		return false
	}
	weight.Scale(&b.transmission, b.specularRefraction(out, cosT)*(1-fresnel(b.cosO, cosT, b.eta))/p.refraction)
	out.PDF, out.Reverse = out.PDF*p.refraction, out.Reverse*b.uberProbabilities(cosT, 1/b.eta).refraction
	return true
}
