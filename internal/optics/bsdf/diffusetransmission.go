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
	Bump                       BumpMap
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
	return m.withBump(p.Bump)
}

func (m *Material) shadeDiffuseTransmission(b *BSDF, s *geom.Surface, w spectrum.Wavelengths) {
	m.evalColours(b, s, w)
	b.traits = multipleLobes
	b.reflectProbability = firstProbability(b.reflection.Mean(), b.transmission.Mean())
}

// evalColours looks up the colours of reflection and transmission.
func (m *Material) evalColours(b *BSDF, s *geom.Surface, w spectrum.Wavelengths) {
	m.reflection.eval(&b.reflection, s, w)
	m.transmission.eval(&b.transmission, s, w)
}

// firstProbability returns the probability of choosing the first of two lobes with the given albedos.
func firstProbability(first, second float32) float32 {
	if second <= 0 {
		return 1
	}
	return first / (first + second)
}

func (b *BSDF) evalDiffuseTransmission(f *spectrum.Sampled, cosI, cosine float32) (pdf, reverse float32) {
	colour, probability := &b.reflection, b.reflectProbability
	if cosI < 0 {
		colour, probability, cosI = &b.transmission, 1-b.reflectProbability, -cosI
	}
	if probability == 0 {
		return 0, 0
	}
	f.Scale(colour, cosine*geom.InvPi)
	return probability * cosI * geom.InvPi, probability * b.cosO * geom.InvPi
}

func (b *BSDF) sampleDiffuseTransmission(out *Scatter, weight *spectrum.Sampled, uLobe, u1, u2 float32) bool {
	frame := geom.NewFrame(b.frame.Z)
	i := geom.SampleCosine(u1, u2)
	if uLobe >= b.reflectProbability {
		i.Z = -i.Z
	}
	return b.finishSample(out, weight, frame.World(i), 1)
}
