package bsdf

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// This file has the part of a Principled that transmits: what its specular lobe
// does not reflect goes through, with a tint.
//
// A thin wall (KHR_materials_transmission) has the index 1. Its transmitted lobe
// is the reflected one, mirrored in the surface. The boundary of a solid
// (KHR_materials_volume) refracts as a Dielectric does, and its reflectance goes
// from F₀ to F₉₀ along the exact Fresnel curve.

func (m *Material) shadePrincipledGlass(b *BSDF, s *geom.Surface, w spectrum.Wavelengths, inside bool) {
	b.kind, b.traits, b.eta = principledGlass, multipleLobes, 1
	if b.distribution.smooth() {
		b.traits |= specular
	}
	b.gloss.Scale(&b.gloss, b.principled.dielectric.f90)
	m.transmission.eval(&b.transmission, s, w)
	if m.eta == nil {
		return
	}
	if m.shadeEta(b, w); inside {
		b.eta = 1 / b.eta
	}
	if b.eta == 1 { // there is no boundary to reflect or to be rough
		b.distribution, b.principled.dielectric, b.traits = ggx{}, schlick{}, b.traits|specular
	}
	// Light is tinted on its way in and on its way out, so a solid has the colour that a thin wall has.
	for lane, x := range &b.transmission {
		b.transmission[lane] = geom.Sqrt(x)
	}
}

// shadePrincipledPane gives a smooth thin wall the BSDF of a ThinDielectric, with its own reflectance.
func (m *Material) shadePrincipledPane(b *BSDF, s *geom.Surface, w spectrum.Wavelengths) {
	const least = 1e-12
	var f0 spectrum.Sampled
	m.principled.f0.eval(&f0, s, w)
	grazing := schlickWeight(b.cosO)
	largest := max(schlick{f0.Max(), 1}.at(grazing), least)
	schlickSpectrum(&b.reflection, &f0, 1, grazing, 1/largest)
	m.transmission.eval(&b.transmission, s, w)
	b.traits, b.reflectProbability = multipleLobes|specular, evalUnit(m.principled.Specular, s)*largest
}

// glassFresnel is the reflectance of the glass at one angle.
type glassFresnel struct {
	outer   float32 // the cosine on the rarer side, where a film lies
	weight  float32 // of F₉₀ against F₀
	largest float32 // the reflectance in the largest lane, which is the probability of reflection
	total   bool    // the reflection is total, whatever F₀ and F₉₀ are
}

// glassFresnel takes the cosines on the two sides of a microfacet.
func (b *BSDF) glassFresnel(cos, cosT float32) glassFresnel {
	var weight float32
	switch {
	case b.eta == 1:
		weight = schlickWeight(cos)
	case cosT == 0:
		return glassFresnel{weight: 1, largest: 1, total: true}
	default:
		normal := NormalReflectance(b.eta)
		weight = geom.Clamp((fresnel(cos, cosT, b.eta)-normal)/(1-normal), 0, 1)
	}
	if film := &b.principled.film; film.weight > 0 {
		var reflectance spectrum.Sampled
		return glassFresnel{outer: min(cos, cosT), largest: film.reflectance(&reflectance, min(cos, cosT), 1)}
	}
	return glassFresnel{weight: weight, largest: b.principled.dielectric.at(weight)}
}

// glassReflectance sets out to scale times the reflectance r, in every lane.
func (b *BSDF) glassReflectance(out *spectrum.Sampled, r glassFresnel, scale float32) {
	switch film := &b.principled.film; {
	case r.total:
		out.Fill(scale)
	case film.weight > 0:
		film.reflectance(out, r.outer, scale)
	default:
		schlickSpectrum(out, &b.gloss, b.principled.dielectric.f90, r.weight, scale)
	}
}

func (b *BSDF) evalPrincipledGlass(f *spectrum.Sampled, i geom.Vec, cosine float32) (pdf, reverse float32) {
	if b.distribution.smooth() {
		return 0, 0
	}
	if i.Z < 0 && b.eta != 1 {
		r, ok := newRefraction(b.localO, i, b.eta)
		if !ok {
			return 0, 0
		}
		l := b.distribution.transmission(b.localO, i, &r, 1-b.glassFresnel(r.cos, r.cosT).largest)
		f.Scale(&b.transmission, l.f*cosine*b.radianceScale())
		return l.pdf, l.reverse
	}

	above := geom.V(i.X, i.Y, geom.Abs(i.Z))
	h := b.localO.Add(above)
	l, cos := b.distribution.torranceSparrow(b.localO, above, h), halfCosine(h)
	r := b.glassFresnel(cos, refractedCosine(cos, b.eta))
	probability := r.largest
	if i.Z > 0 {
		b.glassReflectance(f, r, l.f*cosine)
	} else {
		probability = 1 - probability
		f.Scale(&b.transmission, probability*l.f*cosine)
	}
	return probability * l.pdf, probability * l.reverse
}

func (b *BSDF) samplePrincipledGlass(out *Scatter, weight *spectrum.Sampled, uLobe, u1, u2 float32) bool {
	if b.distribution.smooth() {
		b.sampleSmoothGlass(out, weight, uLobe)
		return true
	}
	h := b.distribution.sampleNormal(b.localO, u1, u2)
	cos := b.localO.Dot(h)
	cosT, i := refractedCosine(cos, b.eta), reflect(b.localO, h)
	switch {
	case uLobe < b.glassFresnel(cos, cosT).largest:
		return b.finishReflection(out, weight, i)
	case b.eta == 1:
		i.Z = -i.Z
	default:
		i = refract(b.localO, h, cos, cosT, b.eta)
	}
	return i.Z < 0 && b.finishSample(out, weight, b.frame.World(i), b.eta)
}

func (b *BSDF) sampleSmoothGlass(out *Scatter, weight *spectrum.Sampled, uLobe float32) {
	cosT := refractedCosine(b.cosO, b.eta)
	switch r := b.glassFresnel(b.cosO, cosT); {
	case uLobe < r.largest:
		b.glassReflectance(weight, r, b.mirrorReflection(out)/r.largest)
	case b.eta == 1:
		*out = Scatter{Wi: b.wo.Neg(), PDF: 1, Reverse: 1, Eta: 1, Specular: true}
		assign(weight, &b.transmission)
	default:
		weight.Scale(&b.transmission, b.specularRefraction(out, cosT))
	}
}
