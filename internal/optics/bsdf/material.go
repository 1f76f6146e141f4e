// Package bsdf says how surfaces scatter light.
//
// A Material is what a scene file describes, and means what it does in
// pbrt-v4, or in glTF for a Principled, or in Cycles for a Blender, or in
// pbrt-v3 for an Uber or a Substrate. Shading it at a point gives a BSDF, which can be
// evaluated and sampled. Each material has a file of its own, with its
// parameters on top.
//
// As in pbrt-v4, the shading normal alone decides whether a direction is a
// reflection or a transmission, and opaque materials are alike on both sides.
package bsdf

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// Material is an immutable description of how a surface scatters.
type Material struct {
	kind    kind
	needs   needs
	hasBump bool
	black   bool

	reflection, transmission albedo
	bump                     BumpMap
	roughness                roughness // of the conductor or the dielectric
	metal                    metal
	eta                      *spectrum.Table
	coat                     coat
	gloss                    albedo
	principled               *principledMaterial
	uber                     *uberMaterial
	hair                     *Hair
	subsurface               *subsurfaceMaterial
	blender                  *blenderMaterial

	amount *texture.Float // of the second part of a mix
	parts  [2]*Material
	weight ViewCurve // of a weighted material, which has one part
}

// kind tells the materials apart.
type kind uint8

const (
	absorber kind = iota
	diffuse
	diffuseTransmission
	conductor
	dielectric
	thinDielectric
	coatedDiffuse
	coatedConductor
	principled
	principledGlass // of a BSDF only: a principled material where it transmits
	substrate
	uber
	hair
	strip
	subsurface
	subsurfaceGloss // of a BSDF only: a subsurface material where it reflects
	blender
	weighted // of a Material only
	mix
)

// needs is the set of inputs that Shade reads besides the position and the normals.
type needs uint8

const (
	needsUV needs = 1 << iota
	needsTangents
	needsChoice
)

// NeedsUV reports whether Shade reads the surface's texture coordinates or vertex colour.
func (m *Material) NeedsUV() bool { return m.needs&needsUV != 0 }

// NeedsTangents reports whether Shade reads the surface's UV, Dpdu and Dpdv.
func (m *Material) NeedsTangents() bool { return m.needs&needsTangents != 0 }

// NeedsChoice reports whether Shade uses its uniform number.
func (m *Material) NeedsChoice() bool { return m.needs&needsChoice != 0 }

// IsBlack reports whether the material is certain to scatter nothing.
func (m *Material) IsBlack() bool { return m.black }

// OnlyReflects reports whether the material is certain to send no light to the far side of a surface.
func (m *Material) OnlyReflects() bool {
	switch m.kind {
	case diffuse, conductor, coatedDiffuse, coatedConductor, substrate:
		return true
	case principled:
		return !m.principled.transmissive && !m.principled.translucent
	case uber:
		return m.transmission.isBlack() && !m.uber.translucent
	case blender:
		return !m.blender.transmissive && m.blender.beneath == nil
	case weighted:
		return m.parts[0].OnlyReflects()
	case mix:
		return m.parts[0].OnlyReflects() && m.parts[1].OnlyReflects()
	}
	return false
}

// Shade overwrites b with the scattering at s for a subpath that arrives from
// the unit direction wo, which points away from the surface. The uniform
// number u chooses between the parts of a mix, of a Principled, of a Blender or of a Subsurface.
func (m *Material) Shade(b *BSDF, s *geom.Surface, wo geom.Vec, w spectrum.Wavelengths, mode Mode, u float32) {
	if m.kind == mix {
		m, u = m.choose(s, u)
	}
	n, tangent := s.Ns, s.Dpdu
	if m.hasBump {
		n, tangent = m.bump.apply(s)
	}
	cos := wo.Dot(n)
	inside := cos < 0
	if inside {
		n, cos = n.Neg(), -cos
	}
	b.kind, b.traits, b.mode = m.kind, 0, mode
	b.frame.Z, b.cosO, b.projection = n, cos, n

	cosGeometric := cos
	if mode == Importance {
		cosGeometric = geom.Abs(wo.Dot(s.Ng))
		b.projection = s.Ng.Scale(cos / cosGeometric)
	}
	if !(cos > minCosine && cosGeometric > minCosine) {
		b.kind, b.traits = absorber, specular
		return
	}
	if m.kind == diffuse && m.reflection.table != nil { // the commonest case by far is spared a call
		assign(&b.reflection, m.reflection.table.At(w))
		return
	}

	b.wo = wo
	switch m.kind {
	case diffuse:
		m.reflection.eval(&b.reflection, s, w)
	case diffuseTransmission:
		m.shadeDiffuseTransmission(b, s, w)
	case conductor:
		m.shadeConductor(b, s, w, tangent)
	case dielectric:
		m.shadeDielectric(b, s, w, tangent, inside)
	case thinDielectric:
		m.shadeThinDielectric(b, s, w)
	case coatedDiffuse:
		m.shadeCoatedDiffuse(b, s, w, tangent)
	case coatedConductor:
		m.shadeCoatedConductor(b, s, w, tangent)
	case principled:
		m.shadePrincipled(b, s, w, tangent, inside, u)
	case substrate:
		m.shadeSubstrate(b, s, w, tangent)
	case uber:
		m.shadeUber(b, s, w, tangent, inside)
	case hair:
		m.shadeHair(b, s, w, tangent)
	case strip:
		m.shadeStrip(b, s, w, u)
	case subsurface:
		m.shadeSubsurface(b, s, w, tangent, inside, u)
	case blender:
		m.shadeBlender(b, s, w, inside, u)
	case weighted:
		m.shadeWeighted(b, s, w, u)
	}
}
