package bsdf

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// Substrate is pbrt-v3's material of that name, the Fresnel blend of Ashikhmin
// and Shirley (2000). With Schlick's F, and t(θ) = 1 − (1 − cos θ / 2)⁵,
//
//	f = F D / (4 (ω·h) max(cos θo, cos θi)) + 28 Rd (1 − Rs) t(θo) t(θi) / 23π
type Substrate struct {
	Diffuse, Specular *texture.Color // Rd and Rs, limited to [0, 1]
	Roughness         Roughness
	Bump              BumpMap
}

// NewSubstrate returns the material that p describes.
func NewSubstrate(p Substrate) *Material {
	m := &Material{kind: substrate, reflection: newAlbedo(p.Diffuse), gloss: newAlbedo(p.Specular), roughness: newRoughness(p.Roughness)}
	m.needs = colourNeeds(p.Diffuse, p.Specular) | m.roughness.needs
	m.black = m.reflection.isBlack() && m.gloss.isBlack() // as in pbrt-v3, though F would not be zero
	return m.withBump(p.Bump)
}

func (m *Material) shadeSubstrate(b *BSDF, s *geom.Surface, w spectrum.Wavelengths, tangent geom.Vec) {
	m.reflection.eval(&b.reflection, s, w)
	m.gloss.eval(&b.gloss, s, w)
	for lane, specular := range &b.gloss {
		b.reflection[lane] *= 1 - specular
	}
	b.distribution, b.traits = m.roughness.eval(s), multipleLobes|cosineLobe
	b.albedos = lobeWeights{diffuse: b.reflection.Mean(), gloss: b.gloss.Mean()}
	b.diffuseFrom = b.substrateProbability(b.cosO)
	b.setFrame(tangent, m.roughness.anisotropic())
}

// substrateProbability returns how often the specular lobe is sampled, from a direction with the cosine cos.
func (b *BSDF) substrateProbability(cos float32) float32 {
	const floor = 1e-3 // no lobe that might reflect is left out
	reflected := schlick{b.albedos.gloss, 1}.at(schlickWeight(cos))
	return firstProbability(reflected+floor, b.albedos.diffuse*(1+floor-schlickWeight(cos/2)))
}

func (b *BSDF) evalSubstrate(f *spectrum.Sampled, i geom.Vec, cosine float32) (pdf, reverse float32) {
	if i.Z < 0 {
		return 0, 0
	}
	o, h := b.localO, b.localO.Add(i)
	cos := halfCosine(h)
	var l lobe
	if !b.distribution.smooth() {
		l = b.distribution.torranceSparrow(o, i, h)
		l.f = b.distribution.ndf(h) / (4 * cos * max(o.Z, i.Z))
	}
	schlickSpectrum(f, &b.gloss, 1, schlickWeight(cos), l.f*cosine)
	f.AddScaled(&b.reflection, 28.0/23*geom.InvPi*(1-schlickWeight(o.Z/2))*(1-schlickWeight(i.Z/2))*cosine)
	return geom.Lerp(b.diffuseFrom, i.Z*geom.InvPi, l.pdf), geom.Lerp(b.substrateProbability(i.Z), b.cosO*geom.InvPi, l.reverse)
}

func (b *BSDF) sampleSubstrate(out *Scatter, weight *spectrum.Sampled, uLobe, u1, u2 float32) bool {
	switch {
	case uLobe >= b.diffuseFrom:
		return b.finishReflection(out, weight, geom.SampleCosine(u1, u2))
	case b.distribution.smooth():
		schlickSpectrum(weight, &b.gloss, 1, schlickWeight(b.cosO), b.mirrorReflection(out)/b.diffuseFrom)
		return true
	}
	return b.finishReflection(out, weight, b.distribution.sampleReflection(b.localO, u1, u2))
}
