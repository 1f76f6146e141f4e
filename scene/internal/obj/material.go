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
	bumpHeight  = 0.01 // of white in a bump map, in the model's units
)

// appearance returns a shape that has all but its geometry.
func (m *material) appearance() model.Shape {
	s := studio.Surface{Base: m.colour(m.kd, diffuseMap, 0.8), IOR: 1.5, Bump: m.bumpMap()}
	s.Metal, s.Glass = s.Base, s.Base
	if m.ni.value > 1 {
		s.IOR = m.ni.value
	}
	coverage := m.coverage()
	if m.isPrincipled() {
		m.principled(&s)
	} else {
		coverage = m.phong(&s, coverage)
	}
	if m.pr.given || m.maps[roughnessMap] != nil {
		s.Roughness, s.Matt = m.scalar(m.pr.value, roughnessMap), false
	}
	if m.hasMetallic() {
		s.Metallic = m.scalar(m.pm.value, metallicMap)
	}
	return model.Shape{
		Material: s.Material(),
		Emission: m.colour(m.ke, emissionMap, 0).Emission(1, true),
		Alpha:    studio.Alpha(m.scalar(coverage, coverageMap)),
	}
}

func (m *material) coverage() float32 { return geom.Clamp(m.d.or(1-m.tr.value), 0, 1) }

// isPrincipled reports whether m is as Blender wrote it. Other illumination
// models come from someone who has edited the file for mirrors or glass.
func (m *material) isPrincipled() bool {
	return m.fromBlender && !slices.Contains([]float32{4, 5, 7, 8}, m.illum.value)
}

// isInvisible reports whether m covers nothing, and is not glass either.
func (m *material) isInvisible() bool {
	return m.coverage() == 0 && m.maps[coverageMap] == nil && !slices.Contains([]float32{4, 6, 7}, m.illum.value)
}

func (m *material) hasMetallic() bool { return m.pm.given || m.maps[metallicMap] != nil }

// principled undoes Blender's mapping of its own material to MTL.
func (m *material) principled(s *studio.Surface) {
	s.Roughness = texture.ConstantFloat(1 - geom.Sqrt(geom.Clamp(m.ns.value/maxExponent, 0, 1)))
	s.Matt = m.illum.or(2) < 2
	if m.illum.value == 3 || m.illum.value == 6 {
		s.Metallic = texture.ConstantFloat(m.ka.value.R)
	}
	if m.pr.given { // Blender writes Tf only along with Pr
		s.Transmission, s.Solid = texture.ConstantFloat(m.tf.value.Mean()), true
	}
}

// phong maps the classic parameters, and returns the coverage that is not spent on glass.
func (m *material) phong(s *studio.Surface, coverage float32) float32 {
	illum, specular := m.illum.or(2), m.colour(m.ks, specularMap, 0)
	kd, ks := s.Base.Colour.Max(), specular.Colour.Max()
	s.Matt = illum < 2 || ks == 0
	s.Glass = studio.ColorInput{Colour: studio.Hue(m.tf.value)}
	s.Roughness = roughness(m.ns.or(10))
	switch {
	case illum == 6 || illum == 7:
		s.Transmission, s.Solid, s.Roughness = texture.ConstantFloat(1), true, texture.ConstantFloat(0)
		return 1
	case illum == 4 && coverage < 1 && m.maps[coverageMap] == nil:
		s.Transmission, s.Roughness = texture.ConstantFloat(1-coverage), texture.ConstantFloat(0)
		return 1
	case s.Matt || m.hasMetallic():
	case illum == 3 || illum == 5 || illum == 8 || ks >= 0.5 && kd < 0.1:
		// Each colour is brightened by as much as its share dims it, if energy allows.
		total := min(kd+ks, 1)
		s.Base.Colour, s.Matt = studio.Hue(s.Base.Colour).Scale(total), true
		s.Metal = studio.ColorInput{Colour: studio.Hue(specular.Colour).Scale(total), Image: specular.Image}
		s.Metallic, s.Roughness = texture.ConstantFloat(ks/(kd+ks)), roughness(m.ns.or(maxExponent))
	}
	return coverage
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
		return bsdf.BumpMap{NormalMap: image.NormalMap()}
	case bump != nil:
		return bsdf.BumpMap{Displacement: studio.FloatInput(bumpHeight*bump.strength, &bump.image, bump.channel.or(texture.Mean))}
	}
	return bsdf.BumpMap{}
}
