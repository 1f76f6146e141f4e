package pbrt

import (
	"fmt"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/texture"
	"github.com/metrolight/metrolight/scene/internal/scenetest"
)

// srgbHalf is what the sRGB byte 128 stands for.
const srgbHalf = 0.21586

var someWavelengths = spectrum.Sample(0.4)

// surfaceAt returns the point (x, y) of the plane z = 0, which has the same (u, v).
func surfaceAt(x, y float32) *geom.Surface {
	up := v(0, 0, 1)
	return &geom.Surface{P: v(x, y, 0), Ng: up, Ns: up, UV: geom.Vec2{X: x, Y: y}, Dpdu: v(1, 0, 0), Dpdv: v(0, 1, 0)}
}

func colorAt(c *texture.Color, x, y float32) float32 {
	return c.Eval(surfaceAt(x, y), someWavelengths, new(spectrum.Sampled)).Mean()
}

func shade(m *bsdf.Material, wo geom.Vec, u float32) *bsdf.BSDF {
	b := new(bsdf.BSDF)
	m.Shade(b, surfaceAt(0.25, 0.75), wo.Unit(), someWavelengths, bsdf.Radiance, u)
	return b
}

// diffuseAlbedo returns π f straight up.
func diffuseAlbedo(m *bsdf.Material) float32 {
	var f spectrum.Sampled
	shade(m, v(0, 0, 1), 0.5).Eval(&f, v(0, 0, 1))
	return geom.Pi * f.Mean()
}

// behaviour samples a material in several ways.
func behaviour(m *bsdf.Material) (values []float32) {
	for _, u := range []float32{0.01, 0.3, 0.6, 0.9} {
		var scatter bsdf.Scatter
		var weight spectrum.Sampled
		if shade(m, v(1, 0.5, 1), u).Sample(&scatter, &weight, u, 0.7, 0.2) {
			values = append(append(values, weight[:]...), scatter.Wi.X, scatter.Wi.Y, scatter.Wi.Z)
		}
	}
	return values
}

func alike(a, b *bsdf.Material) bool {
	x, y := behaviour(a), behaviour(b)
	for i := range min(len(x), len(y)) {
		if !near(x[i], y[i]) {
			return false
		}
	}
	return len(x) == len(y) && len(x) > 0
}

func TestMaterials(t *testing.T) {
	number := texture.ConstantFloat
	color := func(x float32) *texture.Color { return texture.ConstantColor(spectrum.Constant(x)) }
	named := func(name string) *spectrum.Table { table, _ := spectrum.Named(name); return table }
	metal := func(name string) bsdf.Metal {
		return bsdf.Metal{Eta: texture.ConstantColor(named("metal-" + name + "-eta")), K: texture.ConstantColor(named("metal-" + name + "-k"))}
	}
	alpha := func(u, v float32) bsdf.Roughness { return bsdf.Roughness{U: number(u), V: number(v)} }
	glass := spectrum.Constant(1.5)
	for text, want := range map[string]*bsdf.Material{
		`"diffuse"`:   bsdf.NewDiffuse(bsdf.Diffuse{Reflectance: color(0.5)}),
		`"conductor"`: bsdf.NewConductor(bsdf.Conductor{Metal: metal("Cu")}),
		`"conductor" "spectrum eta" "metal-Au-eta" "spectrum k" "metal-Au-k" "float roughness" .04 "float vroughness" .25`: bsdf.NewConductor(
			bsdf.Conductor{Metal: metal("Au"), Roughness: alpha(0.2, 0.5)}),
		`"dielectric" "float roughness" .1 "bool remaproughness" false`: bsdf.NewDielectric(bsdf.Dielectric{Eta: glass, Roughness: alpha(0.1, 0.1)}),
		`"dielectric" "spectrum eta" "glass-F11"`:                       bsdf.NewDielectric(bsdf.Dielectric{Eta: named("glass-F11")}),
		`"thindielectric"`: bsdf.NewThinDielectric(bsdf.ThinDielectric{Eta: glass}),
		`"diffusetransmission" "rgb reflectance" [.1 .1 .1] "float scale" 2`: bsdf.NewDiffuseTransmission(
			bsdf.DiffuseTransmission{Reflectance: color(0.2), Transmittance: color(0.5)}),
		`"coateddiffuse"`: bsdf.NewCoatedDiffuse(bsdf.CoatedDiffuse{Reflectance: color(0.5), Coat: bsdf.Coat{Eta: 1.5, Thickness: 0.01}}),
		`"coateddiffuse" "rgb albedo" [.8 .8 .8] "float g" .5 "float thickness" 1`: bsdf.NewCoatedDiffuse(
			bsdf.CoatedDiffuse{Reflectance: color(0.5), Coat: bsdf.Coat{Eta: 1.5, Thickness: 1, Albedo: color(0.8), Asymmetry: 0.5}}),
		`"coatedconductor" "float interface.eta" 1.3 "float interface.roughness" .01 "float conductor.roughness" .09 "float thickness" .1`: bsdf.NewCoatedConductor(
			bsdf.CoatedConductor{Metal: metal("Cu"), Roughness: alpha(0.3, 0.3), Coat: bsdf.Coat{Eta: 1.3, Roughness: alpha(0.1, 0.1), Thickness: 0.1}}),

		`"matte" "color Kd" [.3 .3 .3] "float sigma" 0`: bsdf.NewDiffuse(bsdf.Diffuse{Reflectance: color(0.3)}),
		`"plastic" "color Ks" [0 0 0]`:                  bsdf.NewDiffuse(bsdf.Diffuse{Reflectance: color(0.25)}),
		`"mirror"`:                                      bsdf.NewUber(bsdf.Uber{Mirror: color(0.9)}),
		`"matte" "float sigma" 20`:                      bsdf.NewUber(bsdf.Uber{Diffuse: color(0.5), Sigma: number(20)}),
		`"metal" "float roughness" 0`:                   bsdf.NewConductor(bsdf.Conductor{Metal: metal("Cu"), Roughness: alpha(0.04727, 0.04727)}),
		`"metal" "float roughness" .1`:                  bsdf.NewConductor(bsdf.Conductor{Metal: metal("Cu"), Roughness: alpha(0.4618, 0.4618)}),
		`"glass" "float index" 2 "color Kt" [.5 .5 .5]`: bsdf.NewDielectric(bsdf.Dielectric{Eta: spectrum.Constant(2), Transmission: color(0.5)}),
		`"translucent" "color transmit" [1 1 1] "color Ks" [.8 .8 .8]`: bsdf.NewUber(bsdf.Uber{
			Translucent: true, Diffuse: color(0.125), DiffuseTransmission: color(0.25), Gloss: color(0.4), Refraction: color(0.8),
			Eta: 1.5, Roughness: alpha(0.4618, 0.4618),
		}),
		`"substrate" "color Ks" [.04 .04 .04] "bool remaproughness" false`: bsdf.NewSubstrate(
			bsdf.Substrate{Diffuse: color(0.5), Specular: color(0.04), Roughness: alpha(0.1, 0.1)}),
		`"uber" "color Kr" [2 2 2] "float index" 1.4 "float uroughness" .3 "bool remaproughness" false`: bsdf.NewUber(
			bsdf.Uber{Diffuse: color(0.25), Gloss: color(0.25), Mirror: color(2), Eta: 1.4, Roughness: alpha(0.3, 0.3)}),
	} {
		if got := lastShape(t, world+"Material "+text+ball).Material; !alike(got, want) {
			t.Errorf("%s:\n got %v\nwant %v", text, behaviour(got), behaviour(want))
		}
	}
	if m := lastShape(t, world+`Material "interface"`+ball).Material; m != nil {
		t.Error("an interface has a material")
	}
}

// The values are pbrt-v3's, under a white sky and seen from straight above.
func TestV3MaterialsAreAsBrightAsInV3(t *testing.T) {
	for text, want := range map[string]scenetest.Response{
		`"substrate" "rgb Kd" [.5 .5 .5] "rgb Ks" [.04 .04 .04]`: {Reflected: grey(0.489)},
		`"plastic"`: {Reflected: grey(0.262)},
		`"uber" "rgb Kd" [0 0 0] "rgb Ks" [0 0 0] "rgb Kt" [.9 0 0] "float index" 1.0001`: {Transmitted: spectrum.RGB{R: 0.9}},
	} {
		got := scenetest.Measure(lastShape(t, worldV3+"Material "+text+ball+"WorldEnd").Material, *surfaceAt(0, 0))
		if !scenetest.Near(got.Reflected, want.Reflected, 0.003) || !scenetest.Near(got.Transmitted, want.Transmitted, 0.01) {
			t.Errorf("%s: got %+.4v, want %+v", text, got, want)
		}
	}
}

func TestV3PlasticHasItsHighlightAt50Degrees(t *testing.T) {
	var f spectrum.Sampled
	m := lastShape(t, worldV3+`Material "plastic" "rgb Kd" [0 0 0]`+ball+"WorldEnd").Material
	if shade(m, v(0.76604, 0, 0.64279), 0).Eval(&f, v(-0.76604, 0, 0.64279)); geom.Abs(f.Mean()-0.1272) > 0.0005 {
		t.Errorf("got %v, want 0.1272", f.Mean())
	}
}

func TestV3ScaleMultipliesTwoTextures(t *testing.T) {
	m := lastShape(t, worldV3+`Texture "a" "color" "bilerp" Texture "t" "color" "scale" "texture tex1" "a" "texture tex2" "a"
		Material "matte" "texture Kd" "t"`+ball+"WorldEnd").Material
	if got := diffuseAlbedo(m); !near(got, 0.75*0.75) {
		t.Errorf("got %v", got)
	}
}

// manyCoats is a scene in which every material has another roughness.
func manyCoats(material, parameter string, n int) string {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, `Material %q "float %s" %v "rgb reflectance" [.5 .2 %[3]v]`+ball+"\n", material, parameter, float32(i+1)/float32(n+1))
	}
	return world + text.String()
}

func TestInterpolatedCoatsAreANewRevision(t *testing.T) {
	for n, want := range map[int]int{3: 0, 40: 1} {
		if s, _, err := read(manyCoats("coateddiffuse", "roughness", n)); err != nil || s.Revision != want {
			t.Errorf("%d roughnesses: the revision is not %d; %v", n, want, err)
		}
	}
}

// Responses are cached, so only a first iteration is a fair measure: use -benchtime 1x.
func BenchmarkTenThousandCoats(b *testing.B) {
	for material, parameter := range map[string]string{"coateddiffuse": "roughness", "coatedconductor": "interface.roughness"} {
		text := manyCoats(material, parameter, 10_000)
		b.Run(material, func(b *testing.B) {
			for b.Loop() {
				if _, _, err := read(text); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func TestWhichMaterialAShapeGets(t *testing.T) {
	const (
		dark   = ` MakeNamedMaterial "a" "string type" "diffuse" "rgb reflectance" [.1 .1 .1] `
		light  = ` MakeNamedMaterial "a" "string type" "diffuse" "rgb reflectance" [.9 .9 .9] `
		both   = dark + `MakeNamedMaterial "b" "string type" "diffuse" "rgb reflectance" [.9 .9 .9] `
		use    = ` NamedMaterial "a"` + ball
		scoped = `TransformBegin Material "matte" "rgb Kd" [.2 .2 .2] TransformEnd` + ball
		end    = "WorldEnd"
	)
	for text, want := range map[string]float32{
		world + ball:                       0.5,
		world + use + dark:                 0.1,
		world + scoped:                     0.5,
		worldV3 + scoped + end:             0.2,
		worldV3 + dark + use + light + end: 0.1,
		worldV3 + dark + light + use + end: 0.9,
		worldV3 + dark + "AttributeBegin TransformBegin" + light + "TransformEnd AttributeEnd" + use + end:                     0.1,
		world + `Attribute "material" "rgb reflectance" [.3 .3 .3] Material "diffuse"` + ball:                                  0.3,
		world + `Material "mix" "string materials" ["a" "b"] "float amount" .8` + ball + both:                                  0.9,
		world + both + `Material "mix" "string namedmaterial1" "a" "string namedmaterial2" "b" "rgb amount" [.8 .8 .8]` + ball: 0.1,
		world + "MakeNamedMaterial \"e\u0301\" \"string type\" \"plastic\" \"rgb Ks\" [0 0 0] NamedMaterial \"é\"" + ball:      0.25,
	} {
		if got := diffuseAlbedo(lastShape(t, text).Material); !near(got, want) {
			t.Errorf("%s: got %v, want %v", text, got, want)
		}
	}
}

func TestTextures(t *testing.T) {
	const (
		image  = `"imagemap" "string filename" "textures/tall.png" `
		bottom = image + `"float vdelta" -.5 `
	)
	for text, want := range map[string]float32{ // at (0.25, 0.75), which is at (0.25, 1.75) of the texture's space
		`"checkerboard"`:                                          1,
		`"checkerboard" "float uscale" 5`:                         0,
		`"checkerboard" "integer dimension" 3`:                    0,
		`"checkerboard" "string mapping" "planar"`:                0,
		`"mix" "float amount" .3`:                                 0.3,
		`"scale" "texture scale" "half"`:                          0.5,
		`"directionmix" "vector3 dir" [0 3 4]`:                    0.2,
		`"bilerp"`:                                                0.75,
		`"bilerp" "string mapping" "planar" "vector3 v2" [1 0 0]`: 0.25,
		image:                                  1,
		bottom:                                 srgbHalf,
		bottom + `"string encoding" "linear"`:  128.0 / 255,
		bottom + `"bool gamma" false`:          128.0 / 255,
		bottom + `"string encoding" "gamma 2"`: 128.0 * 128 / 255 / 255,
		bottom + `"float scale" 2 "bool invert" true`:        1 - 2*srgbHalf,
		image + `"float vdelta" .5`:                          srgbHalf,
		image + `"float vdelta" .5 "string wrap" "clamp"`:    1,
		image + `"float vdelta" 2 "string wrap" "black"`:     0,
		image + `"float vdelta" -.2 "string filter" "point"`: 1,
	} {
		define := func(sort string) string {
			return world + `Texture "half" "float" "constant" "float value" .5 Translate 0 -1 -.5 Texture "t" "` + sort + `" ` + text + "\n"
		}
		if got := lastShape(t, define("float")+`Shape "sphere" "texture alpha" "t"`).Alpha; got == nil || !near(got.Eval(surfaceAt(0.25, 0.75)), want) {
			t.Errorf("float %s is not %v", text, want)
		}
		if got := diffuseAlbedo(lastShape(t, define("spectrum")+`Material "diffuse" "texture reflectance" "t"`+ball).Material); !near(got, want) {
			t.Errorf("spectrum %s: got %v, want %v", text, got, want)
		}
	}
}

func TestV3ScaleTextureTintsAnImage(t *testing.T) {
	got := lastShape(t, worldV3+`Texture "t" "color" "imagemap" "string filename" "textures/tall.png"
		Texture "t" "color" "scale" "color tex1" [.8 .4 .2] "texture tex2" "t" Material "matte" "texture Kd" "t"`+ball+"WorldEnd").Material
	want := lastShape(t, world+`Material "diffuse" "rgb reflectance" [.8 .4 .2]`+ball).Material
	if a, b := diffuseAlbedo(got), diffuseAlbedo(want); geom.Abs(a-b) > 0.005 {
		t.Errorf("got %v, want %v", a, b)
	}
}

func TestAlpha(t *testing.T) {
	if s := lastShape(t, world+`Shape "sphere" "float alpha" 1`); s.Alpha != nil {
		t.Error("an opaque shape has an alpha")
	}
	s := lastShape(t, world+`Material "uber" "color opacity" [.5 .5 .5] Shape "sphere" "float alpha" .5`)
	if got, _ := s.Alpha.Constant(); !near(got, 0.25) {
		t.Errorf("alpha times opacity is %v", got)
	}
}

func TestV3OpacityKeepsTheScaleOfItsImage(t *testing.T) {
	alpha := lastShape(t, worldV3+`Texture "t" "color" "imagemap" "string filename" "textures/tall.png"
		Texture "t" "color" "scale" "color tex1" [.25 .25 .25] "texture tex2" "t" Material "uber" "texture opacity" "t"`+ball+"WorldEnd").Alpha
	if got := alpha.Eval(&geom.Surface{UV: geom.Vec2{X: 0.5, Y: 0.75}}); !near(got, 0.25) {
		t.Errorf("a quarter of white is %v", got)
	}
}

func TestBumpMap(t *testing.T) {
	for _, text := range []string{`"texture displacement" "t"`, `"texture bumpmap" "t"`, `"string normalmap" "textures/tall.png"`} {
		if !lastShape(t, world+`Texture "t" "float" "fbm" Material "diffuse" `+text+ball).Material.NeedsTangents() {
			t.Errorf("%s gives no bump map", text)
		}
	}
}
