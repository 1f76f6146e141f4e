package bsdf

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// Mode says what a subpath carries.
type Mode uint8

// The two directions in which paths are traced.
const (
	Radiance   Mode = iota // from the camera
	Importance             // from a light
)

// minCosine is the cosine below which a direction counts as lying in the surface.
const minCosine = 1e-7

// BSDF is the scattering at one point, for one direction wo and one set of
// wavelengths. Material.Shade fills in only the fields that its kind reads.
type BSDF struct {
	kind   kind
	traits traits
	mode   Mode
	cosO   float32 // of wo with the shading normal; positive

	// |wi·projection| is the cosine that goes with the BSDF. For radiance this
	// is the shading normal. For importance it is Ng |wo·Ns| / |wo·Ng|, which
	// makes the scattering its exact adjoint (Veach 1997, section 5.3).
	projection geom.Vec
	reflection spectrum.Sampled
	frame      geom.Frame // Z is the shading normal on the side of wo; X and Y are set for rough surfaces

	wo, localO         geom.Vec // in the world, and in the frame
	distribution       ggx      // of the conductor or the dielectric
	eta                float32  // index of the far side over that of wo's side
	reflectProbability float32  // the probability that a diffuse sheet or a thin pane is sampled for reflection
	transmission       spectrum.Sampled
	metal              complexIndex
	diffuseFrom        float32 // the least uLobe that picks the cosine-weighted lobe, if the traits say that there is one
	coat               shadedCoat

	gloss, secondary spectrum.Sampled // the colours of further lobes
	principled       shadedPrincipled
	layers           shadedLayers
	albedos          lobeWeights // the means of the colours of an Uber or a Substrate
	uber             shadedUber
	hair             shadedHair
	strip            shadedStrip
	subsurface       shadedSubsurface
	blender          shadedBlender
	weight           shadedWeight
}

// traits is what an integrator has to know of a BSDF.
type traits uint8

const (
	specular traits = 1 << iota
	multipleLobes
	dispersive
	cosineLobe
	layered   // a Principled has a clearcoat or a sheen
	hasWeight // it is part of a sum, or of a mix that depends on the view
)

// IsSpecular reports whether there are only delta lobes, so that Eval gives zero.
func (b *BSDF) IsSpecular() bool { return b.traits&specular != 0 }

// HasLobes reports whether Sample uses uLobe.
func (b *BSDF) HasLobes() bool { return b.traits&multipleLobes != 0 }

// IsDispersive reports whether the scattering holds for the hero wavelength alone.
func (b *BSDF) IsDispersive() bool { return b.traits&dispersive != 0 }

// HasDiffuseLobe reports whether some of the light is reflected diffusely.
func (b *BSDF) HasDiffuseLobe() bool { return b.kind == diffuse || b.traits&cosineLobe != 0 }

// DiffuseChance returns the probability with which Sample draws a cosine-weighted reflection.
func (b *BSDF) DiffuseChance() float32 {
	switch {
	case b.kind == diffuse:
		return 1
	case b.traits&cosineLobe != 0:
		return 1 - b.diffuseFrom
	case b.kind == diffuseTransmission:
		return b.reflectProbability
	}
	return 0
}

// IsDiffuseSheet reports whether the light that passes through the surface is scattered diffusely, as by cloth or paper.
func (b *BSDF) IsDiffuseSheet() bool {
	return b.kind == diffuseTransmission || b.kind == principled && b.principled.sheet
}

// IsLambertian reports whether the BSDF is its Albedo over π, and only reflects.
func (b *BSDF) IsLambertian() bool { return b.kind == diffuse }

// Normal returns the shading normal on the side of wo.
func (b *BSDF) Normal() geom.Vec { return b.frame.Z }

// BumpedNormal is like Normal, but shows the bumps of every material. A Blender keeps them out of its Normal.
func (b *BSDF) BumpedNormal() geom.Vec {
	if b.kind == blender {
		return b.blender.frame.Z
	}
	return b.frame.Z
}

// SamplesDiffuse reports whether Sample, given uLobe, draws a cosine-weighted reflection.
// Its two other numbers then stand for a direction that depends on the Normal alone.
func (b *BSDF) SamplesDiffuse(uLobe float32) bool {
	return b.kind == diffuse || b.traits&cosineLobe != 0 && uLobe >= b.diffuseFrom
}

// Invert returns the numbers from which Sample, where SamplesDiffuse holds, makes the direction wi.
func (b *BSDF) Invert(wi geom.Vec) geom.Vec2 {
	if b.kind == diffuse {
		return InvertLambertian(b.frame.Z, wi)
	}
	return invertCosine(&b.frame, wi)
}

// InvertLambertian is Invert for a Lambertian BSDF with some normal.
func InvertLambertian(normal, wi geom.Vec) geom.Vec2 {
	frame := geom.NewFrame(normal)
	return invertCosine(&frame, wi)
}

func invertCosine(frame *geom.Frame, wi geom.Vec) (u geom.Vec2) {
	u.X, u.Y = geom.InvertDisk(wi.Dot(frame.X), wi.Dot(frame.Y))
	return u
}

// Eval sets f to the BSDF times the cosine of the unit direction wi, leaving
// out delta lobes. It returns the solid-angle density with which Sample gives
// wi, and that with which a BSDF shaded from wi gives wo. If pdf is zero, so
// is the BSDF, and f may hold anything.
func (b *BSDF) Eval(f *spectrum.Sampled, wi geom.Vec) (pdf, reverse float32) {
	cosine := geom.Abs(wi.Dot(b.projection))
	if b.kind == diffuse { // the commonest case by far is spared a call
		cos := wi.Dot(b.frame.Z)
		if !(cos > minCosine) {
			return 0, 0
		}
		f.Scale(&b.reflection, cosine*geom.InvPi)
		return cos * geom.InvPi, b.cosO * geom.InvPi
	}
	if b.IsSpecular() || !(geom.Abs(wi.Dot(b.frame.Z)) > minCosine) {
		return 0, 0
	}
	switch b.kind {
	case diffuseTransmission:
		pdf, reverse = b.evalDiffuseTransmission(f, wi.Dot(b.frame.Z), cosine)
	case conductor:
		pdf, reverse = b.evalConductor(f, b.frame.Local(wi), cosine)
	case dielectric:
		pdf, reverse = b.evalDielectric(f, b.frame.Local(wi), cosine)
	case coatedDiffuse:
		pdf, reverse = b.evalCoatedDiffuse(f, b.frame.Local(wi), cosine)
	case coatedConductor:
		pdf, reverse = b.evalCoatedConductor(f, b.frame.Local(wi), cosine)
	case principled, principledGlass:
		switch {
		case b.traits&layered != 0:
			pdf, reverse = b.evalLayered(f, wi, cosine)
		case b.kind == principled:
			pdf, reverse = b.evalOpaque(f, b.frame.Local(wi), cosine)
		default:
			pdf, reverse = b.evalPrincipledGlass(f, b.frame.Local(wi), cosine)
		}
	case blender:
		pdf, reverse = b.evalBlender(f, wi)
	case substrate:
		pdf, reverse = b.evalSubstrate(f, b.frame.Local(wi), cosine)
	case uber:
		pdf, reverse = b.evalUber(f, b.frame.Local(wi), cosine)
	case hair:
		pdf, reverse = b.evalHair(f, b.frame.Local(wi))
	case strip:
		pdf, reverse = b.evalStrip(f, wi)
	case subsurface:
		pdf, reverse = b.evalSubsurface(f, wi, cosine)
	case subsurfaceGloss:
		pdf, reverse = b.evalSubsurfaceGloss(f, b.frame.Local(wi), cosine)
	}
	if b.traits&hasWeight != 0 && pdf > 0 {
		b.applyWeight(f, wi)
	}
	return pdf, reverse
}

// Scatter is a sampled direction.
type Scatter struct {
	Wi geom.Vec

	// The densities, as Eval gives them. For a delta lobe only their ratio has
	// a meaning: it is the limit of that ratio as the lobe narrows.
	PDF, Reverse float32

	Eta      float32 // index on the side of Wi over that on the side of wo
	Specular bool    // whether Wi comes from a delta lobe
}

// Sample draws a direction from three numbers in [0, 1), and sets weight to
// Eval's f over its pdf. It reports false if the path ends here.
func (b *BSDF) Sample(out *Scatter, weight *spectrum.Sampled, uLobe, u1, u2 float32) (ok bool) {
	switch b.kind {
	case diffuse:
		return b.sampleDiffuse(out, weight, u1, u2)
	case diffuseTransmission:
		ok = b.sampleDiffuseTransmission(out, weight, uLobe, u1, u2)
	case conductor:
		ok = b.sampleConductor(out, weight, u1, u2)
	case dielectric:
		ok = b.sampleDielectric(out, weight, uLobe, u1, u2)
	case thinDielectric:
		b.sampleThinDielectric(out, weight, uLobe)
		ok = true
	case coatedDiffuse:
		ok = b.sampleCoatedDiffuse(out, weight, uLobe, u1, u2)
	case coatedConductor:
		ok = b.sampleCoatedConductor(out, weight, uLobe, u1, u2)
	case principled, principledGlass:
		switch {
		case b.traits&layered != 0:
			ok = b.sampleLayered(out, weight, uLobe, u1, u2)
		case b.kind == principled:
			ok = b.sampleOpaque(out, weight, uLobe, u1, u2)
		default:
			ok = b.samplePrincipledGlass(out, weight, uLobe, u1, u2)
		}
	case blender:
		ok = b.sampleBlender(out, weight, uLobe, u1, u2)
	case substrate:
		ok = b.sampleSubstrate(out, weight, uLobe, u1, u2)
	case uber:
		ok = b.sampleUber(out, weight, uLobe, u1, u2)
	case hair:
		ok = b.sampleHair(out, weight, uLobe, u1, u2)
	case strip:
		ok = b.sampleStrip(out, weight, uLobe, u1, u2)
	case subsurface:
		ok = b.sampleSubsurface(out, weight, u1, u2)
	case subsurfaceGloss:
		ok = b.sampleSubsurfaceGloss(out, weight, u1, u2)
	}
	if b.traits&hasWeight != 0 && ok && out.Specular { // any other sample has been through Eval
		b.applyWeight(weight, out.Wi)
	}
	return ok
}

// setFrame completes the frame. Only anisotropic roughness needs it to follow the tangent.
func (b *BSDF) setFrame(tangent geom.Vec, anisotropic bool) {
	if anisotropic {
		b.frame = geom.FrameAlong(b.frame.Z, tangent)
	} else {
		b.frame = geom.NewFrame(b.frame.Z)
	}
	b.localO = b.frame.Local(b.wo)
}

// finishSample completes a sample of the world direction wi from a lobe that is not a delta.
func (b *BSDF) finishSample(out *Scatter, weight *spectrum.Sampled, wi geom.Vec, eta float32) bool {
	pdf, reverse := b.Eval(weight, wi)
	if !(pdf > 1e-30) {
		return false
	}
	*out = Scatter{Wi: wi, PDF: pdf, Reverse: reverse, Eta: eta}
	weight.Scale(weight, 1/pdf)
	return true
}

// finishReflection is finishSample for a direction i in the frame, which is lost if it is below the horizon.
func (b *BSDF) finishReflection(out *Scatter, weight *spectrum.Sampled, i geom.Vec) bool {
	return i.Z > 0 && b.finishSample(out, weight, b.frame.World(i), 1)
}

// mirrorReflection sets out to the delta reflection, and returns its adjoint factor.
func (b *BSDF) mirrorReflection(out *Scatter) float32 {
	wi := b.frame.Z.Scale(2 * b.cosO).Sub(b.wo)
	*out = Scatter{Wi: wi, PDF: 1, Reverse: 1, Eta: 1, Specular: true}
	return b.adjoint(wi, b.cosO)
}

// adjoint returns the factor by which a shading normal changes the weight of a
// direction wi that makes the cosine cos with it.
func (b *BSDF) adjoint(wi geom.Vec, cos float32) float32 {
	if b.mode == Radiance {
		return 1
	}
	return geom.Abs(wi.Dot(b.projection)) / cos
}
