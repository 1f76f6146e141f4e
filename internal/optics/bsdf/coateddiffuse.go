package bsdf

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// CoatedDiffuse is a Lambertian reflector under a coat, such as plastic or gloss paint.
//
// The base forgets where light came from, so the diffuse lobe factors exactly:
//
//	f = top + T(θo) T(θi) ρ (1 + Rρ + (Rρ)² + …) / (π η²)
//
// T is what reaches the base from a direction, and R what returns to the base
// of the light that leaves it.
type CoatedDiffuse struct {
	Reflectance *texture.Color // ρ, of the base, limited to [0, 1]
	Coat        Coat
	Bump        BumpMap
}

// NewCoatedDiffuse returns the material that p describes.
func NewCoatedDiffuse(p CoatedDiffuse) *Material {
	m := &Material{kind: coatedDiffuse, reflection: newAlbedo(p.Reflectance), coat: newCoat(p.Coat, nil)}
	m.needs = colourNeeds(p.Reflectance) | m.coat.needs
	return m.withBump(p.Bump)
}

func (m *Material) shadeCoatedDiffuse(b *BSDF, s *geom.Surface, w spectrum.Wavelengths, tangent geom.Vec) {
	m.coat.shade(b, s, ggx{})
	var base spectrum.Sampled
	m.reflection.eval(&base, s, w)
	b.coat.sumBounces(&b.reflection, &base, &base, m.coat.bounces)
	if m.coat.albedo != nil {
		m.coat.addHaze(b, s, w, &base)
	}
	b.coat.probabilities = b.coat.diffuseProbabilities(&b.coat.atO)
	b.traits, b.diffuseFrom = b.traits|cosineLobe, b.coat.probabilities.top
	b.setFrame(tangent, m.coat.roughness.anisotropic())
}

func (c *shadedCoat) diffuseProbabilities(k *knot) lobeProbabilities {
	return newLobeProbabilities(k.top, 0, k.diffuse*c.diffuseAlbedo)
}

func (b *BSDF) evalCoatedDiffuse(f *spectrum.Sampled, i geom.Vec, cosine float32) (pdf, reverse float32) {
	if i.Z < 0 {
		return 0, 0
	}
	var atI knot
	b.coat.at(&atI, i.Z)
	return b.evalTopAndDiffuse(f, i, cosine, &atI, b.coat.diffuseProbabilities(&atI))
}

func (b *BSDF) sampleCoatedDiffuse(out *Scatter, weight *spectrum.Sampled, uLobe, u1, u2 float32) bool {
	if uLobe < b.coat.probabilities.top {
		return b.sampleTop(out, weight, u1, u2)
	}
	return b.finishReflection(out, weight, geom.SampleCosine(u1, u2))
}
