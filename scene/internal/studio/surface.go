package studio

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// maxIOR is well above the index of any clear substance.
const maxIOR = 10

// Surface is a material in the manner of Burley (2012): partly metal, and for
// the rest partly glass and partly a diffuse base under a clear coat.
type Surface struct {
	Base, Metal, Glass ColorInput

	Metallic     *texture.Float // the share of metal; nil for none
	Transmission *texture.Float // the share of glass in the rest; nil for none
	Roughness    *texture.Float // √α of the coat, the metal and the glass

	IOR   float32 // of the coat and the glass; limited to [1, 10]
	Matt  bool    // the base has no coat
	Solid bool    // the glass refracts, and is not a thin sheet
	Bump  bsdf.BumpMap
}

// Material returns the surface as a mix of as few materials as it needs.
func (s Surface) Material() *bsdf.Material {
	s.IOR, s.Bump.FollowsV = geom.Clamp(s.IOR, 1, maxIOR), true
	return mix(func() *bsdf.Material { return mix(s.base, s.glass, s.Transmission) }, s.metal, s.Metallic)
}

// mix builds only the parts that have a share.
func mix(first, second func() *bsdf.Material, amount *texture.Float) *bsdf.Material {
	if amount == nil {
		return first()
	}
	switch x, fixed := amount.Constant(); {
	case fixed && x <= 0:
		return first()
	case fixed && x >= 1:
		return second()
	}
	return bsdf.NewMix(bsdf.Mix{First: first(), Second: second(), Amount: amount})
}

func (s *Surface) microfacets() bsdf.Roughness {
	alpha := s.Roughness.Squared()
	return bsdf.Roughness{U: alpha, V: alpha}
}

func (s *Surface) base() *bsdf.Material {
	colour := s.Base.texture(spectrum.Albedo)
	if s.Matt || s.IOR == 1 {
		return bsdf.NewDiffuse(bsdf.Diffuse{Reflectance: colour, Bump: s.Bump})
	}
	coat := bsdf.Coat{Eta: s.IOR, Roughness: s.microfacets()}
	return bsdf.NewCoatedDiffuse(bsdf.CoatedDiffuse{Reflectance: colour, Coat: coat, Bump: s.Bump})
}

func (s *Surface) metal() *bsdf.Material {
	metal := bsdf.Metal{Reflectance: s.Metal.texture(spectrum.Albedo)}
	return bsdf.NewConductor(bsdf.Conductor{Metal: metal, Roughness: s.microfacets(), Bump: s.Bump})
}

func (s *Surface) glass() *bsdf.Material {
	eta := spectrum.Constant(s.IOR)
	if s.Solid {
		// Light is tinted both on its way in and on its way out.
		tint := s.Glass.squareRoot().texture(spectrum.Albedo)
		return bsdf.NewDielectric(bsdf.Dielectric{Eta: eta, Transmission: tint, Roughness: s.microfacets(), Bump: s.Bump})
	}
	// A thin sheet has no microfacets, so haze stands in for them.
	tint := s.Glass.texture(spectrum.Albedo)
	return bsdf.NewMix(bsdf.Mix{
		First: bsdf.NewThinDielectric(bsdf.ThinDielectric{Eta: eta, Transmission: tint, Bump: s.Bump}),
		Second: bsdf.NewDiffuseTransmission(bsdf.DiffuseTransmission{
			Reflectance: texture.ConstantColor(spectrum.Constant(0)), Transmittance: tint, Bump: s.Bump,
		}),
		Amount: s.Roughness.Squared(),
	})
}
