package pbrt

import (
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// standInColors has the materials that are not supported, with the colour that each would show from afar.
var standInColors = map[string]func(*element) *texture.Color{
	"disney":   func(e *element) *texture.Color { return e.albedo("color", 0.5) },
	"measured": (*element).unknownColor,
	"fourier":  (*element).unknownColor,
}

func (e *element) standIn(kind string, color *texture.Color) *bsdf.Material {
	e.warn(e.pos, "material %q is not supported; using a diffuse surface in its place", kind)
	e.ignoreRest()
	return bsdf.NewDiffuse(bsdf.Diffuse{Reflectance: color, Bump: e.bumpMap()})
}

func (e *element) unknownColor() *texture.Color { return texture.ConstantColor(e.constant(0.5)) }
