package bsdf

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// Dielectric is the smooth or rough boundary of a clear solid or liquid, which
// lies behind the normal. At an index of 1 light passes straight through,
// whatever the roughness.
type Dielectric struct {
	Eta                      *spectrum.Table // index inside over index outside; dispersive unless constant
	Reflection, Transmission *texture.Color  // tints, limited to [0, 1]; nil for none
	Roughness                Roughness
	Bump                     BumpMap
}

// NewDielectric returns the material that p describes.
func NewDielectric(p Dielectric) *Material {
	m := &Material{
		kind:         dielectric,
		eta:          p.Eta,
		reflection:   newAlbedo(p.Reflection),
		transmission: newAlbedo(p.Transmission),
		roughness:    newRoughness(p.Roughness),
	}
	m.needs = colourNeeds(p.Reflection, p.Transmission) | m.roughness.needs
	return m.withBump(p.Bump)
}

// maxIndex bounds indices of refraction, far above any real one, so that the
// Fresnel equations stay within the range of a float32.
const maxIndex = 1e3

// clampIndex reads an index that is not positive as 1: that is what a
// measured spectrum gives beyond the ends of its data.
func clampIndex(eta float32) float32 {
	if !(eta > 0) {
		return 1
	}
	return geom.Clamp(eta, 1/maxIndex, maxIndex)
}

// shadeGlass does what solid and thin dielectrics have in common.
func (m *Material) shadeGlass(b *BSDF, s *geom.Surface, w spectrum.Wavelengths) {
	m.evalColours(b, s, w)
	b.traits = multipleLobes
	m.shadeEta(b, w)
}

// shadeEta sets the index inside over that outside.
func (m *Material) shadeEta(b *BSDF, w spectrum.Wavelengths) {
	if m.eta.IsConstant() {
		b.eta = clampIndex(m.eta.At(w)[0])
		return
	}
	b.traits |= dispersive
	b.eta = clampIndex(m.eta.Hero(w))
}

func (m *Material) shadeDielectric(b *BSDF, s *geom.Surface, w spectrum.Wavelengths, tangent geom.Vec, inside bool) {
	m.shadeGlass(b, s, w)
	if inside {
		b.eta = 1 / b.eta
	}
	b.distribution = m.roughness.eval(s)
	if b.distribution.smooth() || b.eta == 1 {
		b.traits |= specular
		return
	}
	b.setFrame(tangent, m.roughness.anisotropic())
}

// radianceScale returns the factor on what crosses the boundary. Radiance grows
// as the square of the index, while importance does not (Veach 1997, section 5.2).
func (b *BSDF) radianceScale() float32 {
	if b.mode == Radiance {
		return 1 / (b.eta * b.eta)
	}
	return 1
}

// evalDielectric is the model of Walter, Marschner, Li and Torrance (2007).
func (b *BSDF) evalDielectric(f *spectrum.Sampled, i geom.Vec, cosine float32) (pdf, reverse float32) {
	var l lobe
	tint := &b.reflection
	if i.Z > 0 {
		l = b.distribution.dielectricReflection(b.localO, i, b.eta)
	} else {
		l, tint = b.distribution.dielectricTransmission(b.localO, i, b.eta), &b.transmission
		cosine *= b.radianceScale()
	}
	if !(l.pdf > 0) {
		return 0, 0
	}
	f.Scale(tint, l.f*cosine)
	return l.pdf, l.reverse
}

// dielectricReflection returns the reflected lobe. Its densities include the
// probability F that a microfacet reflects.
func (g ggx) dielectricReflection(o, i geom.Vec, eta float32) lobe {
	h := o.Add(i)
	l, r := g.torranceSparrow(o, i, h), fresnelDielectric(halfCosine(h), eta)
	return lobe{l.f * r, l.pdf * r, l.reverse * r}
}

// dielectricTransmission returns the transmitted lobe for importance. Its
// densities include the probability 1 − F that a microfacet transmits.
func (g ggx) dielectricTransmission(o, i geom.Vec, eta float32) lobe {
	r, ok := newRefraction(o, i, eta)
	if !ok {
		return lobe{}
	}
	return g.transmission(o, i, &r, 1-fresnel(r.cos, r.cosT, eta))
}

// refraction describes the microfacets that refract o into i. Their normal is along h = o + ηi.
type refraction struct {
	normal             geom.Vec
	cos, cosT          float32 // of o and −i with it
	eta, inverseLength float32 // the latter of h
}

// newRefraction reports false if there are no such microfacets.
func newRefraction(o, i geom.Vec, eta float32) (refraction, bool) {
	h := o.AddScaled(i, eta)
	inverse := 1 / h.Len()
	h = h.Scale(geom.CopySign(inverse, h.Z))
	cos, cosT := o.Dot(h), -i.Dot(h)
	return refraction{h, cos, cosT, eta, inverse}, cos > 0 && cosT > 0
}

// transmission returns the lobe, for importance, of microfacets with the transmittance T:
//
//	f = T D G₂ η² |o·ĥ| |i·ĥ| / (|h|² |cos θo cos θi|)
func (g ggx) transmission(o, i geom.Vec, r *refraction, transmittance float32) lobe {
	l := g.torranceSparrow(o, i, r.normal)
	back := 4 * transmittance * r.cos * r.cosT * r.inverseLength * r.inverseLength
	forth := back * r.eta * r.eta
	return lobe{l.f * forth, l.pdf * forth, l.reverse * back}
}

func (b *BSDF) sampleDielectric(out *Scatter, weight *spectrum.Sampled, uLobe, u1, u2 float32) bool {
	if b.IsSpecular() {
		b.sampleSmoothDielectric(out, weight, uLobe)
		return true
	}
	s := b.distribution.split(b.localO, b.eta, u1, u2)
	if uLobe < s.reflectance {
		return b.finishReflection(out, weight, s.reflected)
	}
	return s.refracted.Z < 0 && b.finishSample(out, weight, b.frame.World(s.refracted), b.eta)
}

// split is what one microfacet of a dielectric does with a ray.
type split struct {
	reflected, refracted geom.Vec
	reflectance          float32
}

// split divides the light from o at a microfacet that it sees.
func (g ggx) split(o geom.Vec, eta, u1, u2 float32) split {
	h := g.sampleNormal(o, u1, u2)
	cos := o.Dot(h)
	cosT := refractedCosine(cos, eta)
	return split{reflect(o, h), refract(o, h, cos, cosT, eta), fresnel(cos, cosT, eta)}
}

func (b *BSDF) sampleSmoothDielectric(out *Scatter, weight *spectrum.Sampled, uLobe float32) {
	cosT := refractedCosine(b.cosO, b.eta)
	if uLobe < fresnel(b.cosO, cosT, b.eta) {
		weight.Scale(&b.reflection, b.mirrorReflection(out))
		return
	}
	weight.Scale(&b.transmission, b.specularRefraction(out, cosT))
}

// specularRefraction sets out to the delta refraction, which leaves at the
// cosine cosT, and returns the factor on what it carries.
func (b *BSDF) specularRefraction(out *Scatter, cosT float32) float32 {
	// Refraction keeps η² cos θ dω, so densities go as η² cos θ.
	wi := refract(b.wo, b.frame.Z, b.cosO, cosT, b.eta)
	*out = Scatter{Wi: wi, PDF: b.eta * b.eta * cosT, Reverse: b.cosO, Eta: b.eta, Specular: true}
	return b.radianceScale() * b.adjoint(wi, cosT)
}

// IsPane reports whether m is a smooth, thin pane, which does not bend the light that it lets through.
func (m *Material) IsPane() bool { return m.kind == thinDielectric }
