package bsdf

import (
	"cmp"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// Blender is the Principled BSDF of Blender 4, which has the layers of OpenPBR: a sheen, over a coat,
// over a blend of metal, glass, and a specular layer on a diffuse or translucent base.
//
// Each layer dims what lies under it by its albedo as the camera's side of the path sees it, and rough
// lobes make up for their multiple scattering in the same way (Turquin 2019). So every direction of view
// passes the furnace test, but the BSDF is not reciprocal, and a light subpath takes its transpose.
//
// Weights and roughnesses are limited to [0, 1], and are zero if nil. A colour that is nil is white.
type Blender struct {
	Node BlenderNode

	BaseColor        *texture.Color
	DiffuseRoughness *texture.Float
	Metallic         *texture.Float
	Transmission     *texture.Float

	Roughness            *texture.Float // √α
	Anisotropy, Rotation *texture.Float // the latter turns the tangent, in whole turns
	SingleScattering     bool           // the base's rough lobes lose what meets a second microfacet

	Eta           *texture.Float // nil is 1.5
	SpecularLevel *texture.Float // twice this scales the specular layer's F₀; nil is a half
	SpecularTint  *texture.Color // of the dielectrics' F₀, and of the metal's edge

	Subsurface     *texture.Float // the share of the diffuse base that light goes beneath
	SubsurfacePath *texture.Color // how far it goes there, as Blender's radius times its scale

	Coat, CoatRoughness *texture.Float
	CoatEta             *texture.Float // nil is 1.5
	CoatTint            *texture.Color // of what lies under the coat, seen along the normal

	Sheen, SheenRoughness *texture.Float
	SheenTint             *texture.Color

	FilmThickness, FilmEta *texture.Float // of an Iridescence on the dielectrics; a nil index is 1.33

	Bump, CoatBump BumpMap
	HardBumps      bool // the diffuse lobe's bumps do not shadow each other, as those of a displacement do not in Cycles
}

// BlenderNode says which of Blender's shader nodes a material is. The simple ones are a single lobe,
// which is tinted by BaseColor at every angle.
type BlenderNode uint8

// The nodes.
const (
	PrincipledNode BlenderNode = iota
	GlossyNode                 // its Anisotropy runs from −1 to 1
	GlassNode
	RefractionNode // it transmits all that is not totally reflected, and reflects nothing
)

// blenderMaterial is a Blender made ready for shading. Its numbers are never nil.
type blenderMaterial struct {
	Blender
	specularTint, coatTint, sheenTint albedo
	beneath                           *Material // nil without subsurface scattering
	nominalEta                        float32   // the index by which its glass nests in other solids

	anisotropic, transmissive, coated, sheened, filmed bool
}

// subsurfacePathScale takes Blender's radius to a Subsurface's mean free path. It is fitted to pictures of Cycles 4.3.
const subsurfacePathScale = 0.08

// NewBlender returns the material that p describes.
func NewBlender(p Blender) *Material {
	one, glass := texture.ConstantFloat(1), texture.ConstantFloat(1.5)
	switch p.Node {
	case GlossyNode:
		p.Metallic = one
	case GlassNode, RefractionNode:
		p.Transmission, p.SingleScattering = one, p.SingleScattering || p.Node == RefractionNode
	}
	p.Eta, p.CoatEta = cmp.Or(p.Eta, glass), cmp.Or(p.CoatEta, glass)
	p.SpecularLevel, p.FilmEta = cmp.Or(p.SpecularLevel, texture.ConstantFloat(0.5)), cmp.Or(p.FilmEta, texture.ConstantFloat(1.33))
	m := &Material{kind: blender, reflection: newAlbedo(p.BaseColor)}
	m.needs = colourNeeds(p.BaseColor, p.SpecularTint, p.SubsurfacePath, p.CoatTint, p.SheenTint)
	for _, t := range []**texture.Float{
		&p.DiffuseRoughness, &p.Metallic, &p.Transmission, &p.Roughness, &p.Anisotropy, &p.Rotation, &p.Eta,
		&p.SpecularLevel, &p.Subsurface, &p.Coat, &p.CoatRoughness, &p.CoatEta, &p.Sheen, &p.SheenRoughness, &p.FilmThickness, &p.FilmEta,
	} {
		*t = cmp.Or(*t, zero)
		m.needs |= floatNeeds(*t)
	}
	anisotropy, uniform := p.Anisotropy.Constant()
	q := &blenderMaterial{
		Blender: p, specularTint: newAlbedo(p.SpecularTint), coatTint: newAlbedo(p.CoatTint), sheenTint: newAlbedo(p.SheenTint),
		anisotropic: !uniform || anisotropy != 0, transmissive: !isZero(p.Transmission) && !isOne(p.Metallic),
		coated: !isZero(p.Coat), sheened: !isZero(p.Sheen), filmed: !isZero(p.FilmThickness),
	}
	if !isZero(p.Subsurface) && !isOne(p.Metallic) && !isOne(p.Transmission) {
		unit := texture.ConstantColor(white)
		q.beneath = NewSubsurface(Subsurface{
			Reflectance: cmp.Or(p.BaseColor, unit), MeanFreePath: cmp.Or(p.SubsurfacePath, unit), Scale: subsurfacePathScale, Eta: 1, Bump: p.Bump,
		})
	}
	if q.isLambertian() {
		return NewDiffuse(Diffuse{Reflectance: p.BaseColor})
	}
	if q.anisotropic || p.Bump.perturbs() || p.CoatBump.perturbs() {
		m.needs |= needsUV | needsTangents
	}
	if q.beneath != nil || q.transmissive && !q.isAllGlass() {
		m.needs |= needsChoice
	}
	if q.transmissive {
		if q.nominalEta, uniform = p.Eta.Constant(); !uniform {
			q.nominalEta = 1.5
		}
		q.nominalEta = blenderIndex(q.nominalEta)
		m.eta, m.transmission = spectrum.Constant(q.nominalEta), m.reflection
	}
	tabulateGGXAlbedos()
	tabulateDielectricAlbedos()
	m.blender = q
	return m
}

// blenderIndex reads an index of zero as a very small one, which reflects totally, as it does in Cycles.
func blenderIndex(eta float32) float32 { return geom.Clamp(eta, 1/maxIndex, maxIndex) }

func (p *blenderMaterial) isAllGlass() bool { return isOne(p.Transmission) && isZero(p.Metallic) }

// isBareGlass reports whether p is everywhere glass of one index, with nothing on it.
func (p *blenderMaterial) isBareGlass() bool {
	return p.isAllGlass() && !p.coated && !p.sheened && !p.filmed && floatNeeds(p.Eta) == 0
}

func (p *blenderMaterial) isLambertian() bool {
	return isZero(p.SpecularLevel) && isZero(p.Metallic) && isZero(p.DiffuseRoughness) &&
		!p.transmissive && !p.coated && !p.sheened && !p.filmed && p.beneath == nil && !p.Bump.perturbs()
}

// shadedBlender is a Blender at one point. The BSDF's frame is about the normal without its bumps, its
// gloss is the dielectric's F₀, and its secondary colour is the sheen's. For glass, reflection and transmission
// are the tints of those two lobes. Otherwise they are the diffuse colour and the metal's F₀.
type shadedBlender struct {
	material *blenderMaterial
	scale    float32    // one over the probability that Shade did not go beneath the surface
	frame    geom.Frame // about the bumped normal
	bumped   bool

	glass, inside, filmed bool // the film is the BSDF's principled one
	metallic              float32
	dielectric            float32 // the share of the specular layer and its base
	f0                    float32 // the dielectric's, without its tint
	roughness             roughnessRow
	edge                  spectrum.Sampled // how far the metal falls below Schlick's curve
	diffuse               orenNayar
	meanDiffuse           float32
	meanMetal, maxF0      float32

	coat           blenderCoat
	sheenMax       float32
	sheenRoughness float32

	atO       blenderView
	fromO     blenderShares
	coatDepth spectrum.Sampled // −ln of the coat's tint, if it is tinted
}

// blenderCoat is the coat at one point.
type blenderCoat struct {
	weight, eta  float32
	normal       geom.Vec
	distribution ggx
	roughness    roughnessRow
	tinted       bool
}

// shadeBlender uses u to choose between what goes beneath the surface, the glass and the rest.
func (m *Material) shadeBlender(b *BSDF, s *geom.Surface, w spectrum.Wavelengths, inside bool, u float32) {
	p, l := m.blender, &b.blender
	metallic := evalUnit(p.Metallic, s)
	var glass, subsurface, walk float32
	if p.transmissive {
		glass = evalUnit(p.Transmission, s) * (1 - metallic)
	}
	if p.beneath != nil {
		const most = 0.75 // the rest is for the highlights
		subsurface = evalUnit(p.Subsurface, s)
		walk = most * subsurface * max(1-metallic-glass, 0)
	}
	walks := walk > 0 && u >= 1-walk
	l.material, l.scale, l.inside = p, 1/(1-walk), inside
	l.glass = !walks && (glass == 1 || glass > 0 && u < glass*(1-walk))

	p.shadeMicrofacets(b, s)
	if l.glass {
		m.shadeBlenderGlass(b, s, w, inside)
	} else {
		m.reflection.eval(&b.reflection, s, w)
		p.shadeOpaque(b, s, w, min(metallic/(1-glass), 1), subsurface)
	}
	p.shadeLayers(b, s, w)
	b.blenderView(&l.atO, b.wo)
	if walks {
		b.enterBeneath(s, w, inside, subsurface*(1-metallic-glass)/walk)
		return
	}
	l.fromO = b.blenderShares(&l.atO, b.mode)
	b.traits, b.diffuseFrom = b.traits|multipleLobes, 1-l.fromO.diffuse
	switch {
	case l.meanDiffuse > 0 || l.sheenMax > 0:
		b.traits |= cosineLobe
	case b.distribution.smooth() && (l.coat.weight == 0 || l.coat.distribution.smooth()):
		b.traits |= specular
	}
}

// bumpedNormal returns the normal that r gives, on the side of the unit normal up. It is kept a little above the surface.
func bumpedNormal(r *BumpMap, s *geom.Surface, up geom.Vec) geom.Vec {
	const lowest = 0.02
	n, _ := r.apply(s)
	if n = n.Facing(up); n.Dot(up) < lowest {
		return n.AddScaled(up, lowest).Unit()
	}
	return n
}

// shadeMicrofacets sets the frames and the roughness of the base.
func (p *blenderMaterial) shadeMicrofacets(b *BSDF, s *geom.Surface) {
	l, roughness := &b.blender, evalUnit(p.Roughness, s)
	alpha, anisotropic := roughness*roughness, p.anisotropic && !l.glass
	b.distribution, l.roughness = newGGX(alpha, alpha), newRoughnessRow(roughness)
	var tangent geom.Vec
	if anisotropic {
		stretch := p.stretch(s)
		b.distribution = newGGX(min(alpha*stretch, 1), min(alpha/stretch, 1))
		turns, frame := p.Rotation.Eval(s), geom.FrameAlong(s.Ns, s.Dpdu)
		sin, cos := geom.SinCos(geom.Clamp(turns-geom.Floor(turns), 0, 1))
		tangent = frame.World(geom.V(cos, geom.CopySign(1, s.Ns.Dot(b.wo))*sin, 0))
	}
	b.setFrame(tangent, anisotropic)
	if l.frame, l.bumped = b.frame, p.Bump.perturbs(); !l.bumped {
		return
	}
	if n := bumpedNormal(&p.Bump, s, b.frame.Z); anisotropic {
		l.frame = geom.FrameAlong(n, tangent)
	} else {
		l.frame = geom.NewFrame(n)
	}
}

// stretch returns the factor on α along the tangent, which is also the divisor across it.
func (p *blenderMaterial) stretch(s *geom.Surface) float32 {
	if p.Node != GlossyNode {
		return geom.InvSqrt(1 - 0.9*evalUnit(p.Anisotropy, s))
	}
	anisotropy := geom.Clamp(p.Anisotropy.Eval(s), -0.99, 0.99)
	if anisotropy < 0 {
		return 1 / (1 + anisotropy)
	}
	return 1 - anisotropy
}

func (m *Material) shadeBlenderGlass(b *BSDF, s *geom.Surface, w spectrum.Wavelengths, inside bool) {
	p, l := m.blender, &b.blender
	m.shadeEta(b, w) // which is relative to the solid outside, if there is one
	if b.eta *= blenderIndex(p.Eta.Eval(s)) / p.nominalEta; inside {
		b.eta = 1 / b.eta
	}
	if geom.Abs(b.eta-1) < 1e-4 {
		b.eta, b.distribution = 1, ggx{}
	}
	l.f0, l.metallic, l.dielectric, l.meanDiffuse = NormalReflectance(b.eta), 0, 0, 0
	p.specularTint.eval(&b.gloss, s, w)
	b.gloss.Scale(&b.gloss, l.f0)
	if m.transmission.eval(&b.transmission, s, w); p.Node != PrincipledNode {
		m.reflection.eval(&b.reflection, s, w)
		return
	}
	for lane, x := range &b.transmission { // light is tinted on its way in and on its way out
		b.reflection[lane], b.transmission[lane] = 1, geom.Sqrt(x)
	}
}

// shadeOpaque starts with the base colour in reflection.
func (p *blenderMaterial) shadeOpaque(b *BSDF, s *geom.Surface, w spectrum.Wavelengths, metallic, subsurface float32) {
	l := &b.blender
	p.specularTint.eval(&b.gloss, s, w)
	assign(&b.transmission, &b.reflection)
	if l.metallic, l.dielectric, l.meanMetal = metallic, 1-metallic, b.transmission.Mean(); metallic > 0 {
		// The tint scales Schlick's reflectance at the cosine 1/7 (Kutz et al. 2021, after Hoffman 2019).
		const grazing, peak = 7776.0 / 16807, 46656.0 / 823543
		for lane, f0 := range &b.transmission {
			l.edge[lane] = geom.Lerp(grazing, f0, 1) * (1 - b.gloss[lane]) / peak
		}
	}

	b.eta = blenderIndex(p.Eta.Eval(s))
	l.f0 = geom.Clamp(2*p.SpecularLevel.Eval(s)*NormalReflectance(b.eta), 0, 0.99)
	if root := geom.Sqrt(l.f0); b.eta < 1 {
		b.eta = (1 - root) / (1 + root)
	} else {
		b.eta = (1 + root) / (1 - root)
	}
	b.gloss.Scale(&b.gloss, l.f0)
	l.maxF0, l.diffuse = b.gloss.Max(), newOrenNayar(evalUnit(p.DiffuseRoughness, s))
	b.reflection.Scale(&b.reflection, (1-metallic)*(1-subsurface))
	l.meanDiffuse = b.reflection.Mean()
}

// shadeLayers sets the film, the coat and the sheen.
func (p *blenderMaterial) shadeLayers(b *BSDF, s *geom.Surface, w spectrum.Wavelengths) {
	l := &b.blender
	if l.filmed = p.filmed && p.FilmThickness.Eval(s) > 0; l.filmed {
		b.principled.film.weight = 1
		b.principled.film.setLayer(geom.Clamp(p.FilmEta.Eval(s), 1, maxIndex), p.FilmThickness.Eval(s), w)
	}
	if l.coat.weight, l.coat.tinted, l.sheenMax = 0, false, 0; p.sheened {
		p.sheenTint.eval(&b.secondary, s, w)
		b.secondary.Scale(&b.secondary, evalUnit(p.Sheen, s))
		l.sheenMax, l.sheenRoughness = b.secondary.Max(), evalUnit(p.SheenRoughness, s)
	}
	if !p.coated {
		return
	}
	roughness := evalUnit(p.CoatRoughness, s)
	l.coat = blenderCoat{
		weight: evalUnit(p.Coat, s), eta: geom.Clamp(p.CoatEta.Eval(s), 1, maxIndex), normal: b.frame.Z,
		distribution: newGGX(roughness*roughness, roughness*roughness), roughness: newRoughnessRow(roughness),
	}
	if p.CoatBump.perturbs() {
		l.coat.normal = bumpedNormal(&p.CoatBump, s, b.frame.Z)
	}
	p.coatTint.eval(&l.coatDepth, s, w)
	if l.coat.tinted = l.coatDepth.Mean() < 1; l.coat.tinted {
		for lane, tint := range &l.coatDepth {
			l.coatDepth[lane] = max(-geom.Log(max(tint, 1e-20)), 0)
		}
	}
}

// enterBeneath turns b into the start of a walk beneath the surface, with the given weight before that of the layers.
func (b *BSDF) enterBeneath(s *geom.Surface, w spectrum.Wavelengths, inside bool, weight float32) {
	l := &b.blender
	var under spectrum.Sampled
	under.Fill(weight * l.atO.base * l.atO.diffuse / l.scale)
	l.tint(&under, &l.atO)
	b.kind = subsurface
	l.material.beneath.shadeSubsurface(b, s, w, geom.Vec{}, inside, geom.BelowOne)
	b.subsurface.weight *= under.Mean()
}
