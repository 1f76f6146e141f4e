package bsdf

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// DiffuseTransmission is a thin sheet, such as paper or a leaf, that is
// Lambertian on both sides. pbrt's "scale" is a factor on both textures.
type DiffuseTransmission struct {
	Reflectance, Transmittance *texture.Color // each limited to [0, 1]
	Relief                     Relief
}

// NewDiffuseTransmission returns the material that p describes.
func NewDiffuseTransmission(p DiffuseTransmission) *Material {
	m := &Material{
		kind:         diffuseTransmission,
		needs:        colourNeeds(p.Reflectance, p.Transmittance),
		reflection:   newAlbedo(p.Reflectance),
		transmission: newAlbedo(p.Transmittance),
	}
	m.black = m.reflection.isBlack() && m.transmission.isBlack()
	return m.withRelief(p.Relief)
}

func (m *Material) shadeDiffuseTransmission(b *BSDF, s *geom.Surface, w spectrum.Wavelengths) {
	m.evalColours(b, s, w)
	b.traits = lobed
	b.share = share(b.reflection.Mean(), b.transmission.Mean())
}

// evalColours looks up the colours of reflection and transmission.
func (m *Material) evalColours(b *BSDF, s *geom.Surface, w spectrum.Wavelengths) {
	m.reflection.eval(&b.reflection, s, w)
	m.transmission.eval(&b.transmission, s, w)
}

// share returns the chance of choosing the first of two lobes with the given albedos.
func share(first, second float32) float32 {
	if second <= 0 {
		return 1
	}
	return first / (first + second)
}

func (b *BSDF) evalDiffuseTransmission(f *spectrum.Sampled, cosI, cosine float32) (pdf, reverse float32) {
	colour, chance := &b.reflection, b.share
	if cosI < 0 {
		colour, chance, cosI = &b.transmission, 1-b.share, -cosI
	}
	if chance == 0 {
		return 0, 0
	}
	f.Scale(colour, cosine*geom.InvPi)
	return chance * cosI * geom.InvPi, chance * b.cosO * geom.InvPi
}

func (b *BSDF) sampleDiffuseTransmission(out *Scatter, weight *spectrum.Sampled, uLobe, u1, u2 float32) bool {
	frame := geom.NewFrame(b.frame.Z)
	i := geom.SampleCosine(u1, u2)
	if uLobe >= b.share {
		i.Z = -i.Z
	}
	return b.weigh(out, weight, frame.World(i), 1)
}
