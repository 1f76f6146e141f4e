package pbrt

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
)

var blenderNodes = map[string]bsdf.BlenderNode{
	"principled": bsdf.PrincipledNode, "glossy": bsdf.GlossyNode, "glass": bsdf.GlassNode, "refraction": bsdf.RefractionNode,
}

// blender reads one of the shader nodes of Cycles. Its defaults are those of a new Principled BSDF.
func (e *element) blender() *bsdf.Material {
	p := bsdf.Blender{
		Node: choice(e, "node", "principled", blenderNodes), BaseColor: e.albedo("basecolor", 0.8),
		Roughness: e.floatTexture("roughness", 0.5), SingleScattering: !e.boolean("multiscatter", true), Bump: e.bumpMap(),
	}
	if p.Node != bsdf.GlossyNode {
		p.Eta = e.floatOrNil("eta")
	}
	if p.Node == bsdf.PrincipledNode || p.Node == bsdf.GlossyNode {
		p.Anisotropy, p.Rotation = e.floatOrNil("anisotropy"), e.floatOrNil("rotation")
	}
	if p.Node == bsdf.PrincipledNode {
		e.blenderLayers(&p)
	}
	return bsdf.NewBlender(p)
}

// blenderLayers reads what only the Principled BSDF has.
func (e *element) blenderLayers(p *bsdf.Blender) {
	p.DiffuseRoughness, p.Metallic, p.Transmission = e.floatOrNil("diffuseroughness"), e.floatOrNil("metallic"), e.floatOrNil("transmission")
	p.SpecularLevel, p.SpecularTint = e.floatOrNil("specularlevel"), e.colorOrNil("speculartint", spectrum.Albedo)
	p.HardBumps = !e.boolean("bumpshadowing", true)
	p.FilmThickness, p.FilmEta = e.floatOrNil("filmthickness"), e.floatOrNil("filmeta")
	p.Subsurface = e.floatOrNil("subsurface")
	p.SubsurfacePath = e.colorTexture("subsurfaceradius", spectrum.Unbounded, 1).Scale(e.floatTexture("subsurfacescale", 0.05))
	p.Coat, p.CoatRoughness, p.CoatEta = e.floatOrNil("coat"), e.floatTexture("coatroughness", 0.03), e.floatOrNil("coateta")
	p.CoatTint, p.CoatBump = e.colorOrNil("coattint", spectrum.Albedo), e.normalMap("coat")
	p.Sheen, p.SheenRoughness, p.SheenTint = e.floatOrNil("sheen"), e.floatTexture("sheenroughness", 0.5), e.colorOrNil("sheentint", spectrum.Albedo)
}

// weightedPair reads a "sum" of two named materials, or a "viewmix" of them. It returns nil after an error.
func (e *element) weightedPair(kind string) *bsdf.Material {
	const mostAmounts = 257
	p := e.findN("materials", typeString, 2)
	if !e.require(p, "string materials") {
		return nil
	}
	first, second := e.part(p, 0), e.part(p, 1)
	if first.opacity != nil || second.opacity != nil {
		e.fail(p.pos, "a material with an opacity cannot be part of a %q", kind)
	}
	if e.err != nil {
		return nil
	}
	if kind == "sum" {
		return bsdf.NewSum(first.Material, second.Material)
	}
	amounts := e.find("amounts", typeFloat)
	if !e.require(amounts, "float amounts") {
		return nil
	}
	if n := amounts.count(); n < 2 || n > mostAmounts {
		e.fail(amounts.pos, "%q needs from 2 to %d values, not %d", amounts, mostAmounts, n)
		return nil
	}
	return bsdf.NewViewMix(first.Material, second.Material, amounts.floats)
}
