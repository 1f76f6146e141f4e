package pbrt

import (
	"cmp"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// subsurface reads a translucent solid. Its interior is given by name, or else by its coefficients,
// or else by a reflectance and a mean free path. Otherwise it is whole milk.
func (e *element) subsurface() *bsdf.Material {
	m := e.subsurfaceBoundary()
	usePreset := func(preset [2][3]float32) {
		coefficient := func(c [3]float32) *texture.Color {
			return texture.ConstantColor(e.rgbTable(spectrum.SRGB, rgb(c[:]), spectrum.Unbounded))
		}
		m.SigmaA, m.SigmaS = cmp.Or(m.SigmaA, coefficient(preset[0])), cmp.Or(m.SigmaS, coefficient(preset[1]))
	}
	name := e.text("name")
	if name == nil || e.v3 { // in pbrt-v3 a name gives only the defaults
		m.SigmaA, m.SigmaS = e.colorOrNil("sigma_a", spectrum.Unbounded), e.colorOrNil("sigma_s", spectrum.Unbounded)
	}
	switch {
	case name != nil:
		preset, ok := mediumPresets[name.strings[0]]
		if !ok {
			e.fail(name.pos, "unknown subsurface medium %q%s", name.strings[0], suggest(name.strings[0], keys(mediumPresets)))
		}
		if m.G != 0 {
			e.warn(e.pos, `"g" is unused; a named medium has reduced coefficients, which go with a "g" of 0`)
		}
		m.G = 0
		usePreset(preset)
	case (m.SigmaA == nil) != (m.SigmaS == nil) && !e.v3:
		e.fail(e.pos, `a subsurface material takes "sigma_a" and "sigma_s" together`)
		usePreset(mediumPresets["Wholemilk"])
	case m.SigmaA == nil && m.SigmaS == nil && e.has("reflectance"):
		m.Reflectance, m.MeanFreePath = e.albedo("reflectance", 0.5), e.colorTexture("mfp", spectrum.Unbounded, 1)
	default:
		usePreset(mediumPresets["Wholemilk"])
	}
	return bsdf.NewSubsurface(m)
}

// kdSubsurface is pbrt-v3's name for one with a reflectance.
func (e *element) kdSubsurface() *bsdf.Material {
	m := e.subsurfaceBoundary()
	m.Reflectance, m.MeanFreePath = e.albedo("Kd", 0.5), e.colorTexture("mfp", spectrum.Unbounded, 1)
	return bsdf.NewSubsurface(m)
}

// subsurfaceBoundary reads all but the colours of the interior.
func (e *element) subsurfaceBoundary() bsdf.Subsurface {
	e.markNewerLook()
	m := bsdf.Subsurface{
		Scale: e.float("scale", 1, notNegative), G: e.float("g", 0, asymmetry), Eta: e.float("eta", 1.33, refractiveIndex), Bump: e.bumpMap(),
	}
	if e.v3 {
		m.Roughness = e.glassRoughness()
	} else {
		m.Roughness = e.roughness("", 0)
	}
	return m
}
