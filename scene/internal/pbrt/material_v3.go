package pbrt

import (
	"cmp"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// This file has pbrt-v3's materials, with its defaults.

// plasticIndex is the index of refraction of "plastic" and "translucent".
const plasticIndex = 1.5

// materialTypesV3 is like materialTypes.
var materialTypesV3 = map[string]func(*element) *bsdf.Material{
	"matte":       (*element).matte,
	"plastic":     (*element).plastic,
	"substrate":   (*element).substrate,
	"metal":       (*element).metalV3,
	"mirror":      (*element).mirror,
	"glass":       (*element).glass,
	"translucent": (*element).translucent,
}

func (e *element) matte() *bsdf.Material {
	return bsdf.NewUber(bsdf.Uber{Diffuse: e.albedo("Kd", 0.5), Sigma: e.floatTexture("sigma", 0), Bump: e.bumpMap()})
}

// plastic has its two indices the wrong way round in pbrt-v3, so its gloss is total beyond the critical angle.
func (e *element) plastic() *bsdf.Material {
	return bsdf.NewUber(bsdf.Uber{
		Diffuse: e.albedo("Kd", 0.25), Gloss: e.colorTexture("Ks", spectrum.Unbounded, 0.25),
		Eta: 1 / plasticIndex, Roughness: e.roughnessV3(0.1), Bump: e.bumpMap(),
	})
}

func (e *element) substrate() *bsdf.Material {
	return bsdf.NewSubstrate(bsdf.Substrate{
		Diffuse: e.albedo("Kd", 0.5), Specular: e.albedo("Ks", 0.5), Roughness: e.roughnessV3(0.1), Bump: e.bumpMap(),
	})
}

func (e *element) uber() material {
	roughness := e.roughnessV3(0.1)
	roughness.V = cmp.Or(e.floatOrNil("vroughness"), roughness.U)
	m := material{Material: bsdf.NewUber(bsdf.Uber{
		Diffuse: e.albedo("Kd", 0.25), Refraction: e.albedo("Kt", 0),
		Gloss: e.colorTexture("Ks", spectrum.Unbounded, 0.25), Mirror: e.colorTexture("Kr", spectrum.Unbounded, 0),
		Eta: e.eta(e.either("eta", "index")).Mean(), Roughness: roughness, Bump: e.bumpMap(),
	})}
	if e.has("opacity") {
		m.opacity = e.brightness("opacity", 1)
	}
	return m
}

func (e *element) metalV3() *bsdf.Material {
	return bsdf.NewConductor(bsdf.Conductor{Metal: e.metal(""), Roughness: e.roughnessV3(0.01), Bump: e.bumpMap()})
}

func (e *element) mirror() *bsdf.Material {
	return bsdf.NewUber(bsdf.Uber{Mirror: e.albedo("Kr", 0.9), Bump: e.bumpMap()})
}

func (e *element) glass() *bsdf.Material {
	return bsdf.NewDielectric(bsdf.Dielectric{
		Eta: e.eta(e.either("eta", "index")), Roughness: e.glassRoughness(), Bump: e.bumpMap(),
		Reflection: e.colorOrNil("Kr", spectrum.Albedo), Transmission: e.colorOrNil("Kt", spectrum.Albedo),
	})
}

// glassRoughness is that of the only materials that a roughness of zero leaves smooth.
func (e *element) glassRoughness() bsdf.Roughness {
	roughness := e.roughnessV3(0)
	u, uniformU := roughness.U.Constant()
	v, uniformV := roughness.V.Constant()
	if uniformU && uniformV && u <= 0 && v <= 0 {
		return bsdf.Roughness{}
	}
	return roughness
}

func (e *element) translucent() *bsdf.Material {
	diffuse, gloss := e.albedo("Kd", 0.25), e.albedo("Ks", 0.25)
	reflect, transmit := e.albedo("reflect", 0.5), e.albedo("transmit", 0.5)
	return bsdf.NewUber(bsdf.Uber{
		Translucent: true, Eta: plasticIndex, Roughness: e.roughnessV3(0.1), Bump: e.bumpMap(),
		Diffuse: e.product(diffuse, reflect, spectrum.Albedo), DiffuseTransmission: e.product(diffuse, transmit, spectrum.Albedo),
		Gloss: e.product(gloss, reflect, spectrum.Albedo), Refraction: e.product(gloss, transmit, spectrum.Albedo),
	})
}

func (e *element) roughnessV3(fallback float32) bsdf.Roughness {
	r := e.roughness("", fallback)
	r.Remap, r.RemapV3 = false, r.Remap
	return r
}

// strength returns the mean of a colour.
func (e *element) strength(name string, fallback float32) float32 {
	t := e.colorTexture(name, spectrum.Unbounded, fallback)
	if table, uniform := t.Constant(); uniform {
		return table.Mean()
	}
	e.warn(e.pos, "a textured %q is not supported; using its mean", name)
	return t.MeanLuminance()
}

// brightness returns a colour parameter as a number.
func (e *element) brightness(name string, fallback float32) *texture.Float {
	if image, ok := e.images[e.colorOrNil(name, spectrum.Unbounded)]; ok {
		image.Scale *= image.Tint.Mean() // a Float has no tint
		return image.Float(texture.Mean)
	}
	return texture.ConstantFloat(e.strength(name, fallback))
}

// product multiplies two colours. It does so in RGB, as pbrt-v3 does, if one is constant and the
// other is too or is an image, and otherwise wavelength by wavelength.
func (e *element) product(a, b *texture.Color, role spectrum.Role) *texture.Color {
	if _, uniform := b.Constant(); !uniform {
		a, b = b, a
	}
	tint, uniform := b.Constant()
	table, bothUniform := a.Constant()
	image, isImage := e.images[a]
	switch {
	case bothUniform:
		return texture.ConstantColor(e.rgbTable(spectrum.SRGB, reflectedColor(table).Mul(reflectedColor(tint)), role))
	case uniform && isImage:
		image.Tint = image.Tint.Mul(reflectedColor(tint))
		return e.imageColor(image, role)
	case !uniform || !tint.IsConstant():
		e.markChangedLook()
		return a.Times(b)
	}
	return a.Scale(texture.ConstantFloat(b.MeanLuminance()))
}
