package bsdf

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// Conductor is a polished or rough metal.
type Conductor struct {
	Metal     Metal
	Roughness Roughness
	Bump      BumpMap
}

// Metal gives the colour of a conductor: either Eta and K, or Reflectance.
type Metal struct {
	Eta, K      *texture.Color // the complex index of refraction, Eta + iK
	Reflectance *texture.Color // at normal incidence; stands for Eta = 1 and the K that gives it
}

// NewConductor returns the material that p describes.
func NewConductor(p Conductor) *Material {
	m := &Material{kind: conductor, metal: newMetal(p.Metal, 1), roughness: newRoughness(p.Roughness)}
	m.needs = m.metal.needs | m.roughness.needs
	return m.withBump(p.Bump)
}

// complexIndex is the index of refraction eta + ik.
type complexIndex struct{ eta, k spectrum.Sampled }

// fresnel sets out to scale times the reflectance at the cosine cos.
func (c *complexIndex) fresnel(out *spectrum.Sampled, cos, scale float32) {
	fresnelConductor(out, &c.eta, &c.k, cos, scale)
}

// metal is a Metal made ready for shading.
type metal struct {
	Metal
	needs   needs
	outside float32             // the index of what the metal lies in
	fixed   *[sets]complexIndex // if there is no texture to look up
}

func newMetal(p Metal, outside float32) metal {
	m := metal{Metal: p, needs: colourNeeds(p.Eta, p.K, p.Reflectance), outside: outside}
	if m.needs == 0 {
		m.fixed = new([sets]complexIndex)
		for set := range m.fixed {
			m.lookUp(&m.fixed[set], &geom.Surface{}, spectrum.Wavelengths{Set: uint8(set)})
		}
	}
	return m
}

// eval sets out to the index relative to what the metal lies in.
func (m *metal) eval(out *complexIndex, s *geom.Surface, w spectrum.Wavelengths) {
	if m.fixed != nil {
		index := &m.fixed[w.Set%sets]
		assign(&out.eta, &index.eta)
		assign(&out.k, &index.k)
		return
	}
	m.lookUp(out, s, w)
}

func (m *metal) lookUp(out *complexIndex, s *geom.Surface, w spectrum.Wavelengths) {
	if m.Reflectance != nil {
		// At η = 1 the reflectance is k²/(4 + k²).
		evalClamped(&out.k, m.Reflectance, s, w, 0.9999)
		for lane, r := range &out.k {
			out.eta[lane], out.k[lane] = 1, 2*geom.Sqrt(r/(1-r))
		}
	} else {
		evalClamped(&out.eta, m.Eta, s, w, maxIndex)
		evalClamped(&out.k, m.K, s, w, maxIndex)
	}
	out.eta.Scale(&out.eta, 1/m.outside)
	out.k.Scale(&out.k, 1/m.outside)
}

func (m *Material) shadeConductor(b *BSDF, s *geom.Surface, w spectrum.Wavelengths, tangent geom.Vec) {
	m.metal.eval(&b.metal, s, w)
	b.distribution = m.roughness.eval(s)
	if b.distribution.smooth() {
		b.traits = specular
		return
	}
	b.setFrame(tangent, m.roughness.anisotropic())
}

// evalConductor is the model of Torrance and Sparrow (1967): f = F D G₂ / (4 cos θo cos θi).
func (b *BSDF) evalConductor(f *spectrum.Sampled, i geom.Vec, cosine float32) (pdf, reverse float32) {
	if i.Z < 0 {
		return 0, 0
	}
	h := b.localO.Add(i)
	l := b.distribution.torranceSparrow(b.localO, i, h)
	b.metal.fresnel(f, halfCosine(h), l.f*cosine)
	return l.pdf, l.reverse
}

func (b *BSDF) sampleConductor(out *Scatter, weight *spectrum.Sampled, u1, u2 float32) bool {
	if b.IsSpecular() {
		b.metal.fresnel(weight, b.cosO, b.mirrorReflection(out))
		return true
	}
	return b.finishReflection(out, weight, b.distribution.sampleReflection(b.localO, u1, u2))
}
