package studio

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// DefaultIndex is the index of refraction of plastic and glass, where a file gives none.
const DefaultIndex = 1.5

// Plastic returns glTF's material that is no metal, with a roughness √α.
func Plastic(colour spectrum.RGB, roughness float32) *bsdf.Material {
	return bsdf.NewPrincipled(bsdf.Principled{
		BaseColor: ColorInput{Colour: colour}.Albedo(),
		F0:        ColorInput{Colour: Grey(bsdf.NormalReflectance(DefaultIndex))}.Albedo(),
		Roughness: texture.ConstantFloat(roughness),
	})
}
