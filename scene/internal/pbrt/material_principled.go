package pbrt

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// principled reads the metallic-roughness material of glTF, with its extensions.
func (e *element) principled() *bsdf.Material {
	colour := func(name string) *texture.Color { return e.colorOrNil(name, spectrum.Albedo) }
	eta := e.eta("eta")
	p := bsdf.Principled{
		BaseColor: e.albedo("basecolor", 0.8), Metallic: e.floatOrNil("metallic"), Roughness: e.floatTexture("roughness", 0.5),
		Anisotropy: bsdf.Anisotropy{
			Strength: e.floatOrNil("anisotropy"), X: e.floatOrNil("anisotropyx"), Y: e.floatOrNil("anisotropyy"),
			Rotation: geom.Radians(e.float("anisotropyrotation", 0, anyNumber)),
		},
		F0:       e.colorTexture("specularcolor", spectrum.Unbounded, 1).Scale(texture.ConstantFloat(bsdf.NormalReflectance(eta.Mean()))),
		Specular: e.floatOrNil("specular"),

		Transmission: e.floatOrNil("transmission"), Transmittance: colour("transmittance"),
		DiffuseTransmission: e.floatOrNil("diffusetransmission"), DiffuseTransmittance: colour("diffusetransmittance"),

		Sheen: bsdf.Sheen{Color: colour("sheencolor"), Roughness: e.floatOrNil("sheenroughness")},
		Clearcoat: bsdf.Clearcoat{
			Weight: e.floatOrNil("clearcoat"), Roughness: e.floatOrNil("clearcoatroughness"), Bump: e.normalMap("clearcoat"),
		},
		Bump: e.bumpMap(),
	}
	if (p.Anisotropy.X == nil) != (p.Anisotropy.Y == nil) {
		e.fail(e.pos, `a principled material takes "anisotropyx" and "anisotropyy" together`)
	}
	if thickness := e.floatOrNil("filmthickness"); thickness != nil {
		p.Iridescence = bsdf.Iridescence{Weight: e.floatTexture("film", 1), Thickness: thickness, Eta: e.float("filmeta", 1.3, limits{1, 100, "from 1 to 100"})}
	}
	if !e.boolean("thin", false) {
		p.Eta = eta
	}
	return bsdf.NewPrincipled(p)
}
