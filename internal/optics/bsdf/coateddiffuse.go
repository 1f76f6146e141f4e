package bsdf

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// CoatedDiffuse is a Lambertian reflector under a coat, such as plastic or gloss paint.
//
// The base forgets where light came from, so the glow factors exactly:
//
//	f = gloss + T(θo) T(θi) ρ (1 + Rρ + (Rρ)² + …) / (π η²)
//
// T is what reaches the base from a direction, and R what returns to the base
// of the light that leaves it.
type CoatedDiffuse struct {
	Reflectance *texture.Color // ρ, of the base, limited to [0, 1]
	Coat        Coat
	Relief      Relief
}

// NewCoatedDiffuse returns the material that p describes.
func NewCoatedDiffuse(p CoatedDiffuse) *Material {
	m := &Material{kind: coatedDiffuse, reflection: newAlbedo(p.Reflectance), coat: newCoat(p.Coat, nil)}
	m.needs = colourNeeds(p.Reflectance) | m.coat.roughness.needs
	return m.withRelief(p.Relief)
}

func (m *Material) shadeCoatedDiffuse(b *BSDF, s *geom.Surface, w spectrum.Wavelengths, tangent geom.Vec) {
	m.coat.shade(b, s, ggx{})
	m.reflection.eval(&b.reflection, s, w)
	b.coat.colourGlow(&b.reflection, &b.reflection, &b.reflection, m.coat.bounces)
	b.coat.chances = b.coat.diffuseChances(&b.coat.atO)
	b.orient(tangent, m.coat.roughness.anisotropic())
}

func (c *shadedCoat) diffuseChances(k *knot) chances {
	return newChances(k.gloss, 0, k.glow*c.glowAlbedo)
}

func (b *BSDF) evalCoatedDiffuse(f *spectrum.Sampled, i geom.Vec, cosine float32) (pdf, reverse float32) {
	if i.Z < 0 {
		return 0, 0
	}
	var atI knot
	b.coat.at(&atI, i.Z)
	return b.glossAndGlow(f, i, cosine, &atI, b.coat.diffuseChances(&atI))
}

func (b *BSDF) sampleCoatedDiffuse(out *Scatter, weight *spectrum.Sampled, uLobe, u1, u2 float32) bool {
	if uLobe < b.coat.chances.gloss {
		return b.sampleGloss(out, weight, u1, u2)
	}
	return b.weighReflection(out, weight, geom.SampleCosine(u1, u2))
}
