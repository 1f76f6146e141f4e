package bsdf

import "github.com/metrolight/metrolight/internal/imaging/spectrum"

// albedoPoints are the numbers that Albedo gives to Sample: a lobe, and a direction within it.
var albedoPoints = [...][3]float32{{0.125, 0.625, 0.375}, {0.375, 0.375, 0.625}, {0.625, 0.625, 0.625}, {0.875, 0.375, 0.375}}

// Albedo sets out to about the fraction of uniform light that is scattered towards wo, which is
// the hemispherical-directional reflectance. It guides denoising, so it is free of noise rather
// than exact.
func (b *BSDF) Albedo(out *spectrum.Sampled) {
	if b.traits&hasWeight != 0 && b.kind != subsurface {
		b.sampledAlbedo(out)
		return
	}
	switch b.kind {
	case diffuse, subsurface:
		*out = b.reflection
	case coatedDiffuse:
		out.Fill(b.coat.atO.top)
		out.AddScaled(&b.reflection, b.coat.atO.diffuse)
	case conductor:
		b.metal.fresnel(out, b.cosO, 1)
	case principled:
		*out = b.gloss
		out.AddScaled(&b.reflection, 1-b.principled.dielectric.f0)
	case blender:
		b.blenderAlbedo(out)
	default:
		b.sampledAlbedo(out)
	}
}

// sampledAlbedo sets out to the mean weight of a few fixed samples, without the η² of refraction.
func (b *BSDF) sampledAlbedo(out *spectrum.Sampled) {
	var scatter Scatter
	var weight spectrum.Sampled
	var count float32
	out.Fill(0)
	for _, u := range &albedoPoints {
		if b.Sample(&scatter, &weight, u[0], u[1], u[2]) {
			out.AddScaled(&weight, scatter.Eta*scatter.Eta)
			count++
		}
	}
	out.Scale(out, 1/max(count, 1))
}
