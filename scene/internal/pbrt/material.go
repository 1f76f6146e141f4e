package pbrt

import (
	"cmp"
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// material is what a Material directive gives to shapes.
type material struct {
	*bsdf.Material                // nil for "interface"
	opacity        *texture.Float // of pbrt-v3's "uber"; nil for opaque
}

func (r *reader) setMaterial(s *statement) {
	r.state.material = newDefinition(r.element(s), (*element).inlineMaterial)
	r.later(r.state.material.check)
}

func (r *reader) makeNamedMaterial(s *statement) {
	construct := func(e *element) material { return e.materialOfType(e.declaredType()) }
	r.later(r.materials.defineScoped(r.element(s), construct).check)
}

func (r *reader) namedMaterial(s *statement) {
	r.state.material = newDefinition(r.element(s), func(e *element) material { return e.materials.use(e, e.pos, e.kind()) })
}

func (e *element) inlineMaterial() material { return e.materialOfType(e.kind()) }

// materialTypes has the materials that are no more than a bsdf.Material.
var materialTypes = map[string]func(*element) *bsdf.Material{
	"diffuse":             (*element).diffuse,
	"conductor":           (*element).conductor,
	"dielectric":          (*element).dielectric,
	"thindielectric":      (*element).thinDielectric,
	"diffusetransmission": (*element).diffuseTransmission,
	"coateddiffuse":       (*element).coatedDiffuse,
	"coatedconductor":     (*element).coatedConductor,
	"hair":                (*element).hair,
	"subsurface":          (*element).subsurface,
	"kdsubsurface":        (*element).kdSubsurface,

	// pbrt has none of these.
	"principled": (*element).principled,
	"blender":    (*element).blender,
}

func (e *element) materialOfType(kind string) material {
	switch kind {
	case "interface", "none", "":
		return material{}
	case "mix":
		return e.mix()
	case "sum", "viewmix":
		return material{Material: e.weightedPair(kind)}
	case "uber":
		e.markChangedLook()
		return e.uber()
	}
	if build, ok := materialTypesV3[kind]; ok {
		e.markChangedLook()
		return material{Material: build(e)}
	}
	if build, ok := materialTypes[kind]; ok {
		return material{Material: build(e)}
	}
	if color, ok := standInColors[kind]; ok {
		return material{Material: e.standIn(kind, color(e))}
	}
	known := slices.Concat(keys(materialTypes), keys(materialTypesV3), keys(standInColors), []string{"interface", "mix", "sum", "viewmix", "uber"})
	e.fail(e.pos, "unknown material type %q%s", kind, suggest(kind, known))
	return material{}
}

func (e *element) albedo(name string, fallback float32) *texture.Color {
	return e.colorTexture(name, spectrum.Albedo, fallback)
}

func (e *element) diffuse() *bsdf.Material {
	return bsdf.NewDiffuse(bsdf.Diffuse{Reflectance: e.albedo("reflectance", 0.5), Bump: e.bumpMap()})
}

func (e *element) conductor() *bsdf.Material {
	return bsdf.NewConductor(bsdf.Conductor{Metal: e.metal(""), Roughness: e.roughness("", 0), Bump: e.bumpMap()})
}

func (e *element) dielectric() *bsdf.Material {
	return bsdf.NewDielectric(bsdf.Dielectric{Eta: e.eta("eta"), Roughness: e.roughness("", 0), Bump: e.bumpMap()})
}

func (e *element) thinDielectric() *bsdf.Material {
	return bsdf.NewThinDielectric(bsdf.ThinDielectric{
		Eta: e.eta("eta"), Transmission: e.colorOrNil("transmittance", spectrum.Albedo), Bump: e.bumpMap(),
	})
}

func (e *element) diffuseTransmission() *bsdf.Material {
	scale := texture.ConstantFloat(e.float("scale", 1, notNegative))
	return bsdf.NewDiffuseTransmission(bsdf.DiffuseTransmission{
		Reflectance:   e.albedo("reflectance", 0.25).Scale(scale),
		Transmittance: e.albedo("transmittance", 0.25).Scale(scale),
		Bump:          e.bumpMap(),
	})
}

func (e *element) coatedDiffuse() *bsdf.Material {
	return bsdf.NewCoatedDiffuse(bsdf.CoatedDiffuse{Reflectance: e.albedo("reflectance", 0.5), Coat: e.coat(""), Bump: e.bumpMap()})
}

func (e *element) coatedConductor() *bsdf.Material {
	return bsdf.NewCoatedConductor(bsdf.CoatedConductor{
		Metal: e.metal("conductor."), Roughness: e.roughness("conductor.", 0), Coat: e.coat("interface."), Bump: e.bumpMap(),
	})
}

// part returns the material that one of the strings of p names.
func (e *element) part(p *param, i int) material {
	m := e.materials.use(e, p.pos, p.strings[i])
	if m.Material == nil {
		e.fail(p.pos, `%q is an "interface" material, which cannot be part of a mix`, p.strings[i])
	}
	return m
}

// mix reads two named materials. The amount is the share of pbrt-v4's second, and of pbrt-v3's first.
func (e *element) mix() material {
	var parts [2]material
	var amount *texture.Float
	if e.has("namedmaterial1") {
		for i, name := range [2]string{"namedmaterial2", "namedmaterial1"} {
			if p := e.text(name); e.require(p, "string "+name) {
				parts[i] = e.part(p, 0)
			}
		}
		amount = e.brightness("amount", 0.5)
	} else if p := e.findN("materials", typeString, 2); e.require(p, "string materials") {
		parts, amount = [2]material{e.part(p, 0), e.part(p, 1)}, e.floatTexture("amount", 0.5)
	}
	if e.err != nil {
		return material{}
	}
	opaque := texture.ConstantFloat(1)
	m := material{Material: bsdf.NewMix(bsdf.Mix{First: parts[0].Material, Second: parts[1].Material, Amount: amount})}
	if parts[0].opacity != nil || parts[1].opacity != nil {
		m.opacity = cmp.Or(parts[0].opacity, opaque).Mix(cmp.Or(parts[1].opacity, opaque), amount)
	}
	return m
}

func (e *element) bumpMap() bsdf.BumpMap {
	displacement := e.floatOrNil(e.either("displacement", "bumpmap"))
	bump := e.normalMap("")
	bump.Displacement = displacement
	return bump
}

func (e *element) roughness(prefix string, fallback float32) bsdf.Roughness {
	both := e.floatTexture(prefix+"roughness", fallback)
	return bsdf.Roughness{
		U:     cmp.Or(e.floatOrNil(prefix+"uroughness"), both),
		V:     cmp.Or(e.floatOrNil(prefix+"vroughness"), both),
		Remap: e.boolean("remaproughness", true),
	}
}

// metal reads a reflectance, or else a complex index whose default is copper's.
func (e *element) metal(prefix string) bsdf.Metal {
	m := bsdf.Metal{
		Eta:         e.colorOrNil(prefix+"eta", spectrum.Unbounded),
		K:           e.colorOrNil(prefix+"k", spectrum.Unbounded),
		Reflectance: e.colorOrNil("reflectance", spectrum.Albedo),
	}
	if m.Reflectance == nil {
		eta, _ := spectrum.Named("metal-Cu-eta")
		k, _ := spectrum.Named("metal-Cu-k")
		m.Eta, m.K = cmp.Or(m.Eta, texture.ConstantColor(eta)), cmp.Or(m.K, texture.ConstantColor(k))
	} else if m.Eta != nil || m.K != nil {
		e.fail(e.pos, `a conductor takes "reflectance", or "%seta" and "%sk", but not both`, prefix, prefix)
	}
	return m
}

var refractiveIndex = limits{0.01, 100, "from 0.01 to 100"}

// eta reads the index of refraction of a dielectric: a number or a spectrum.
func (e *element) eta(name string) *spectrum.Table {
	p := e.find(name, typeFloat|typeColor)
	switch {
	case p == nil:
	case p.typ == typeFloat:
		return e.constant(e.float(name, 1.5, refractiveIndex))
	default:
		if t := e.table(p, spectrum.Unbounded); e.inRange(p, t.Mean(), refractiveIndex) {
			return t
		}
	}
	return e.constant(1.5)
}

// defaultThickness is pbrt-v4's, in mean free paths.
const defaultThickness = 0.01

func (e *element) coat(prefix string) bsdf.Coat {
	eta := e.eta(prefix + "eta")
	if !eta.IsConstant() {
		e.warn(e.pos, "dispersion in a coat is not supported; using its mean index")
	}
	thickness, uniform := e.floatTexture("thickness", defaultThickness).Constant()
	if !uniform {
		e.warn(e.pos, "a textured coat thickness is not supported; using %v", defaultThickness)
		thickness = defaultThickness
	}
	albedo := e.colorOrNil("albedo", spectrum.Albedo)
	if albedo != nil && albedo.MeanLuminance() > 0 {
		e.markChangedLook()
	}
	g, uniform := e.floatTexture("g", 0).Constant()
	if !uniform {
		e.warn(e.pos, `a textured "g" is not supported; using 0`)
		g = 0
	}
	e.ignore("nsamples")
	return bsdf.Coat{
		Eta: eta.Mean(), Roughness: e.roughness(prefix, 0), Thickness: max(thickness, 0), Albedo: albedo, Asymmetry: g,
		MaxDepth: e.integer("maxdepth", 10, 1, 1<<16), Budget: &e.coats,
	}
}
