package bsdf

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// This file has the part of a Principled that transmits diffusely (KHR_materials_diffuse_transmission).
// It has the specular lobe of the opaque part, and that part's diffuse lobe mirrored in the surface.

// shadeSheet moves the diffuse lobe that shadeOpaque has made to the far side, and gives it its colour there.
func (m *principledMaterial) shadeSheet(b *BSDF, s *geom.Surface, w spectrum.Wavelengths, metallic float32) {
	p := &b.principled
	m.sheetColour.eval(&b.reflection, s, w)
	b.reflection.Scale(&b.reflection, 1-metallic)
	p.sheet, p.meanDiffuse = true, b.reflection.Mean()
	p.specularProbability = p.probability(p.roughness.ggxAlbedo(b.cosO))
	b.traits, b.diffuseFrom = multipleLobes, p.specularProbability
}

func (b *BSDF) evalSheet(f *spectrum.Sampled, i geom.Vec, cosine float32) (pdf, reverse float32) {
	p, above := &b.principled, geom.V(i.X, i.Y, geom.Abs(i.Z))
	h, atI := b.localO.Add(above), p.roughness.ggxAlbedo(above.Z)
	if i.Z < 0 {
		entering, limit := b.glossReflectance(f, halfCosine(h), 0), p.diffuseLimit*geom.Abs(1-atI.albedo(p.dielectric))
		for lane, colour := range &b.reflection {
			f[lane] = min(entering*colour, limit) * geom.InvPi * cosine
		}
		return (1 - p.specularProbability) * above.Z * geom.InvPi, (1 - p.probability(atI)) * b.cosO * geom.InvPi
	}
	if b.distribution.smooth() {
		return 0, 0
	}
	l := b.distribution.torranceSparrow(b.localO, i, h)
	b.glossReflectance(f, halfCosine(h), l.f*cosine)
	return p.specularProbability * l.pdf, p.probability(atI) * l.reverse
}
