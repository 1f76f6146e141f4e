package pbrt

import (
	"strings"
	"testing"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

const twoMattes = `MakeNamedMaterial "a" "string type" "diffuse" "rgb reflectance" [0.25 0.25 0.25]
MakeNamedMaterial "b" "string type" "diffuse" "rgb reflectance" [0.5 0.5 0.5] `

func TestOurOwnMaterials(t *testing.T) {
	number := texture.ConstantFloat
	shadeOf := func(x float32) *texture.Color { return texture.ConstantColor(spectrum.Constant(x)) }
	a, b := bsdf.NewDiffuse(bsdf.Diffuse{Reflectance: shadeOf(0.25)}), bsdf.NewDiffuse(bsdf.Diffuse{Reflectance: shadeOf(0.5)})
	for text, want := range map[string]*bsdf.Material{
		`"principled"`: bsdf.NewPrincipled(bsdf.Principled{BaseColor: shadeOf(0.8), Roughness: number(0.5), F0: shadeOf(0.04)}),
		`"principled" "float transmission" 0.5 "float eta" 2 "float roughness" 0.2 "float clearcoat" 1 "float diffusetransmission" 0.5`: bsdf.NewPrincipled(bsdf.Principled{
			BaseColor: shadeOf(0.8), Roughness: number(0.2), F0: shadeOf(1.0 / 9), Transmission: number(0.5), Eta: spectrum.Constant(2),
			Clearcoat: bsdf.Clearcoat{Weight: number(1)}, DiffuseTransmission: number(0.5),
		}),
		`"principled" "float transmission" 1 "bool thin" true`: bsdf.NewPrincipled(bsdf.Principled{
			BaseColor: shadeOf(0.8), Roughness: number(0.5), F0: shadeOf(0.04), Transmission: number(1),
		}),
		`"blender" "float coat" 1 "float metallic" 0.5 "float sheen" 1`: bsdf.NewBlender(bsdf.Blender{
			BaseColor: shadeOf(0.8), Roughness: number(0.5), Metallic: number(0.5),
			Coat: number(1), CoatRoughness: number(0.03), Sheen: number(1), SheenRoughness: number(0.5),
		}),
		`"blender" "string node" "glass" "float eta" 1.2 "bool multiscatter" false`: bsdf.NewBlender(bsdf.Blender{
			Node: bsdf.GlassNode, BaseColor: shadeOf(0.8), Roughness: number(0.5), Eta: number(1.2), SingleScattering: true,
		}),
		`"sum" "string materials" ["a" "b"]`:                           bsdf.NewSum(a, b),
		`"viewmix" "string materials" ["a" "b"] "float amounts" [0 1]`: bsdf.NewViewMix(a, b, bsdf.ViewCurve{0, 1}),
	} {
		if got := lastShape(t, "WorldBegin "+twoMattes+"Material "+text+ball).Material; !alike(got, want) {
			t.Errorf("%s is another material", text)
		}
	}
}

func TestOurOwnImageParameters(t *testing.T) {
	const tall = `WorldBegin Texture "t" "float" "imagemap" "string filename" "textures/tall.png" "string filter" "point" `
	for text, want := range map[string]float32{
		`"float uvtransform" [0 0 0  1 0 0]`:                            srgbHalf, // t is u, which is a quarter
		`"float uvtransform" [0 0 0  1 0 0] "string encoding" "raw"`:    128.0 / 255,
		`"float vdelta" 1 "string wrap" "mirror"`:                       srgbHalf,
		`"float vdelta" 0.5 "string channel" "alpha" "float scale" 0.5`: 0.5,
	} {
		if got := lastShape(t, tall+text+ball+`"texture alpha" "t"`).Alpha.Eval(surfaceAt(0.25, 0.75)); !near(got, want) {
			t.Errorf("%s gives %v, want %v", text, got, want)
		}
	}
}

func TestMistakesInOurOwnMaterials(t *testing.T) {
	for text, want := range map[string]string{
		`Material "viewmix" "string materials" ["a" "b"] "float amounts" [1]`:          "needs from 2 to 257 values, not 1",
		`Material "sum" "string materials" ["a" "c"]`:                                  `material "c" is not defined`,
		`Material "principled" "float anisotropyx" 1`:                                  "together",
		`Texture "t" "spectrum" "constant" Material "blender" "texture normalmap" "t"`: `needs an "imagemap" texture`,
	} {
		if _, _, err := read("WorldBegin " + twoMattes + text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\n got %v\nwant %s", text, err, want)
		}
	}
}
