package gltf

import (
	"slices"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/scenetest"
	"github.com/metrolight/metrolight/scene/internal/studio"
)

func withMaterial(properties string) string { return edit(`[{}]`, "[{"+properties+"}]") }

func shapeOf(t *testing.T, properties string) model.Shape {
	t.Helper()
	return mustRead(t, withMaterial(properties)).Shapes[0]
}

// smooth returns a material without roughness.
func smooth(pbr string, extensions ...string) string {
	return `"pbrMetallicRoughness": {"roughnessFactor": 0, ` + pbr + `}, "extensions": {` + strings.Join(extensions, ", ") + "}"
}

const (
	grey64       = `"baseColorFactor": [0.64, 0.64, 0.64, 1]`
	nonMetal     = `"metallicFactor": 0, `
	transmissive = `"KHR_materials_transmission": {"transmissionFactor": 1}`
	thick        = `"KHR_materials_volume": {"thicknessFactor": 1, "attenuationColor": [0.1, 0.5, 0.9], "attenuationDistance": 2}`
	uncoated     = `"KHR_materials_ior": {"ior": 1}`
)

func transformed(transform string) string {
	return smooth(nonMetal+`"baseColorTexture": {"index": 0, "extensions": {"KHR_texture_transform": {`+transform+`}}}`, uncoated)
}

// Each is probed at glTF's (0.25, 0.75), in the blue of the picture.
var responses = func() map[string]scenetest.Response {
	grey := studio.Grey
	return map[string]scenetest.Response{
		smooth(grey64): {Reflected: grey(0.64), Specular: 1},
		smooth(`"metallicFactor": 0.25, `+grey64, uncoated):                                   {Reflected: grey(0.64), Specular: 0.25},
		smooth(`"metallicRoughnessTexture": {"index": 0}, `+grey64, uncoated):                 {Reflected: grey(0.64), Specular: 1},
		smooth(nonMetal+`"baseColorFactor": [0, 0, 0, 1]`, `"KHR_materials_ior": {"ior": 3}`): {Reflected: grey(0.25), Specular: 1},
		smooth(nonMetal+grey64, transmissive):                                                 {Reflected: grey(0.077), Transmitted: grey(0.923 * 0.64), Specular: 1},
		smooth(nonMetal+grey64, transmissive, thick):                                          {Reflected: grey(0.04), Transmitted: grey(0.96 * 0.8), Specular: 1},
		smooth(grey64, `"KHR_materials_pbrSpecularGlossiness": {}`):                           {Reflected: grey(1), Specular: 1},
		transformed(``):                      {Reflected: spectrum.RGB{B: 1}},
		transformed(`"offset": [0, 0.5]`):    {Reflected: spectrum.RGB{R: 1}},
		transformed(`"scale": [3, 3]`):       {Reflected: spectrum.RGB{G: 1}},
		transformed(`"rotation": 1.5707963`): {Reflected: grey(1)},
	}
}()

func TestMaterials(t *testing.T) {
	for material, want := range responses {
		t.Run(material, func(t *testing.T) { scenetest.CheckResponse(t, shapeOf(t, material).Material, 0.25, 0.25, want) })
	}
}

func TestTextureCoordinatesAreTurnedUpright(t *testing.T) {
	if got := shapeOf(t, transformed("")).Mesh.UVs; !slices.Equal(got, []geom.Vec2{{}, {X: 1}, {X: 1, Y: 1}, {Y: 1}}) {
		t.Errorf("got %v", got)
	}
}

func TestSamplers(t *testing.T) {
	content := strings.Replace(withMaterial(transformed("")), `{"source": 0}]`,
		`{"source": 0, "sampler": 0}], "samplers": [{"magFilter": 9728, "wrapS": 33071, "wrapT": 33648}]`, 1)
	scenetest.CheckResponse(t, mustRead(t, content).Shapes[0].Material, -0.3, 1.45, scenetest.Response{Reflected: spectrum.RGB{R: 1}})
}

func TestAlphaModes(t *testing.T) {
	for mode, want := range map[string][2]float32{
		`"OPAQUE"`: {1, 1}, `"BLEND"`: {0.5, 0.2}, `"MASK"`: {1, 0}, `"MASK", "alphaCutoff": 0.1`: {1, 1}, `"MASK", "alphaCutoff": 0.6`: {0, 0},
	} {
		alpha := shapeOf(t, smooth(`"baseColorFactor": [1, 1, 1, 0.5], "baseColorTexture": {"index": 0}`)+`, "alphaMode": `+mode).Alpha
		for i, u := range []float32{0.25, 0.75} {
			got := float32(1)
			if alpha != nil {
				got = alpha.Eval(&geom.Surface{UV: geom.Vec2{X: u, Y: 0.25}})
			}
			if geom.Abs(got-want[i]) > 1e-3 {
				t.Errorf("%s at u = %v: got %v, want %v", mode, u, got, want[i])
			}
		}
	}
}

func TestVolumeLeavesItsColourAtItsDistance(t *testing.T) {
	medium := shapeOf(t, smooth(grey64, transmissive, thick)).Inside
	const steps = 64
	daylight := spectrum.SRGB.Table(studio.Grey(1), spectrum.Illuminant)
	var left spectrum.RGB
	for i := range steps {
		w := spectrum.Sample((float32(i) + 0.5) / (steps * spectrum.Lanes))
		light := *daylight.At(w)
		for lane, sigma := range medium.SigmaA.At(w) {
			light[lane] *= geom.Exp(-2*sigma) / steps
		}
		left = left.Add(w.RGB(&light))
	}
	if !scenetest.Near(left, spectrum.RGB{R: 0.1, G: 0.5, B: 0.9}, 0.04) || medium.SigmaS.Max() != 0 {
		t.Errorf("%v of the light is left", left)
	}
}

func TestEmissiveStrength(t *testing.T) {
	e := shapeOf(t, `"emissiveFactor": [0.5, 0.5, 0.5], "doubleSided": true, "extensions": {"KHR_materials_emissive_strength": {"emissiveStrength": 8}}`).Emission
	if got := e.Scale * e.Radiance.MeanLuminance(); geom.Abs(got-4) > 1e-2 || !e.TwoSided {
		t.Errorf("the luminance is %v, of %+v", got, e)
	}
}
