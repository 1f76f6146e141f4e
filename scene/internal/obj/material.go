package obj

import (
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/texture"
	"github.com/metrolight/metrolight/scene/internal/studio"
)

const (
	maxExponent = 1000 // the top of the range of Ns
	maxIndex    = 10   // well above the Ni of any clear substance
	usualKs     = 0.5  // stands for the full reflectance of the index Ni, as in Blender
	bumpHeight  = 0.01 // of white in a bump map, in the model's units
)

// appearance returns a shape that has all but its geometry. A diffuse map takes the place of the colours of vertices.
func (m *material) appearance(hasVertexColours bool) model.Shape {
	diffuse, coverage := m.colour(m.kd, diffuseMap, 0.8), m.coverage()
	if hasVertexColours && diffuse.Image == nil {
		diffuse = studio.ColorInput{Colour: m.kd.or(studio.Grey(1)), ByVertex: true}
	}
	p := m.plastic(diffuse)
	if m.isPrincipled() {
		m.undoBlender(&p)
	} else if m.addGlass(&p) {
		coverage = 1
	}
	if m.hasRoughness() {
		p.Roughness = m.scalar(m.pr.value, roughnessMap)
	}
	if m.hasMetallic() {
		p.Metallic = m.scalar(m.pm.value, metallicMap)
	}
	shape := model.Shape{
		Emission: m.colour(m.ke, emissionMap, 0).Emission(1, true),
		Alpha:    studio.Alpha(m.scalar(coverage, coverageMap)),
	}
	if p.Eta != nil {
		share, fixed := p.Transmission.Constant()
		shape.Solid = !fixed || share > 0
	}
	if m.isMirror() {
		shape.Material = m.mirror(p, diffuse)
	} else {
		shape.Material = bsdf.NewPrincipled(p)
	}
	return shape
}

func (m *material) coverage() float32 { return geom.Clamp(m.d.or(1-m.tr.value), 0, 1) }

func (m *material) index() float32 {
	if m.ni.value <= 1 {
		return studio.DefaultIndex
	}
	return min(m.ni.value, maxIndex)
}

func (m *material) hasIllum(models ...float32) bool { return slices.Contains(models, m.illum.or(2)) }

// isPrincipled reports whether m is as Blender wrote it. Other illumination
// models come from someone who has edited the file for mirrors or glass.
func (m *material) isPrincipled() bool { return m.fromBlender && !m.hasIllum(4, 5, 7, 8) }

// isInvisible reports whether m covers nothing, and is not glass either.
func (m *material) isInvisible() bool {
	return m.coverage() == 0 && m.maps[coverageMap] == nil && !m.hasIllum(4, 6, 7)
}

func (m *material) isMirror() bool {
	return m.hasIllum(3, 5, 8) && !m.isPrincipled() && !m.hasMetallic() && m.colour(m.ks, specularMap, 0).Colour.Max() > 0
}

func (m *material) hasRoughness() bool { return m.pr.given || m.maps[roughnessMap] != nil }
func (m *material) hasMetallic() bool  { return m.pm.given || m.maps[metallicMap] != nil }

// plastic returns the diffuse colour under a gloss whose reflectance at normal incidence is
// in proportion to Ks. Below usualKs the gloss fades at all angles, so none is left at zero.
func (m *material) plastic(diffuse studio.ColorInput) bsdf.Principled {
	specular := m.colour(m.ks, specularMap, 0)
	strength := min(specular.Colour.Max(), 1) / usualKs
	switch {
	case m.hasRoughness() && strength == 0 && (!m.fromBlender || !m.ks.given):
		strength = 1
	case m.illum.or(2) < 2 && !m.hasRoughness():
		strength = 0
	}
	f0 := studio.Hue(specular.Colour).Scale(bsdf.NormalReflectance(m.index()) * max(strength, 1))
	return bsdf.Principled{
		BaseColor: diffuse.Albedo(),
		F0:        studio.ColorInput{Colour: f0}.Albedo(),
		Specular:  studio.FloatInput(min(strength, 1), specular.Image, texture.Mean),
		Roughness: roughness(m.ns.or(10)),
		Bump:      m.bumpMap(),
	}
}

// undoBlender undoes Blender's mapping of its own material to MTL.
func (m *material) undoBlender(p *bsdf.Principled) {
	p.Roughness = texture.ConstantFloat(1 - geom.Sqrt(geom.Clamp(m.ns.value/maxExponent, 0, 1)))
	if m.hasIllum(3, 6) {
		p.Metallic = texture.ConstantFloat(m.ka.value.R)
	}
	if m.pr.given { // Blender writes Tf only along with Pr
		p.Transmission, p.Eta = texture.ConstantFloat(m.tf.value.Mean()), spectrum.Constant(m.index())
	}
}

// addGlass makes p smooth glass if the illumination model says so, and reports whether it did.
func (m *material) addGlass(p *bsdf.Principled) bool {
	f0 := bsdf.NormalReflectance(m.index())
	switch {
	case m.hasIllum(6, 7):
		p.Transmission, p.Eta = texture.ConstantFloat(1), spectrum.Constant(m.index())
	case m.hasIllum(4) && m.coverage() < 1 && m.maps[coverageMap] == nil:
		p.Transmission, f0 = texture.ConstantFloat(1-m.coverage()), 2*f0/(1+f0) // a pane has two faces
	default:
		return false
	}
	p.F0, p.Specular, p.Roughness = studio.ColorInput{Colour: studio.Grey(f0)}.Albedo(), nil, nil
	p.Transmittance = studio.ColorInput{Colour: studio.Hue(m.tf.value)}.Albedo()
	return true
}

// mirror returns the sum of the diffuse colour and a metal of the colour Ks, as a mix.
// Each colour is brightened by as much as its share dims it, if energy allows.
func (m *material) mirror(p bsdf.Principled, diffuse studio.ColorInput) *bsdf.Material {
	metal := m.colour(m.ks, specularMap, 0)
	kd, ks := diffuse.Colour.Max(), metal.Colour.Max()
	total := min(kd+ks, 1)
	diffuse.Colour, metal.Colour = studio.Hue(diffuse.Colour).Scale(total), studio.Hue(metal.Colour).Scale(total)
	p.BaseColor, p.Metallic = metal.Albedo(), texture.ConstantFloat(1)
	if !m.ns.given && !m.hasRoughness() {
		p.Roughness = nil
	}
	return bsdf.NewMix(bsdf.Mix{
		First:  bsdf.NewDiffuse(bsdf.Diffuse{Reflectance: diffuse.Albedo(), Bump: p.Bump}),
		Second: bsdf.NewPrincipled(p),
		Amount: texture.ConstantFloat(ks / (kd + ks)),
	})
}

// roughness returns √α for a Phong exponent n, where α² = 2/(n + 2).
func roughness(n float32) *texture.Float {
	if n >= maxExponent {
		return texture.ConstantFloat(0)
	}
	return texture.ConstantFloat(geom.Sqrt(geom.Sqrt(2 / (max(n, 0) + 2))))
}

func (m *material) colour(colour optional[spectrum.RGB], at slot, otherwise float32) studio.ColorInput {
	if m.maps[at] == nil {
		return studio.ColorInput{Colour: colour.or(studio.Grey(otherwise))}
	}
	if colour.value.Max() == 0 || m.fromBlender {
		colour.value = studio.Grey(1)
	}
	return studio.ColorInput{Colour: colour.value, Image: &m.maps[at].image}
}

func (m *material) scalar(x float32, at slot) *texture.Float {
	x = geom.Clamp(x, 0, 1)
	from := m.maps[at]
	if from == nil {
		return texture.ConstantFloat(x)
	}
	if x == 0 || m.fromBlender {
		x = 1
	}
	usual := texture.Mean
	if at == coverageMap && studio.HasAlpha(&from.image) {
		usual = texture.Alpha
	}
	return studio.FloatInput(x, &from.image, from.channel.or(usual))
}

func (m *material) bumpMap() bsdf.BumpMap {
	bump, normal := m.maps[bumpMap], m.maps[normalMap]
	if normal == nil && bump != nil && isNormalMap(bump.image.Pixels) {
		normal = bump
	}
	switch {
	case normal != nil:
		image := normal.image
		image.Scale = normal.strength
		return bsdf.BumpMap{NormalMap: image.NormalMap(), FollowsV: true}
	case bump != nil:
		return bsdf.BumpMap{Displacement: studio.FloatInput(bumpHeight*bump.strength, &bump.image, bump.channel.or(texture.Mean))}
	}
	return bsdf.BumpMap{}
}
