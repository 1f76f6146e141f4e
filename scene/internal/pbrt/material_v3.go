package pbrt

import (
	"math"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// This file has pbrt-v3's materials, with its defaults, made of pbrt-v4's.

func (e *element) matte() *bsdf.Material {
	if sigma, uniform := e.floatTexture("sigma", 0).Constant(); sigma != 0 || !uniform {
		e.warn(e.pos, `the Oren-Nayar "sigma" is not supported; using a Lambertian surface`)
	}
	return bsdf.NewDiffuse(bsdf.Diffuse{Reflectance: e.albedo("Kd", 0.5), Bump: e.bumpMap()})
}

// plastic's gloss is Ks times the Fresnel reflection of an index of 1.5.
func (e *element) plastic() *bsdf.Material {
	return e.glossy(e.albedo("Kd", 0.25), e.strength("Ks", 0.25)*normalReflectance(1.5), e.roughnessV3(0.1))
}

// substrate's Ks is its reflectance at normal incidence.
func (e *element) substrate() *bsdf.Material {
	return e.glossy(e.albedo("Kd", 0.5), e.strength("Ks", 0.5), e.roughnessV3(0.1))
}

// uber has one coat for the stronger of its glossy and mirror reflections, and glass mixed in for what it transmits.
func (e *element) uber() material {
	eta := e.eta(e.either("eta", "index"))
	gloss, mirror, roughness := e.strength("Ks", 0.25), e.strength("Kr", 0), e.roughnessV3(0.1)
	if mirror > gloss {
		roughness = bsdf.Roughness{}
	}
	m := material{Material: e.glossy(e.albedo("Kd", 0.25), (gloss+mirror)*normalReflectance(eta.Mean()), roughness)}
	if transmitted := e.strength("Kt", 0); transmitted > 0 {
		glass := bsdf.NewDielectric(bsdf.Dielectric{Eta: eta, Bump: e.bumpMap()})
		m.Material = bsdf.NewMix(bsdf.Mix{First: m.Material, Second: glass, Amount: texture.ConstantFloat(transmitted)})
	}
	if e.has("opacity") {
		m.opacity = e.brightness("opacity", 1)
	}
	return m
}

func (e *element) metalV3() *bsdf.Material {
	return bsdf.NewConductor(bsdf.Conductor{Metal: e.metal(""), Roughness: e.roughnessV3(0.01), Bump: e.bumpMap()})
}

func (e *element) mirror() *bsdf.Material {
	return bsdf.NewConductor(bsdf.Conductor{Metal: bsdf.Metal{Reflectance: e.albedo("Kr", 0.9)}, Bump: e.bumpMap()})
}

func (e *element) glass() *bsdf.Material {
	return bsdf.NewDielectric(bsdf.Dielectric{
		Eta: e.eta(e.either("eta", "index")), Roughness: e.roughnessV3(0), Bump: e.bumpMap(),
		Reflection: e.colorOrNil("Kr", spectrum.Albedo), Transmission: e.colorOrNil("Kt", spectrum.Albedo),
	})
}

func (e *element) translucent() *bsdf.Material {
	if e.has("Ks") && e.strength("Ks", 0) > 0 {
		e.warn(e.pos, `the gloss of "translucent" is not supported; using its diffuse part`)
	}
	e.ignore("roughness", "remaproughness")
	color := e.albedo("Kd", 0.25)
	return bsdf.NewDiffuseTransmission(bsdf.DiffuseTransmission{
		Reflectance:   e.product(color, e.albedo("reflect", 0.5), spectrum.Albedo),
		Transmittance: e.product(color, e.albedo("transmit", 0.5), spectrum.Albedo),
		Bump:          e.bumpMap(),
	})
}

// normalReflectance is Fresnel's reflectance at normal incidence, ((η − 1)/(η + 1))².
func normalReflectance(eta float32) float32 { return (eta - 1) * (eta - 1) / ((eta + 1) * (eta + 1)) }

// glossy returns a diffuse colour under a clear coat with the given reflectance at normal incidence.
func (e *element) glossy(color *texture.Color, reflectance float32, roughness bsdf.Roughness) *bsdf.Material {
	const densest = 2 // a coat of higher index traps so much light that the colour is lost
	if reflectance <= 0 {
		return bsdf.NewDiffuse(bsdf.Diffuse{Reflectance: color, Bump: e.bumpMap()})
	}
	root := geom.Sqrt(min(reflectance, normalReflectance(densest)))
	coat := bsdf.Coat{Eta: (1 + root) / (1 - root), Roughness: roughness}
	return bsdf.NewCoatedDiffuse(bsdf.CoatedDiffuse{Reflectance: color, Coat: coat, Bump: e.bumpMap()})
}

// roughnessV3 remaps constants by pbrt-v3's rule. Textures keep pbrt-v4's square root, which is near it.
func (e *element) roughnessV3(fallback float32) bsdf.Roughness {
	r := e.roughness("", fallback)
	u, uniformU := r.U.Constant()
	v, uniformV := r.V.Constant()
	if !r.Remap || !uniformU || !uniformV {
		return r
	}
	return bsdf.Roughness{U: texture.ConstantFloat(alphaV3(u)), V: texture.ConstantFloat(alphaV3(v))}
}

// alphaV3 is the width of the microfacet distribution for a roughness: a quartic in its logarithm.
func alphaV3(roughness float32) float32 {
	if roughness <= 0 {
		return 0
	}
	x := math.Log(float64(max(roughness, 1e-3)))
	return float32(1.62142 + x*(0.819955+x*(0.1734+x*(0.0171201+x*0.000640711))))
}

// strength returns the mean of a colour that weighs a lobe.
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

// product multiplies two colours. That is exact if one is grey, or if one is constant and the other is too or is an image.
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
		e.warn(e.pos, "the product of these two colours is not supported; using one of them times the mean of the other")
	}
	return a.Scale(texture.ConstantFloat(b.MeanLuminance()))
}
