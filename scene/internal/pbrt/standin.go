package pbrt

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// standInColors has the materials that are not supported, with the colour that each would show from afar.
var standInColors = map[string]func(*element) *texture.Color{
	"subsurface": (*element).subsurfaceColor,

	"kdsubsurface": func(e *element) *texture.Color { return e.albedo("Kd", 0.5) },
	"disney":       func(e *element) *texture.Color { return e.albedo("color", 0.5) },
	"measured":     (*element).unknownColor,
	"fourier":      (*element).unknownColor,
}

func (e *element) standIn(kind string, color *texture.Color) *bsdf.Material {
	e.warn(e.pos, "material %q is not supported; using a diffuse surface in its place", kind)
	e.ignoreRest()
	return bsdf.NewDiffuse(bsdf.Diffuse{Reflectance: color, Bump: e.bumpMap()})
}

func (e *element) unknownColor() *texture.Color { return texture.ConstantColor(e.constant(0.5)) }

// subsurfaceColor is van de Hulst's reflectance of a thick layer,
// (1 − s)(1 − 0.139 s)/(1 + 1.17 s) with s² = σa/(σa + σs).
func (e *element) subsurfaceColor() *texture.Color {
	if given := e.colorOrNil("reflectance", spectrum.Albedo); given != nil {
		return given
	}
	preset := mediumPresets["Wholemilk"]
	if p := e.text("name"); p != nil {
		if named, ok := mediumPresets[p.strings[0]]; ok {
			preset = named
		}
	}
	absorption, scattering := e.channels("sigma_a", preset[0]), e.channels("sigma_s", preset[1])
	return e.albedoByChannel(func(c int) float32 {
		s := geom.Sqrt(absorption[c] / max(absorption[c]+scattering[c], 1e-30))
		return (1 - s) * (1 - 0.139*s) / (1 + 1.17*s)
	})
}

// channels returns a colour parameter as sRGB.
func (e *element) channels(name string, fallback [3]float32) [3]float32 {
	p := e.find(name, typeColor)
	if p == nil {
		return fallback
	}
	c := reflectedColor(e.table(p, spectrum.Unbounded))
	return [3]float32{c.R, c.G, c.B}
}

func (e *element) albedoByChannel(f func(channel int) float32) *texture.Color {
	return texture.ConstantColor(e.rgbTable(spectrum.SRGB, spectrum.RGB{R: f(0), G: f(1), B: f(2)}, spectrum.Albedo))
}
