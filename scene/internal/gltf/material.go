package gltf

import (
	"cmp"
	"fmt"
	"math"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/texture"
	"github.com/metrolight/metrolight/scene/internal/studio"
)

// maxFactor bounds colours, strengths and densities, so that their products stay finite.
const maxFactor = 1e12

var (
	white       = [3]float32{1, 1, 1}
	opaqueWhite = [4]float32{1, 1, 1, 1}
)

func rgb(c []float32) spectrum.RGB {
	limit := func(x float32) float32 { return geom.Clamp(x, 0, maxFactor) }
	return spectrum.RGB{R: limit(c[0]), G: limit(c[1]), B: limit(c[2])}
}

func unit(x float32) float32 { return geom.Clamp(x, 0, 1) }

// appearance is a material as it applies to a primitive.
type appearance struct {
	shape        model.Shape // all but its geometry
	texCoord     *int        // the set of coordinates that its textures use, if there are any
	hasNormalMap bool
}

// appearance returns the appearance of a material, or of the default one if index is nil.
func (r *reader) appearance(index *int) (*appearance, error) {
	if index == nil {
		return r.appearances.get(-1, func() (*appearance, error) { return r.newAppearance(&material{}) })
	}
	return follow("material", r.doc.Materials, *index, func(m *material) (*appearance, error) {
		return r.appearances.get(*index, func() (*appearance, error) { return r.newAppearance(m) })
	})
}

// materialBuilder builds one appearance. It keeps the first error that its textures meet.
type materialBuilder struct {
	*reader
	result appearance
	err    error
}

func (r *reader) newAppearance(m *material) (*appearance, error) {
	p := &materialBuilder{reader: r}
	ext, shape := &m.Extensions, &p.result.shape
	var s studio.Surface
	var alpha float32
	if ext.Glossy != nil {
		s, alpha = p.specularGlossiness(ext.Glossy)
	} else {
		s, alpha = p.metallicRoughness(m)
	}
	s.IOR = or(ext.Refraction.IOR, 1.5)
	if t := &ext.Transmission; t.TransmissionFactor > 0 {
		s.Transmission = studio.FloatInput(unit(t.TransmissionFactor), p.image(t.TransmissionTexture), texture.Red)
		s.Glass, s.Solid = s.Base, ext.Volume.ThicknessFactor > 0
		var err error
		if shape.Inside, err = ext.Volume.medium(); err != nil {
			return nil, err
		}
	}
	if normals := p.image(m.NormalTexture); normals != nil {
		normals.Scale = or(m.NormalTexture.Scale, 1)
		s.Bump.NormalMap, p.result.hasNormalMap = normals.NormalMap(), true
	}
	if m.OcclusionTexture != nil {
		r.warnf("occlusion textures are left out, since shadows are computed")
	}
	shape.Material = s.Material()
	shape.Alpha = p.alpha(m, alpha, s.Base.Image)
	emission := studio.ColorInput{Colour: rgb(m.EmissiveFactor[:]), Image: p.image(m.EmissiveTexture)}
	shape.Emission = emission.Emission(min(or(ext.Emissive.EmissiveStrength, 1), maxFactor), m.DoubleSided)
	return &p.result, p.err
}

func (p *materialBuilder) metallicRoughness(m *material) (s studio.Surface, alpha float32) {
	pbr := &m.PBRMetallicRoughness
	colour := or(pbr.BaseColorFactor, opaqueWhite)
	s.Base = studio.ColorInput{Colour: rgb(colour[:]), Image: p.image(pbr.BaseColorTexture)}
	s.Metal = s.Base
	image := p.image(pbr.MetallicRoughnessTexture)
	s.Metallic = studio.FloatInput(unit(or(pbr.MetallicFactor, 1)), image, texture.Blue)
	s.Roughness = studio.FloatInput(unit(or(pbr.RoughnessFactor, 1)), image, texture.Green)
	return s, colour[3]
}

// specularGlossiness makes metal of what reflectance there is beyond a coat's.
func (p *materialBuilder) specularGlossiness(g *specularGlossiness) (s studio.Surface, alpha float32) {
	const coat = 0.04
	colour, specular := or(g.DiffuseFactor, opaqueWhite), or(g.SpecularFactor, white)
	s.Base = studio.ColorInput{Colour: rgb(colour[:]), Image: p.image(g.DiffuseTexture)}
	s.Metal.Colour = studio.Hue(rgb(specular[:]))
	metallic, gloss := unit((rgb(specular[:]).Max()-coat)/(1-coat)), unit(or(g.GlossinessFactor, 1))
	s.Metallic, s.Roughness = texture.ConstantFloat(metallic), texture.ConstantFloat(1-gloss)
	if image := p.image(g.SpecularGlossinessTexture); image != nil {
		p.warnf("the hue of a specular texture is not supported, so it sets only the share of metal")
		s.Metallic = s.Metallic.Scale(image.Float(texture.Mean))
		image.Invert = true
		image.Scale = gloss
		s.Roughness = image.Float(texture.Alpha)
	}
	return s, colour[3]
}

func (p *materialBuilder) alpha(m *material, alpha float32, base *texture.Image) *texture.Float {
	if !studio.HasAlpha(base) {
		base = nil
	}
	switch cutoff := or(m.AlphaCutoff, 0.5); m.AlphaMode {
	case "", "OPAQUE":
	case "BLEND":
		return studio.Alpha(studio.FloatInput(unit(alpha), base, texture.Alpha))
	case "MASK":
		if alpha < cutoff {
			return texture.ConstantFloat(0)
		}
		if base != nil && cutoff > 0 {
			cut := *base
			cut.Pixels = p.alphaMask(mask{base.Pixels, cutoff / alpha})
			return studio.FloatInput(1, &cut, texture.Red)
		}
	default:
		p.err = cmp.Or(p.err, fmt.Errorf("unknown alphaMode %.40q", m.AlphaMode))
	}
	return nil
}

// medium returns what fills a volume, by Beer's law: σ = −ln(colour)/distance.
// Its spectrum has one flat band for each primary, so that each fades on its own
// as glTF means it to. A smooth spectrum for σ would shift the hue.
func (v *volume) medium() (*model.Medium, error) {
	colour := or(v.AttenuationColor, white)
	if v.ThicknessFactor <= 0 || v.AttenuationDistance <= 0 || colour == white {
		return nil, nil
	}
	const darkest = 1e-6
	for i, c := range colour {
		colour[i] = float32(-math.Log(float64(geom.Clamp(c, darkest, 1)))) / v.AttenuationDistance
	}
	c := rgb(colour[:])
	sigma, err := spectrum.Piecewise([]float32{360, 482, 492, 588, 598, 830}, []float32{c.B, c.B, c.G, c.G, c.R, c.R})
	return &model.Medium{SigmaA: sigma, SigmaS: spectrum.Constant(0)}, err
}
