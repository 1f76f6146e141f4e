package pbrt

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// The absorption of the two pigments of hair, from d'Eon et al. (2011).
var (
	eumelanin   = spectrum.RGB{R: 0.419, G: 0.697, B: 1.37}
	pheomelanin = spectrum.RGB{R: 0.187, G: 0.4, B: 1.05}
)

// hair takes its colour from the first that is given of an absorption, a reflectance and pigments.
func (e *element) hair() *bsdf.Material {
	e.markChangedLook()
	p := bsdf.Hair{
		Absorption: e.colorOrNil("sigma_a", spectrum.Unbounded),
		Eta:        e.floatTexture("eta", 1.55), Tilt: e.floatTexture("alpha", 2),
		Longitudinal: e.floatTexture("beta_m", 0.3), Azimuthal: e.floatTexture("beta_n", 0.3),
	}
	if p.Absorption == nil {
		p.Reflectance = e.colorOrNil(e.either("reflectance", "color"), spectrum.Albedo)
	}
	if p.Absorption == nil && p.Reflectance == nil {
		p.Absorption = e.melanin()
	}
	return bsdf.NewHair(p)
}

// melanin returns the absorption of the pigments, which by default make brown hair.
func (e *element) melanin() *texture.Color {
	var usual float32 = 1.3
	if e.has("pheomelanin") {
		usual = 0
	}
	absorption := func(c spectrum.RGB) *texture.Color {
		return texture.ConstantColor(e.rgbTable(spectrum.SRGB, c, spectrum.Unbounded))
	}
	brown, red := e.floatTexture("eumelanin", usual), e.floatTexture("pheomelanin", 0)
	x, uniformBrown := brown.Constant()
	y, uniformRed := red.Constant()
	if uniformBrown && uniformRed {
		return absorption(eumelanin.Scale(max(x, 0)).Add(pheomelanin.Scale(max(y, 0))))
	}
	// The sum of the two is the mean of their doubles.
	return absorption(eumelanin.Scale(2)).Scale(brown).Mix(absorption(pheomelanin.Scale(2)).Scale(red), texture.ConstantFloat(0.5))
}
