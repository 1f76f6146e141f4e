package bsdf

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// ThinDielectric is a smooth pane whose two faces are too close to tell apart.
type ThinDielectric struct {
	Eta          *spectrum.Table // dispersive unless constant
	Transmission *texture.Color  // a tint, limited to [0, 1]; nil for none
	Bump         BumpMap
}

// NewThinDielectric returns the material that p describes.
func NewThinDielectric(p ThinDielectric) *Material {
	m := &Material{
		kind:         thinDielectric,
		needs:        colourNeeds(p.Transmission),
		eta:          p.Eta,
		reflection:   newAlbedo(nil),
		transmission: newAlbedo(p.Transmission),
	}
	return m.withBump(p.Bump)
}

func (m *Material) shadeThinDielectric(b *BSDF, s *geom.Surface, w spectrum.Wavelengths) {
	if m.principled != nil {
		m.shadePrincipledPane(b, s, w)
		return
	}
	m.shadeGlass(b, s, w)
	b.traits |= specular
	// Summed over all bounces between the faces, R + T²R/(1 − R²) = 2R/(1 + R).
	r := fresnelDielectric(b.cosO, b.eta)
	b.reflectProbability = 2 * r / (1 + r)
}

// sampleThinDielectric reflects or transmits. The pane's reflectance and
// transmittance are its two colours, each times the probability of its lobe.
func (b *BSDF) sampleThinDielectric(out *Scatter, weight *spectrum.Sampled, uLobe float32) {
	if uLobe < b.reflectProbability {
		weight.Scale(&b.reflection, b.mirrorReflection(out))
		return
	}
	*out = Scatter{Wi: b.wo.Neg(), PDF: 1, Reverse: 1, Eta: 1, Specular: true}
	assign(weight, &b.transmission)
}

// IsClearPane reports whether m is a pane that reflects all wavelengths with the same probability. A ray can
// then pass through it by chance, as through a cut-out, and meet a mirror if it does not.
func (m *Material) IsClearPane() bool {
	return m.IsPane() && (m.principled != nil || m.eta.IsConstant())
}

// PaneLobes returns the probability that a pane which has been shaded reflects, and the tint of what it lets through otherwise.
func (b *BSDF) PaneLobes() (reflects float32, tint *spectrum.Sampled) {
	return b.reflectProbability, &b.transmission
}

// ReflectAlways makes a mirror of a pane that has been shaded, for a ray that has chosen not to pass through it.
func (b *BSDF) ReflectAlways() { b.reflectProbability = 1 }
