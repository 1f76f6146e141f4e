package bsdf

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// Subsurface is a translucent solid, such as skin or marble, under a smooth or rough dielectric surface.
//
// What that surface does not reflect leaves it again elsewhere, by the separable BSSRDF
//
//	S = (1 − F(θo)) R(po, pi) (1 − F(θi)) / (π (1 − F̄)),
//
// where F̄ is the cosine-weighted mean of the Fresnel reflectance F, and R is the density with which a random
// walk from one point leaves at the other, less what is absorbed. Shade chooses between the reflection and that.
// If the BSDF then IsSubsurface, the caller walks through its Interior, and tells Emerge where that came out.
type Subsurface struct {
	// Either the coefficients, or the reflectance of a thick slab and the mean free path. Scale multiplies
	// the coefficients in the one case, and the mean free path in the other.
	SigmaA, SigmaS            *texture.Color
	Reflectance, MeanFreePath *texture.Color
	Scale                     float32

	G, Eta    float32 // Henyey–Greenstein asymmetry, and the index inside over that outside
	Roughness Roughness
	Bump      BumpMap
}

type subsurfaceMaterial struct {
	Subsurface
	uniform       bool    // its interior is the same everywhere
	transmittance float32 // 1 − F̄, from outside
	trapping      float32 // F̄ from inside
}

// shadedSubsurface is the part of a BSDF that only this material has.
type shadedSubsurface struct {
	material *Material
	outward  geom.Vec // the geometric normal, on the side where light leaves
	weight   float32  // one over the probability of Shade's choice, and for a walk times 1 − F(θo)
}

// NewSubsurface returns the material that p describes.
func NewSubsurface(p Subsurface) *Material {
	inner := &subsurfaceMaterial{Subsurface: p}
	m := &Material{kind: subsurface, subsurface: inner, roughness: newRoughness(p.Roughness)}
	m.needs = colourNeeds(p.SigmaA, p.SigmaS, p.Reflectance, p.MeanFreePath)
	inner.uniform, inner.Eta = m.needs == 0, clampIndex(p.Eta)
	m.needs |= needsChoice | m.roughness.needs

	const steps = 1024
	for i := range steps {
		inner.transmittance += (1 - fresnelDielectric(geom.Sqrt((float32(i)+0.5)/steps), inner.Eta)) / steps
	}
	inner.transmittance = max(inner.transmittance, 1e-6)
	inner.trapping = geom.Clamp(1-inner.transmittance/(inner.Eta*inner.Eta), 0, 0.999)
	return m.withBump(p.Bump)
}

// IsSubsurface reports whether m is a Subsurface itself, and not just a mix that has one.
func (m *Material) IsSubsurface() bool { return m.kind == subsurface }

// HasReversibleWalks reports whether a walk beneath m is as likely as the same one backwards.
// That is so unless its interior depends on where the walk starts.
func (m *Material) HasReversibleWalks() bool { return m.kind == subsurface && m.subsurface.uniform }

// IsSubsurface reports whether the light goes beneath the surface. Until Emerge is called, the BSDF
// stands in for the walk as if that came out where it went in.
func (b *BSDF) IsSubsurface() bool { return b.kind == subsurface }

// shadeSubsurface takes whether wo is behind the shading normal. Whichever side it is on counts as the outside.
func (m *Material) shadeSubsurface(b *BSDF, s *geom.Surface, w spectrum.Wavelengths, tangent geom.Vec, behind bool, u float32) {
	b.eta, b.subsurface = m.subsurface.Eta, shadedSubsurface{material: m, outward: s.Ng.Facing(b.wo)}
	reflectance, probability := fresnelDielectric(b.cosO, b.eta), float32(0)
	if b.eta != 1 { // highlights are bright, and so deserve more than their share
		probability = geom.Clamp(reflectance, 0.125, 0.875)
	}
	switch {
	case u < probability:
		b.kind, b.subsurface.weight, b.distribution = subsurfaceGloss, 1/probability, m.roughness.eval(s)
		if b.distribution.smooth() {
			b.traits = specular
		} else {
			b.setFrame(tangent, m.roughness.anisotropic())
		}
	case behind != (b.wo.Dot(s.Ng) < 0): // no light leaves in such a direction, so none enters
		b.kind, b.traits = absorber, specular
	default:
		b.subsurface.weight = (1 - reflectance) / (1 - probability)
		m.subsurface.interior(&b.reflection, &b.secondary, s, w)
	}
}

// slabReflectance is that of a half-space with no boundary under diffuse light, from the
// similarity parameter s² = σa/(σa + (1 − g)σs) (van de Hulst 1974).
func slabReflectance(s float32) float32 { return (1 - s) * (1 - 0.139*s) / (1 + 1.17*s) }

// similarityOf is the inverse of slabReflectance.
func similarityOf(reflectance float32) float32 {
	b, c := 1.139+1.17*reflectance, max(1-reflectance, 0)
	return min(2*c/(b+geom.Sqrt(b*b-4*0.139*c)), 1)
}

// maxCoefficient keeps sums and products of coefficients finite.
const maxCoefficient = 1e12

// interior sets the reflectance of a thick slab, and the reduced mean free path 1/(σa + (1 − g)σs).
// The boundary sends the part F̄ of the light back in, again and again (Saunderson 1942).
func (m *subsurfaceMaterial) interior(reflectance, freePath *spectrum.Sampled, s *geom.Surface, w spectrum.Wavelengths) {
	if m.Reflectance != nil {
		evalClamped(reflectance, m.Reflectance, s, w, 1)
		evalClamped(freePath, m.MeanFreePath, s, w, maxCoefficient)
		for lane, r := range reflectance {
			similarity := similarityOf(r / (1 - m.trapping + m.trapping*r))
			freePath[lane] *= m.Scale * (1 - m.G*similarity*similarity) / (1 - m.G)
		}
		return
	}
	var absorption, scattering spectrum.Sampled
	evalClamped(&absorption, m.SigmaA, s, w, maxCoefficient)
	evalClamped(&scattering, m.SigmaS, s, w, maxCoefficient)
	for lane, sigma := range &absorption {
		extinction := sigma + (1-m.G)*scattering[lane] + 1e-30
		bare := slabReflectance(geom.Sqrt((sigma + 1e-30) / extinction))
		reflectance[lane], freePath[lane] = (1-m.trapping)*bare/(1-m.trapping*bare), 1/(extinction*m.Scale+1e-30)
	}
}

// Interior sets in to what lies beneath a BSDF that IsSubsurface. No mean flight is shorter than the given length.
func (b *BSDF) Interior(in *Interior, shortest float32) {
	const longest = 1e9
	trapping := b.subsurface.material.subsurface.trapping
	for lane, r := range &b.reflection {
		// A walk that is sent back in until it has come out n times goes n times as far. In a dark
		// solid fewer last that long: the fourth root is fitted to pbrt-v4's profile.
		in.Flight[lane] = geom.Clamp(b.secondary[lane]/(1-trapping*geom.Sqrt(geom.Sqrt(r))), shortest, longest)
		in.darkness[lane] = max(-geom.Log(max(r, 1e-30)), 0)
	}
}

// Emerge moves a BSDF that IsSubsurface to where its walk has come out, on the side
// of the unit normal outward. The weight is that of the walk.
func (b *BSDF) Emerge(s *geom.Surface, outward geom.Vec, weight *spectrum.Sampled) {
	n := s.Ns
	if m := b.subsurface.material; m.hasBump {
		n, _ = m.bump.apply(s)
	}
	b.frame.Z, b.subsurface.outward = n.Facing(outward), outward
	if assign(&b.reflection, weight); b.mode == Radiance {
		b.projection = b.frame.Z
	} else { // the adjoint factor is that of the point where the light went in
		b.projection = outward.Scale(b.projection.Len())
	}
}

func (b *BSDF) evalSubsurface(f *spectrum.Sampled, wi geom.Vec, cosine float32) (pdf, reverse float32) {
	cos, s := wi.Dot(b.frame.Z), &b.subsurface
	if !(cos > 0 && wi.Dot(s.outward) > 0) {
		return 0, 0
	}
	f.Scale(&b.reflection, s.weight*(1-fresnelDielectric(cos, b.eta))*cosine*geom.InvPi/s.material.subsurface.transmittance)
	return cos * geom.InvPi, b.cosO * geom.InvPi
}

func (b *BSDF) sampleSubsurface(out *Scatter, weight *spectrum.Sampled, u1, u2 float32) bool {
	frame := geom.NewFrame(b.frame.Z)
	return b.finishSample(out, weight, frame.World(geom.SampleCosine(u1, u2)), 1)
}

func (b *BSDF) evalSubsurfaceGloss(f *spectrum.Sampled, i geom.Vec, cosine float32) (pdf, reverse float32) {
	if i.Z < 0 {
		return 0, 0
	}
	h := b.localO.Add(i)
	l := b.distribution.torranceSparrow(b.localO, i, h)
	f.Fill(b.subsurface.weight * fresnelDielectric(halfCosine(h), b.eta) * l.f * cosine)
	return l.pdf, l.reverse
}

func (b *BSDF) sampleSubsurfaceGloss(out *Scatter, weight *spectrum.Sampled, u1, u2 float32) bool {
	if b.IsSpecular() {
		weight.Fill(b.subsurface.weight * fresnelDielectric(b.cosO, b.eta) * b.mirrorReflection(out))
		return true
	}
	return b.finishReflection(out, weight, b.distribution.sampleReflection(b.localO, u1, u2))
}
