package gltf

import (
	"image/color"
	"slices"
	"sort"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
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
	translucent  = `"KHR_materials_diffuse_transmission": {"diffuseTransmissionFactor": 0.25, "diffuseTransmissionColorFactor": [1, 0.8, 0.4]}`
	thick        = `"KHR_materials_volume": {"thicknessFactor": 1, "attenuationColor": [0.1, 0.5, 0.9], "attenuationDistance": 2}`
	uncoated     = `"KHR_materials_ior": {"ior": 1}`
	dark         = nonMetal + `"baseColorFactor": [0, 0, 0, 1]`
	matte        = `"KHR_materials_specular": {"specularFactor": 0}`
)

func rough(roughness, pbr string, extensions ...string) string {
	return strings.Replace(smooth(pbr, extensions...), `"roughnessFactor": 0`, `"roughnessFactor": `+roughness, 1)
}

func transformed(transform string) string {
	return smooth(nonMetal+`"baseColorTexture": {"index": 0, "extensions": {"KHR_texture_transform": {`+transform+`}}}`, matte)
}

// Each is probed at glTF's (0.25, 0.75), in the blue of the picture.
var responses = func() map[string]scenetest.Response {
	grey := studio.Grey
	return map[string]scenetest.Response{
		smooth(grey64): {Reflected: grey(0.64), Specular: 1},
		smooth(`"metallicFactor": 0.25, `+grey64, uncoated):                                   {Reflected: grey(0.64), Specular: 0.25},
		smooth(`"metallicRoughnessTexture": {"index": 0}, `+grey64, uncoated):                 {Reflected: grey(0.64), Specular: 1},
		smooth(nonMetal+`"baseColorFactor": [0, 0, 0, 1]`, `"KHR_materials_ior": {"ior": 3}`): {Reflected: grey(0.25), Specular: 1},
		smooth(nonMetal+grey64, transmissive):                                                 {Reflected: grey(0.04), Transmitted: grey(0.96 * 0.64), Specular: 1},
		smooth(nonMetal+grey64, transmissive, thick):                                          {Reflected: grey(0.04), Transmitted: grey(0.96 * 0.8), Specular: 1},
		smooth(grey64, `"KHR_materials_pbrSpecularGlossiness": {}`):                           {Reflected: grey(1), Specular: 1},
		rough("1", nonMetal+`"baseColorFactor": [0.5, 0.5, 0.5, 1]`):                          {Reflected: grey(0.49)},
		rough("1", `"metallicFactor": 0`):                                                     {Reflected: grey(0.97)},
		rough("0.6", nonMetal+`"baseColorFactor": [0.8, 0.1, 0.1, 1]`, `"KHR_materials_ior": {"ior": 1000}`,
			`"KHR_materials_specular": {"specularColorFactor": [0.04, 0.04, 0.04]}`): {Reflected: spectrum.RGB{R: 0.8, G: 0.129, B: 0.129}},
		smooth(dark, `"KHR_materials_ior": {"ior": 0}`, `"KHR_materials_specular": {"specularColorTexture": {"index": 0}}`):                 {Reflected: spectrum.RGB{B: 1}, Specular: 1},
		smooth(dark, `"KHR_materials_specular": {"specularFactor": 0.5, "specularColorFactor": [20, 10, 40]}`):                              {Reflected: spectrum.RGB{R: 0.4, G: 0.2, B: 0.5}, Specular: 1},
		smooth(dark, matte, `"KHR_materials_clearcoat": {"clearcoatFactor": 1}`):                                                            {Reflected: grey(0.04), Specular: 1},
		smooth(dark, matte, `"KHR_materials_clearcoat": {"clearcoatFactor": 1, "clearcoatTexture": {"index": 0}}`):                          {Specular: 1},
		rough("1", dark, matte, `"KHR_materials_sheen": {"sheenColorFactor": [1, 0, 0], "sheenRoughnessFactor": 1}`):                        {Reflected: spectrum.RGB{R: 0.164}},
		smooth(grey64, `"KHR_materials_pbrSpecularGlossiness": {"specularGlossinessTexture": {"index": 0}, "diffuseFactor": [0, 0, 0, 1]}`): {Reflected: spectrum.RGB{B: 1}, Specular: 1},
		smooth(nonMetal+grey64, matte, translucent):                                                                                         {Reflected: grey(0.48), Transmitted: spectrum.RGB{R: 0.25, G: 0.2, B: 0.1}},
		smooth(grey64, translucent):                        {Reflected: grey(0.64), Specular: 1},
		smooth(nonMetal+grey64, translucent, transmissive): {Reflected: grey(0.04), Transmitted: grey(0.96 * 0.64), Specular: 1},
		rough("1", dark, matte, `"KHR_materials_diffuse_transmission": {"diffuseTransmissionFactor": 0.5,
			"diffuseTransmissionTexture": {"index": 0}, "diffuseTransmissionColorTexture": {"index": 0}}`): {Transmitted: spectrum.RGB{B: 0.5}},
		transformed(``):                      {Reflected: spectrum.RGB{B: 1}},
		transformed(`"offset": [0, 0.5]`):    {Reflected: spectrum.RGB{R: 1}},
		transformed(`"scale": [3, 3]`):       {Reflected: spectrum.RGB{G: 1}},
		transformed(`"rotation": 1.5707963`): {Reflected: grey(1)},
	}
}()

func TestMaterials(t *testing.T) {
	for material, want := range responses {
		t.Run(material, func(t *testing.T) {
			scenetest.CheckResponse(t, shapeOf(t, material).Material, scenetest.Flat(0.25, 0.25), want)
		})
	}
}

func TestTextureCoordinatesAreTurnedUpright(t *testing.T) {
	if got := shapeOf(t, transformed("")).Mesh.UVs; !slices.Equal(got, []geom.Vec2{{}, {X: 1}, {X: 1, Y: 1}, {Y: 1}}) {
		t.Errorf("got %v", got)
	}
}

func TestTwoSetsOfTextureCoordinates(t *testing.T) {
	material := smooth(nonMetal+`"baseColorTexture": {"index": 0, "texCoord": 0}`, matte) + `, "normalTexture": {"index": 0, "texCoord": 1, "scale": 0}`
	shape := mustRead(t, strings.NewReplacer(`"TEXCOORD_0": 1`, `"TEXCOORD_0": 1, "TEXCOORD_1": 3`,
		`"SCALAR"}`, `"SCALAR"}, {"bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC2", "byteOffset": 4}`,
	).Replace(withMaterial(material))).Shapes[0]
	// The normal map's set comes first, since it gives the tangents.
	if m := shape.Mesh; m.UVs[2] != (geom.Vec2{X: 1, Y: 1}) || m.UVs[1] != (geom.Vec2{Y: 1}) || m.SecondUVs[1] != (geom.Vec2{X: 1}) {
		t.Errorf("got %v and %v", m.UVs, m.SecondUVs)
	}
	s := scenetest.Flat(0.25, 0.25)
	s.SecondUV = geom.Vec2{X: 0.25, Y: 0.75}
	scenetest.CheckResponse(t, shape.Material, s, scenetest.Response{Reflected: spectrum.RGB{R: 1}})
}

// coloured returns the square with a material, and with the bytes of its texture coordinates for colours.
func coloured(material string) string {
	return strings.NewReplacer(`"TEXCOORD_0": 1`, `"COLOR_0": 3`, `"SCALAR"}`,
		`"SCALAR"}, {"bufferView": 0, "byteOffset": 12, "componentType": 5121, "normalized": true, "count": 4, "type": "VEC4"}`,
	).Replace(withMaterial(material))
}

func TestVertexColoursMultiplyTheBaseColourAndAlpha(t *testing.T) {
	shape := mustRead(t, coloured(smooth(nonMetal+`"baseColorFactor": [0.5, 1, 1, 0.5]`, matte)+`, "alphaMode": "BLEND"`)).Shapes[0]
	if got := shape.Mesh.Colors; !slices.Equal(got, []geom.RGBA{{0, 0, 1, 1}, {1, 1, 1, 1}, {1, 1, 0, 0}, {}}) {
		t.Errorf("the colours are %v", got)
	}
	s := scenetest.Flat(0, 0)
	s.Color = geom.RGBA{0.8, 0.6, 0.2, 0.5}
	scenetest.CheckResponse(t, shape.Material, s, scenetest.Response{Reflected: spectrum.RGB{R: 0.4, G: 0.6, B: 0.2}})
	if got := shape.Alpha.Eval(&s); got != 0.25 {
		t.Errorf("alpha is %v", got)
	}
}

func TestUnlitShowsItsColourAndReflectsNothing(t *testing.T) {
	shape := shapeOf(t, smooth(grey64, `"KHR_materials_unlit": {}`))
	if e := shape.Emission; !shape.Material.IsBlack() || e.TwoSided || geom.Abs(e.Scale*e.Radiance.MeanLuminance()-0.64) > 1e-3 {
		t.Errorf("got %+v", e)
	}
}

func TestAnisotropyStretchesHighlightsAlongItsDirection(t *testing.T) {
	for properties, along := range map[string]geom.Vec{
		`"anisotropyRotation": 0`: {X: 1}, `"anisotropyRotation": 0.7854`: {X: 1, Y: 1},
		`"anisotropyRotation": 1.5708, "anisotropyTexture": {"index": 0}`: {X: 1, Y: -1}, // blue stands for (−1, −1)
	} {
		var b bsdf.BSDF
		s := scenetest.Flat(0.25, 0.25)
		m := shapeOf(t, rough("0.3", grey64, `"KHR_materials_anisotropy": {"anisotropyStrength": 0.8, `+properties+"}")).Material
		m.Shade(&b, &s, s.Ng, spectrum.Sample(0.5), bsdf.Radiance, 0)
		wide, _ := b.Eval(new(spectrum.Sampled), s.Ng.Add(along.Unit()).Unit())
		narrow, _ := b.Eval(new(spectrum.Sampled), s.Ng.Add(s.Ng.Cross(along).Unit()).Unit())
		if !(wide > 100*narrow) {
			t.Errorf("%s: the density is %v along %v, and %v across", properties, wide, along, narrow)
		}
	}
}

func TestDispersionHasItsAbbeNumber(t *testing.T) {
	m := shapeOf(t, smooth(nonMetal+grey64, transmissive, thick, `"KHR_materials_dispersion": {"dispersion": 0.5}`)).Material
	nanometres, _ := spectrum.Piecewise([]float32{300, 900}, []float32{300, 900})
	index := func(nm float32) float32 {
		const steps = 1 << 16
		u := sort.Search(steps, func(u int) bool { return nanometres.Hero(spectrum.Sample(float32(u)/steps)) >= nm })
		var b bsdf.BSDF
		var out bsdf.Scatter
		s := scenetest.Flat(0, 0)
		m.Shade(&b, &s, s.Ng, spectrum.Sample(float32(u)/steps), bsdf.Radiance, 0)
		b.Sample(&out, new(spectrum.Sampled), 0.9, 0, 0)
		return out.Eta
	}
	if d, abbe := index(587.56), 0.5/(index(486.13)-index(656.27)); !(geom.Abs(d-1.5) < 1e-4 && geom.Abs(abbe-40) < 0.2) {
		t.Errorf("the index is %v, and the Abbe number %v", d, abbe)
	}
}

func TestTexturesThatCannotBeHadAreLeftOut(t *testing.T) {
	material := withMaterial(rough("1", `"baseColorFactor": [0.5, 0.5, 0.5, 1], "baseColorTexture": {"index": 0}, "metallicRoughnessTexture": {"index": 1}`) +
		`, "emissiveFactor": [1, 1, 1], "emissiveTexture": {"index": 2}`)
	scene, warnings, err := read(strings.NewReplacer(
		`[{"source": 0}]`, `[{"source": 0}, {"source": 1}, {}], "extensionsRequired": ["KHR_texture_basisu", "KHR_materials_subsurface"]`,
		`"a%20b.png"}`, `"one.png"}, {"uri": "two.png"}`).Replace(material))
	if err != nil {
		t.Fatal(err)
	}
	scenetest.CheckWarnings(t, warnings, "one.png: file does not exist", "two.png", "no PNG", "KHR_texture_basisu", "KHR_materials_subsurface")
	scenetest.CheckResponse(t, scene.Shapes[0].Material, scenetest.Flat(0, 0), scenetest.Response{Reflected: studio.Grey(0.49)})
	if scene.Shapes[0].Emission != nil {
		t.Error("the whole surface glows")
	}
}

func TestDamagedImages(t *testing.T) {
	for uri, want := range map[string]struct {
		warning string
		colour  spectrum.RGB
	}{
		dataURI(picture[:len(picture)-12]): {"image 0: malformed PNG: at byte", spectrum.RGB{B: 1}},
		dataURI(picture[:30]):              {"so the texture is left out", studio.Grey(1)},
		"s.bin":                            {"s.bin: unsupported image", studio.Grey(1)},
	} {
		scene, warnings, err := read(strings.Replace(withMaterial(transformed("")), "a%20b.png", uri, 1))
		if err != nil {
			t.Fatal(err)
		}
		scenetest.CheckWarnings(t, warnings, want.warning)
		scenetest.CheckResponse(t, scene.Shapes[0].Material, scenetest.Flat(0.25, 0.25), scenetest.Response{Reflected: want.colour})
	}
}

func TestWebPSourceIsPreferredIfItCanBeRead(t *testing.T) {
	for uri, want := range map[string]spectrum.RGB{dataURI(scenetest.PNG(1, color.NRGBA{G: 255, A: 255})): {G: 1}, "gone.webp": {B: 1}} {
		scene := mustRead(t, strings.NewReplacer(`{"source": 0}`, `{"source": 0, "extensions": {"EXT_texture_webp": {"source": 1}}}`,
			`b.png"}`, `b.png"}, {"uri": "`+uri+`"}`).Replace(withMaterial(transformed(""))))
		scenetest.CheckResponse(t, scene.Shapes[0].Material, scenetest.Flat(0.25, 0.25), scenetest.Response{Reflected: want})
	}
}

func TestSidesAndVolumes(t *testing.T) {
	type traits struct{ culled, solid, filled bool }
	for material, want := range map[string]traits{
		smooth(grey64): {culled: true}, `"doubleSided": true`: {}, smooth(grey64, transmissive): {culled: true}, smooth(grey64, thick): {culled: true},
		smooth(grey64, transmissive, thick): {solid: true, filled: true}, smooth(grey64, translucent, thick): {filled: true},
		smooth(grey64, transmissive, strings.Replace(thick, ": 2", ": 1.7976931348623157e308", 1)): {solid: true},
	} {
		if s := shapeOf(t, material); (traits{s.CullBackFaces, s.Solid, s.Inside != nil}) != want {
			t.Errorf("%s: got %+v", material, s)
		}
	}
}

// A film of index √1.5 and a quarter of green's wavelength leaves glass almost no reflection.
func TestIridescenceTakesItsThicknessFromItsTexture(t *testing.T) {
	const film = `"KHR_materials_iridescence": {"iridescenceFactor": 1, "iridescenceIor": 1.2247, "iridescenceThicknessMinimum": 0, "iridescenceThicknessMaximum": 112`
	for more, want := range map[string]float32{"}": 0, `, "iridescenceThicknessTexture": {"index": 0}}`: 0.04} { // which has no green there
		got := scenetest.Measure(shapeOf(t, smooth(dark, film+more)).Material, scenetest.Flat(0.25, 0.25)).Reflected.G
		if geom.Abs(got-want) > 0.002 {
			t.Errorf("%s: it reflects %v of the green, want %v", more, got, want)
		}
	}
}

func TestClearcoatDimsEmission(t *testing.T) {
	if got := shapeOf(t, `"emissiveFactor": [1, 1, 1], `+smooth(dark, `"KHR_materials_clearcoat": {"clearcoatFactor": 0.5}`)).Emission.Scale; geom.Abs(got-0.98) > 1e-6 {
		t.Errorf("got %v", got)
	}
}

func TestSamplers(t *testing.T) {
	content := strings.Replace(withMaterial(transformed("")), `{"source": 0}]`,
		`{"source": 0, "sampler": 0}], "samplers": [{"magFilter": 9728, "wrapS": 33071, "wrapT": 33648}]`, 1)
	scenetest.CheckResponse(t, mustRead(t, content).Shapes[0].Material, scenetest.Flat(-0.3, 1.45), scenetest.Response{Reflected: spectrum.RGB{R: 1}})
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
