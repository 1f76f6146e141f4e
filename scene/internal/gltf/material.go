package gltf

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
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

func rgb(c [3]float32) spectrum.RGB { return spectrum.RGB{R: c[0], G: c[1], B: c[2]}.Clamp(maxFactor) }

func unit(x float32) float32 { return geom.Clamp(x, 0, 1) }

// appearance is a material as it applies to a primitive.
type appearance struct {
	shape  model.Shape // all but its geometry
	uvSets []int       // the sets of coordinates that its textures use
}

type appearanceKey struct {
	material *material
	tint     vertexTint
}

var defaultMaterial material

// appearance returns the appearance of a material, or of the default one if index is nil.
func (r *reader) appearance(index *int, tint vertexTint) (*appearance, error) {
	build := func(m *material) (*appearance, error) {
		return r.appearances.get(appearanceKey{m, tint}, func() (*appearance, error) {
			b := &materialBuilder{reader: r, material: m, tint: tint}
			if b.build(); index != nil {
				b.result.shape.MaterialName = cmp.Or(m.Name, strconv.Itoa(*index))
				if e := b.result.shape.Emission; e != nil {
					e.Name = b.result.shape.MaterialName
				}
			}
			return &b.result, b.err
		})
	}
	if index == nil {
		return build(&defaultMaterial)
	}
	return follow("material", r.doc.Materials, *index, build)
}

// materialBuilder builds one appearance. It keeps the first error that it meets.
type materialBuilder struct {
	*reader
	*material
	tint   vertexTint
	result appearance
	err    error
}

func (b *materialBuilder) build() {
	shape, ext := &b.result.shape, &b.Extensions
	if shape.CullBackFaces = !b.DoubleSided && !b.boundsVolume(); shape.CullBackFaces {
		b.markChangedLook()
	}
	if ext.Unlit != nil {
		base := b.baseColour()
		shape.Material = bsdf.NewDiffuse(bsdf.Diffuse{Reflectance: studio.ColorInput{}.Albedo()})
		shape.Emission = base.Emission(1, b.DoubleSided)
		return
	}

	// Tangents follow the first set of coordinates, so the normal map is asked for first.
	p := bsdf.Principled{Bump: b.normalMap(b.NormalTexture)}
	p.Clearcoat, p.Anisotropy, p.Sheen, p.Iridescence = b.clearcoat(), b.anisotropy(), b.sheen(), b.iridescence()
	if ext.Glossy != nil {
		b.specularGlossiness(&p)
	} else {
		b.metallicRoughness(&p)
	}
	p.BaseColor = b.baseColour().Albedo()
	b.transmission(&p)
	shape.Material, shape.Emission = bsdf.NewPrincipled(p), b.emission()
	if b.OcclusionTexture != nil {
		b.warnf("occlusion textures are left out, since shadows are computed")
	}
}

// colour returns a factor times the colour of a texture, if there is one.
func (b *materialBuilder) colour(factor spectrum.RGB, info *textureInfo) studio.ColorInput {
	return studio.ColorInput{Colour: factor, Image: b.image(info)}
}

// number returns a factor times one channel of a texture, if there is one.
func (b *materialBuilder) number(factor float32, info *textureInfo, channel texture.Channel) *texture.Float {
	return studio.FloatInput(unit(factor), b.image(info), channel)
}

// baseColour also sets the shape's alpha, which comes from the same factor, texture and vertices.
func (b *materialBuilder) baseColour() studio.ColorInput {
	factor, info := b.PBRMetallicRoughness.BaseColorFactor, b.PBRMetallicRoughness.BaseColorTexture
	if g := b.Extensions.Glossy; g != nil && b.Extensions.Unlit == nil {
		factor, info = g.DiffuseFactor, g.DiffuseTexture
	}
	rgba := or(factor, opaqueWhite)
	base := b.colour(rgb([3]float32(rgba[:3])), info)
	base.ByVertex = b.tint.colour
	b.result.shape.Alpha = b.alpha(rgba[3], base.Image)
	return base
}

func (b *materialBuilder) alpha(factor float32, image *texture.Image) *texture.Float {
	if b.AlphaMode == "" || b.AlphaMode == "OPAQUE" {
		return nil
	}
	alpha := studio.FloatInput(unit(factor), image, texture.Alpha)
	if b.tint.alpha {
		alpha = alpha.Scale(texture.VertexAlpha())
	}
	switch cutoff := or(b.AlphaCutoff, 0.5); {
	case b.AlphaMode == "BLEND":
		return studio.Alpha(alpha)
	case b.AlphaMode != "MASK":
		b.err = cmp.Or(b.err, fmt.Errorf("unknown alphaMode %.40q", b.AlphaMode))
	case cutoff > 0:
		return studio.Alpha(alpha.AtLeast(cutoff))
	}
	return nil
}

func (b *materialBuilder) metallicRoughness(p *bsdf.Principled) {
	pbr, specular := &b.PBRMetallicRoughness, &b.Extensions.Specular
	p.Roughness = b.number(or(pbr.RoughnessFactor, 1), pbr.MetallicRoughnessTexture, texture.Green)
	if !b.isLeftOut(pbr.MetallicRoughnessTexture) { // without it, its factor of one would make all of it metal
		p.Metallic = b.number(or(pbr.MetallicFactor, 1), pbr.MetallicRoughnessTexture, texture.Blue)
	}
	f0 := rgb(or(specular.SpecularColorFactor, white)).Scale(bsdf.NormalReflectance(b.ior()))
	p.F0 = b.colour(f0, specular.SpecularColorTexture).Albedo()
	p.Specular = b.number(or(specular.SpecularFactor, 1), specular.SpecularTexture, texture.Alpha)
}

// specularGlossiness is a dielectric with a reflectance of any colour and strength.
func (b *materialBuilder) specularGlossiness(p *bsdf.Principled) {
	g := b.Extensions.Glossy
	if b.isLeftOut(g.SpecularGlossinessTexture) { // without it, its factors of one would make a mirror
		p.F0, p.Roughness = b.colour(studio.Grey(bsdf.NormalReflectance(studio.DefaultIndex)), nil).Albedo(), texture.ConstantFloat(1)
		return
	}
	p.F0 = b.colour(rgb(or(g.SpecularFactor, white)), g.SpecularGlossinessTexture).Albedo()
	glossiness := b.number(or(g.GlossinessFactor, 1), g.SpecularGlossinessTexture, texture.Alpha)
	p.Roughness = texture.ConstantFloat(1).Mix(texture.ConstantFloat(0), glossiness)
}

func (b *materialBuilder) normalMap(info *textureInfo) bsdf.BumpMap {
	image := b.image(info)
	if image == nil {
		return bsdf.BumpMap{}
	}
	image.Scale = or(info.Scale, 1)
	return bsdf.BumpMap{NormalMap: image.NormalMap(), FollowsV: true}
}

func (b *materialBuilder) clearcoat() bsdf.Clearcoat {
	c := &b.Extensions.Clearcoat
	if c.ClearcoatFactor <= 0 {
		return bsdf.Clearcoat{}
	}
	return bsdf.Clearcoat{
		Bump:      b.normalMap(c.ClearcoatNormalTexture),
		Weight:    b.number(c.ClearcoatFactor, c.ClearcoatTexture, texture.Red),
		Roughness: b.number(c.ClearcoatRoughnessFactor, c.ClearcoatRoughnessTexture, texture.Green),
	}
}

func (b *materialBuilder) anisotropy() bsdf.Anisotropy {
	a := &b.Extensions.Anisotropy
	if a.AnisotropyStrength <= 0 {
		return bsdf.Anisotropy{}
	}
	result := bsdf.Anisotropy{Strength: b.number(a.AnisotropyStrength, a.AnisotropyTexture, texture.Blue), Rotation: a.AnisotropyRotation}
	if image := b.image(a.AnisotropyTexture); image != nil {
		result.X, result.Y = studio.FloatInput(1, image, texture.Red), studio.FloatInput(1, image, texture.Green)
	}
	return result
}

func (b *materialBuilder) sheen() bsdf.Sheen {
	s := &b.Extensions.Sheen
	if rgb(s.SheenColorFactor).Max() == 0 {
		return bsdf.Sheen{}
	}
	return bsdf.Sheen{
		Color:     b.colour(rgb(s.SheenColorFactor), s.SheenColorTexture).Albedo(),
		Roughness: b.number(s.SheenRoughnessFactor, s.SheenRoughnessTexture, texture.Alpha),
	}
}

func (b *materialBuilder) iridescence() bsdf.Iridescence {
	const highestIndex, thickest = 10, 1e6
	i := &b.Extensions.Iridescence
	if i.IridescenceFactor <= 0 {
		return bsdf.Iridescence{}
	}
	b.markChangedLook()
	nanometres := func(x float32) *texture.Float { return texture.ConstantFloat(geom.Clamp(x, 0, thickest)) }
	thin, thick := nanometres(or(i.IridescenceThicknessMinimum, 100)), nanometres(or(i.IridescenceThicknessMaximum, 400))
	return bsdf.Iridescence{
		Weight:    b.number(i.IridescenceFactor, i.IridescenceTexture, texture.Red),
		Thickness: thin.Mix(thick, b.number(1, i.IridescenceThicknessTexture, texture.Green)),
		Eta:       geom.Clamp(or(i.IridescenceIOR, 1.3), 1, highestIndex),
	}
}

func (b *materialBuilder) emission() *model.Emission {
	if b.isLeftOut(b.EmissiveTexture) { // without it, the whole surface would glow
		return nil
	}
	strength := min(or(b.Extensions.Emissive.EmissiveStrength, 1), maxFactor)
	e := b.colour(rgb(b.EmissiveFactor), b.EmissiveTexture).Emission(strength, b.DoubleSided && !b.boundsVolume())
	if coat := &b.Extensions.Clearcoat; e != nil && coat.ClearcoatFactor > 0 && coat.ClearcoatTexture == nil {
		e.Scale *= 1 - unit(coat.ClearcoatFactor)*bsdf.NormalReflectance(studio.DefaultIndex)
		b.markChangedLook()
	}
	return e
}
