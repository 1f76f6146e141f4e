package bsdf

import (
	"cmp"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// Principled is the metallic-roughness material of glTF 2.0, with its extensions.
// It blends a metal, F D V, and a dielectric (the specification's Appendix B):
//
//	f = F D V + (1 − max F) ρ/π
//
// F is Schlick's reflectance at the half vector, and ρ is the base colour. Near
// the horizon that sum can reflect more than arrives, which the specification
// forbids a simulation to do. So at each wavelength the diffuse term is limited
// to what the specular albedo E leaves for it (Kelemen and Szirmay-Kalos 2001):
//
//	(1 − E(θo)) (1 − E(θi)) / (π (1 − Ē))
//
// Every number is limited to [0, 1], and is zero if nil unless it says otherwise.
type Principled struct {
	BaseColor  *texture.Color
	Metallic   *texture.Float
	Roughness  *texture.Float // √α
	Anisotropy Anisotropy

	F0       *texture.Color // the dielectric's reflectance at normal incidence
	Specular *texture.Float // scales the dielectric's reflectance at all angles; nil is one

	Transmission  *texture.Float  // the share of the dielectric that is glass
	Transmittance *texture.Color  // of a wall of that glass; nil for BaseColor
	Eta           *spectrum.Table // of the solid behind the glass, dispersive unless constant; nil for a thin wall

	DiffuseTransmission  *texture.Float // the share of the diffuse term that leaves on the far side
	DiffuseTransmittance *texture.Color // takes the place of BaseColor there; nil is white

	Iridescence Iridescence
	Sheen       Sheen
	Clearcoat   Clearcoat
	Bump        BumpMap // of all but the clearcoat
}

// Anisotropy widens α along one direction to α + (1 − α) Strength².
type Anisotropy struct {
	Strength *texture.Float
	X, Y     *texture.Float // the direction in tangent space, from [−1, 1] to [0, 1]; nil for the tangent
	Rotation float32        // turns the direction anticlockwise, in radians
}

// principledMaterial is a Principled made ready for shading. Its numbers are never nil.
type principledMaterial struct {
	Principled
	f0, sheenColour, sheetColour albedo
	rotation                     geom.Vec2 // the cosine and sine of the anisotropy's

	anisotropic, transmissive, translucent, iridescent, layered bool
}

// NewPrincipled returns the material that p describes.
func NewPrincipled(p Principled) *Material {
	p.Specular = cmp.Or(p.Specular, texture.ConstantFloat(1))
	m := &Material{kind: principled, reflection: newAlbedo(p.BaseColor), transmission: newAlbedo(cmp.Or(p.Transmittance, p.BaseColor))}
	m.needs = colourNeeds(p.BaseColor, p.F0, p.Transmittance, p.DiffuseTransmittance, p.Sheen.Color)
	for _, t := range []**texture.Float{
		&p.Metallic, &p.Roughness, &p.Specular, &p.Transmission, &p.DiffuseTransmission, &p.Anisotropy.Strength,
		&p.Sheen.Roughness, &p.Clearcoat.Weight, &p.Clearcoat.Roughness, &p.Iridescence.Weight, &p.Iridescence.Thickness,
	} {
		*t = cmp.Or(*t, zero)
		m.needs |= floatNeeds(*t)
	}
	q := &principledMaterial{
		Principled: p, f0: newAlbedo(p.F0), sheenColour: newAlbedo(cmp.Or(p.Sheen.Color, black)),
		anisotropic: !isZero(p.Anisotropy.Strength), transmissive: !isZero(p.Transmission) && !isOne(p.Metallic),
	}
	q.sheetColour = newAlbedo(p.DiffuseTransmittance)
	q.translucent = !isZero(p.DiffuseTransmission) && !isOne(p.Metallic) && !isOne(p.Transmission)
	q.iridescent = !isZero(p.Iridescence.Weight)
	q.layered = !isZero(p.Clearcoat.Weight) || !q.sheenColour.isBlack()
	if isZero(p.Specular) && isZero(p.Metallic) && !q.transmissive && !q.translucent && !q.iridescent && !q.layered {
		return NewDiffuse(Diffuse{Reflectance: p.BaseColor, Bump: p.Bump})
	}

	turns := p.Anisotropy.Rotation * (geom.InvPi / 2)
	q.rotation.Y, q.rotation.X = geom.SinCos(turns - geom.Floor(turns))
	if q.anisotropic || p.Clearcoat.Bump.NormalMap != nil {
		m.needs |= needsUV | needsTangents
	}
	if q.transmissive && !q.isAllGlass() || q.translucent {
		m.needs |= needsChoice
	}
	if q.isPane() {
		m.kind = thinDielectric
	}
	tabulateGGXAlbedos()
	if !q.sheenColour.isBlack() {
		tabulateSheenAlbedos()
	}
	m.principled, m.eta = q, p.Eta
	return m.withBump(p.Bump)
}

func (p *principledMaterial) isAllGlass() bool { return isOne(p.Transmission) && isZero(p.Metallic) }

// isPane reports whether p is everywhere a smooth, thin wall of glass and nothing else.
func (p *principledMaterial) isPane() bool {
	roughness, constant := p.Roughness.Constant()
	return p.isAllGlass() && p.Eta == nil && !p.iridescent && !p.layered && !p.anisotropic && constant && roughness*roughness < minAlpha
}

// shadedPrincipled is a Principled at one point, beside the BSDF's colours:
// reflection is the diffuse lobe's, and gloss is F₀ of the specular lobe.
type shadedPrincipled struct {
	f90        float32 // of the specular lobe
	dielectric schlick // the dielectric's reflectance, in its largest lane
	roughness  roughnessRow

	meanF0, meanDiffuse, maxDiffuse float32 // over the lanes
	diffuseLimit                    float32 // (1 − E(θo)) / (1 − Ē), times the share of the dielectric
	specularProbability             float32
	sheet                           bool // the diffuse lobe is on the far side

	film shadedFilm
}

// shadePrincipled uses u to choose between the glass, the translucent sheet and the rest, since the BSDF is linear in their shares.
func (m *Material) shadePrincipled(b *BSDF, s *geom.Surface, w spectrum.Wavelengths, tangent geom.Vec, inside bool, u float32) {
	p := m.principled
	roughness, metallic, weight := evalUnit(p.Roughness, s), evalUnit(p.Metallic, s), evalUnit(p.Specular, s)
	alpha := roughness * roughness
	b.distribution = newGGX(alpha, alpha)
	if p.anisotropic {
		strength := evalUnit(p.Anisotropy.Strength, s)
		b.distribution, tangent = newGGX(geom.Lerp(strength*strength, alpha, 1), alpha), p.direction(s)
	}
	b.setFrame(tangent, p.anisotropic)
	p.f0.eval(&b.gloss, s, w)
	b.principled.dielectric = schlick{weight * b.gloss.Max(), weight}
	if b.principled.film.weight = 0; p.iridescent {
		m.shadeFilm(b, s, w)
	}

	var glass float32
	if p.transmissive {
		glass = evalUnit(p.Transmission, s) * (1 - metallic)
	}
	if glass == 1 || glass > 0 && u < glass {
		m.shadePrincipledGlass(b, s, w, inside)
	} else {
		m.reflection.eval(&b.reflection, s, w)
		metallic = min(metallic/(1-glass), 1)
		b.shadeOpaque(metallic, roughness)
		if p.translucent && u-glass < (1-glass)*evalUnit(p.DiffuseTransmission, s) {
			p.shadeSheet(b, s, w, metallic)
		}
	}
	if p.layered {
		p.shadeLayers(b, s, w)
	}
}

// direction returns the direction of the greater roughness, in the world.
func (p *principledMaterial) direction(s *geom.Surface) geom.Vec {
	x, y := float32(1), float32(0)
	if a := &p.Anisotropy; a.X != nil && a.Y != nil {
		x, y = 2*a.X.Eval(s)-1, 2*a.Y.Eval(s)-1
	}
	frame := geom.FrameAlong(s.Ns, s.Dpdu)
	if s.Mirrored {
		frame.Y = frame.Y.Neg()
	}
	return frame.World(geom.V(x*p.rotation.X-y*p.rotation.Y, x*p.rotation.Y+y*p.rotation.X, 0))
}

// shadeOpaque folds the metal and the dielectric into one specular lobe and one
// diffuse lobe. It starts with the base colour in reflection and the dielectric's F₀ in gloss.
func (b *BSDF) shadeOpaque(metallic, roughness float32) {
	const least = 1e-12
	p := &b.principled
	p.roughness, p.sheet = newRoughnessRow(roughness), false
	atO := p.roughness.ggxAlbedo(b.cosO)
	p.diffuseLimit = (1 - metallic) * geom.Abs(1-atO.albedo(p.dielectric)) /
		(geom.Abs(1-p.roughness.meanGGXAlbedo().albedo(p.dielectric)) + least)

	weight := (1 - metallic) * p.dielectric.f90
	b.gloss.Scale(&b.gloss, weight)
	if metallic > 0 {
		if p.film.weight > 0 {
			p.film.metal, p.film.metallic = b.reflection, metallic
		}
		b.gloss.AddScaled(&b.reflection, metallic)
		b.reflection.Scale(&b.reflection, 1-metallic)
	}
	p.f90, p.meanF0, p.meanDiffuse, p.maxDiffuse = weight+metallic, b.gloss.Mean(), b.reflection.Mean(), b.reflection.Max()
	p.specularProbability = p.probability(atO)
	b.diffuseFrom = p.specularProbability
	switch {
	case p.meanDiffuse > 0:
		b.traits = multipleLobes | cosineLobe
	case b.distribution.smooth():
		b.traits = specular
	}
}

// probability returns how often the specular lobe is sampled, from a direction with the given split sum.
func (p *shadedPrincipled) probability(s splitSum) float32 {
	const floor = 1e-3 // no lobe that might reflect is left out
	reflected := s.albedo(schlick{p.meanF0, p.f90}) + floor*p.f90
	return firstProbability(reflected, p.meanDiffuse*(1+floor-s.albedo(p.dielectric)))
}

// glossReflectance sets out to scale times the reflectance of a microfacet, and returns the share of light that enters the dielectric.
func (b *BSDF) glossReflectance(out *spectrum.Sampled, cos, scale float32) (entering float32) {
	p := &b.principled
	if p.film.weight > 0 {
		return 1 - p.film.reflectance(out, cos, scale)
	}
	w := schlickWeight(cos)
	schlickSpectrum(out, &b.gloss, p.f90, w, scale)
	return geom.Abs(1 - p.dielectric.at(w))
}

func (b *BSDF) evalOpaque(f *spectrum.Sampled, i geom.Vec, cosine float32) (pdf, reverse float32) {
	p := &b.principled
	if p.sheet {
		return b.evalSheet(f, i, cosine)
	}
	if i.Z < 0 || p.meanDiffuse == 0 && b.distribution.smooth() {
		return 0, 0
	}
	h := b.localO.Add(i)
	var l lobe
	if !b.distribution.smooth() {
		l = b.distribution.torranceSparrow(b.localO, i, h)
	}
	entering := b.glossReflectance(f, halfCosine(h), l.f*cosine)
	if p.meanDiffuse == 0 {
		return l.pdf, l.reverse
	}

	atI := p.roughness.ggxAlbedo(i.Z)
	limit := p.diffuseLimit * geom.Abs(1-atI.albedo(p.dielectric))
	if entering*p.maxDiffuse <= limit {
		f.AddScaled(&b.reflection, entering*geom.InvPi*cosine)
	} else {
		for lane, colour := range &b.reflection {
			f[lane] += min(entering*colour, limit) * geom.InvPi * cosine
		}
	}
	return geom.Lerp(p.specularProbability, i.Z*geom.InvPi, l.pdf), geom.Lerp(p.probability(atI), b.cosO*geom.InvPi, l.reverse)
}

func (b *BSDF) sampleOpaque(out *Scatter, weight *spectrum.Sampled, uLobe, u1, u2 float32) bool {
	p := &b.principled
	switch {
	case p.sheet && (uLobe >= b.diffuseFrom || p.specularProbability == 0):
		return b.finishSample(out, weight, b.frame.World(geom.SampleCosine(u1, u2).Neg()), 1)
	case b.SamplesDiffuse(uLobe) || p.specularProbability == 0:
		return b.finishReflection(out, weight, geom.SampleCosine(u1, u2))
	case b.distribution.smooth():
		b.glossReflectance(weight, b.cosO, b.mirrorReflection(out)/p.specularProbability)
		return true
	}
	return b.finishReflection(out, weight, b.distribution.sampleReflection(b.localO, u1, u2))
}
