package pbrt

import (
	"testing"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/texture"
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
		`"coatedconductor" "float interface.eta" 1.3 "float interface.roughness" .01 "float conductor.roughness" .09 "float thickness" .1`: bsdf.NewCoatedConductor(
			bsdf.CoatedConductor{Metal: metal("Cu"), Roughness: alpha(0.3, 0.3), Coat: bsdf.Coat{Eta: 1.3, Roughness: alpha(0.1, 0.1), Thickness: 0.1}}),

		`"matte" "color Kd" [.3 .3 .3] "float sigma" 0`: bsdf.NewDiffuse(bsdf.Diffuse{Reflectance: color(0.3)}),
		`"plastic" "color Ks" [0 0 0]`:                  bsdf.NewDiffuse(bsdf.Diffuse{Reflectance: color(0.25)}),
		`"mirror"`:                                      bsdf.NewConductor(bsdf.Conductor{Metal: bsdf.Metal{Reflectance: color(0.9)}}),
		`"metal" "float roughness" .1`:                  bsdf.NewConductor(bsdf.Conductor{Metal: metal("Cu"), Roughness: alpha(0.4618, 0.4618)}),
		`"glass" "float index" 2 "color Kt" [.5 .5 .5]`: bsdf.NewDielectric(bsdf.Dielectric{Eta: spectrum.Constant(2), Transmission: color(0.5)}),
		`"translucent" "color transmit" [1 1 1]`:        bsdf.NewDiffuseTransmission(bsdf.DiffuseTransmission{Reflectance: color(0.125), Transmittance: color(0.25)}),
		`"substrate" "color Ks" [.04 .04 .04] "bool remaproughness" false`: bsdf.NewCoatedDiffuse(
			bsdf.CoatedDiffuse{Reflectance: color(0.5), Coat: bsdf.Coat{Eta: 1.5, Roughness: alpha(0.1, 0.1)}}),
		`"uber" "color Ks" [0 0 0] "color Kr" [1 1 1] "float index" 1.4`: bsdf.NewCoatedDiffuse(
			bsdf.CoatedDiffuse{Reflectance: color(0.25), Coat: bsdf.Coat{Eta: 1.4}}),
	} {
		if got := lastShape(t, world+"Material "+text+ball).Material; !alike(got, want) {
			t.Errorf("%s:\n got %v\nwant %v", text, behaviour(got), behaviour(want))
		}
	}
	if m := lastShape(t, world+`Material "interface"`+ball).Material; m != nil {
		t.Error("an interface has a material")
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
