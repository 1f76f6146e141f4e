package bsdf

import (
	"math"
	"math/cmplx"
	"testing"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

func TestDielectricFresnel(t *testing.T) {
	for name, c := range map[string]struct{ cos, eta, want float32 }{
		"normal":           {1, 1.5, 0.04},
		"normal, inside":   {1, 1 / 1.5, 0.04},
		"Brewster's angle": {1 / geom.Sqrt(3.25), 1.5, 25.0 / 338},
		"grazing":          {0, 1.5, 1},
		"total reflection": {0.74, 1 / 1.5, 1},
		"matched":          {1e-5, 1, 0},
	} {
		if got := fresnelDielectric(c.cos, c.eta); !near(got, c.want, 1e-5) {
			t.Errorf("%s: %v, want %v", name, got, c.want)
		}
	}
}

func TestConductorFresnelMatchesComplexAmplitudes(t *testing.T) {
	index := complexIndex{
		eta: spectrum.Sampled{0.14, 1.66, 1, 1.5, 0.67, 3, 1, 0.05},
		k:   spectrum.Sampled{3.98, 9.22, 0.1, 0, 0, 3, 200, 0.3},
	}
	for _, cos := range []float32{1, 0.9, 0.5, 0.1, 1e-3} {
		var got spectrum.Sampled
		index.fresnel(&got, cos, 2)
		for lane := range got {
			n, c := complex(float64(index.eta[lane]), float64(index.k[lane])), complex(float64(cos), 0)
			root := cmplx.Sqrt(n*n - 1 + c*c)
			s, p := cmplx.Abs((c-root)/(c+root)), cmplx.Abs((n*n*c-root)/(n*n*c+root))
			if want := float32(s*s + p*p); !near(got[lane], want, 1e-4) {
				t.Errorf("index %v at cos %v: %v, want %v", n, cos, got[lane], want)
			}
		}
	}
}

func TestAlbedoAtNormalIncidence(t *testing.T) {
	for name, c := range map[string]struct {
		*Material
		want float32
	}{
		"metal by reflectance":  {NewConductor(Conductor{Metal: Metal{Reflectance: grey(0.3)}}), 0.3},
		"metal by a texture":    {NewConductor(Conductor{Metal: Metal{Eta: grey(2), K: texture.Grey(ramp(0, 10))}}), 10.0 / 18},
		"diffuse above one":     {NewDiffuse(Diffuse{Reflectance: grey(3)}), 1},
		"diffuse below zero":    {NewDiffuse(Diffuse{Reflectance: texture.Grey(ramp(-1, 0))}), 0},
		"glass that only shows": {NewDielectric(Dielectric{Eta: spectrum.Constant(3), Reflection: grey(0.5), Transmission: grey(0)}), 0.125},
		"pane that only shows":  {NewThinDielectric(ThinDielectric{Eta: spectrum.Constant(3), Transmission: grey(0)}), 0.4},
		// Under the coat the metal has the index 3, and reflects a quarter.
		"coated metal": {NewCoatedConductor(CoatedConductor{Metal: Metal{Eta: grey(4.5), K: grey(0)}, Coat: Coat{Eta: 1.5}}), 0.04 + 0.96*0.96*0.25/0.99},
	} {
		if got := albedoOf(c.Material, up)[0]; !near(got, c.want, 0.005) {
			t.Errorf("%s: %v, want %v", name, got, c.want)
		}
	}
}

func TestRefraction(t *testing.T) {
	for _, c := range []struct {
		name string
		*Material
		sinO, sign     float32
		sinI, radiance float32
	}{
		{"in", glass(1.5, Roughness{}), 0.6, 1, 0.4, 1 / 2.25},
		{"out", glass(1.5, Roughness{}), 0.4, -1, 0.6, 2.25},
		{"matched and rough", glass(1, rough(0.5)), 0.6, 1, 0.6, 1},
		{"beyond the data", glass(0, Roughness{}), 0.6, 1, 0.6, 1},
	} {
		var e event
		wo, want := geom.V(c.sinO, 0, c.sign*geom.Sqrt(1-c.sinO*c.sinO)), geom.V(-c.sinI, 0, -c.sign*geom.Sqrt(1-c.sinI*c.sinI))
		shade(c.Material, &flat, wo, Radiance).Sample(&e.Scatter, &e.weight, 0.9, 0.2, 0.3)
		if !e.Specular || e.Wi.Sub(want).Len() > 1e-6 || !near(e.weight[0], c.radiance, 1e-6) || !near(e.Eta, c.sinO/c.sinI, 1e-6) {
			t.Errorf("%s: %+v", c.name, e)
		}
	}
}

func TestBlueIsBentMoreThanRed(t *testing.T) {
	m := NewDielectric(Dielectric{Eta: named("glass-F11")})
	var blue, red BSDF
	m.Shade(&blue, &flat, up, spectrum.Sample(0.1), Radiance, 0)
	m.Shade(&red, &flat, up, spectrum.Sample(0.9), Radiance, 0)
	if blue.eta < red.eta+0.01 {
		t.Errorf("indices %v and %v", blue.eta, red.eta)
	}
}

func TestRoughness(t *testing.T) {
	for name, c := range map[string]struct {
		Roughness
		want ggx
	}{
		"absent":         {Roughness{}, ggx{}},
		"nearly smooth":  {rough(0.00099), ggx{}},
		"barely rough":   {rough(0.001), ggx{0.001, 0.001}},
		"smooth one way": {brushed(0, 0.2), ggx{1e-4, 0.2}},
		"remapped":       {Roughness{U: number(0.25), V: number(0.0625), Remap: true}, ggx{0.5, 0.25}},
		"negative":       {Roughness{U: number(-1), V: number(-1), Remap: true}, ggx{}},
		"textured":       {Roughness{U: ramp(0, 1), V: number(0.1)}, ggx{0.3, 0.1}},
	} {
		r := newRoughness(c.Roughness)
		if got := r.eval(&flat); got != c.want {
			t.Errorf("%s: %v, want %v", name, got, c.want)
		}
	}
}

func TestAnisotropyFollowsTheTangent(t *testing.T) {
	s := flat
	s.Dpdu, s.Dpdv = geom.V(0, 5, 0), geom.V(-5, 0, 0)
	b := shade(NewConductor(Conductor{Metal: gold(), Roughness: brushed(0.4, 0.05)}), &s, up, Radiance)
	var f spectrum.Sampled
	along, _ := b.Eval(&f, geom.V(0, 0.6, 0.8))
	across, _ := b.Eval(&f, geom.V(0.6, 0, 0.8))
	if along < 100*across {
		t.Errorf("density %v along the rough direction and %v across it", along, across)
	}
}

func TestBumpMap(t *testing.T) {
	normals := texture.NewImage(&imageio.Image{Width: 1, Height: 1, Channels: 3, Floats: []float32{0.5, 0.8, 0.9}}).NormalMap()
	wide, mirrored, tiny, bare := flat, flat, flat, geom.Surface{Ng: up, Ns: up}
	wide.Dpdu = geom.V(2, 0, 0)
	mirrored.Dpdv, mirrored.Mirrored = geom.V(0, -1, 0), true
	tiny.Dpdu, tiny.Dpdv = geom.V(1e-12, 0, 0), geom.V(0, 1e-12, 0)
	for name, c := range map[string]struct {
		BumpMap
		geom.Surface
		want geom.Vec
	}{
		"bump":             {BumpMap{Displacement: ramp(0, 0.75)}, flat, geom.V(-0.6, 0, 0.8)},
		"bump, stretched":  {BumpMap{Displacement: ramp(0, 1.5)}, wide, geom.V(-0.6, 0, 0.8)},
		"bump, mirrored":   {BumpMap{Displacement: ramp(0, 0.75)}, mirrored, geom.V(-0.6, 0, 0.8)},
		"bump, tiny":       {BumpMap{Displacement: ramp(0, 0.75e-12)}, tiny, geom.V(-0.6, 0, 0.8)},
		"bump, no tangent": {BumpMap{Displacement: ramp(0, 1)}, bare, up},
		"normal map":       {BumpMap{NormalMap: normals}, wide, geom.V(0, 0.6, 0.8)},
		"pbrt's, mirrored": {BumpMap{NormalMap: normals}, mirrored, geom.V(0, 0.6, 0.8)},
		"glTF's, mirrored": {BumpMap{NormalMap: normals, FollowsV: true}, mirrored, geom.V(0, -0.6, 0.8)},
		"both":             {BumpMap{NormalMap: normals, Displacement: ramp(0, 1)}, flat, geom.V(0, 0.6, 0.8)},
	} {
		b := shade(NewDiffuse(Diffuse{Reflectance: grey(1), Bump: c.BumpMap}), &c.Surface, up, Radiance)
		if !(b.frame.Z.Sub(c.want).Len() < 1e-3) {
			t.Errorf("%s: normal %v, want %v", name, b.frame.Z, c.want)
		}
	}
}

func TestNestedMixSharesOneNumber(t *testing.T) {
	paint := func(x float32) *Material { return NewDiffuse(Diffuse{Reflectance: grey(x)}) }
	m := NewMix(Mix{
		First:  NewMix(Mix{First: paint(0.1), Second: paint(0.2), Amount: number(0.5)}),
		Second: NewMix(Mix{First: paint(0.3), Second: paint(0.4), Amount: number(0.1)}),
		Amount: ramp(0, 1),
	})
	const n = 1000
	counts := map[float32]float64{}
	for i := range n {
		var b BSDF
		m.Shade(&b, &flat, up, wavelengths, Radiance, (float32(i)+0.5)/n)
		counts[b.reflection[0]]++
	}
	for colour, want := range map[float32]float64{0.1: 350, 0.2: 350, 0.3: 270, 0.4: 30} {
		if math.Abs(counts[colour]-want) > 1 {
			t.Errorf("%v was chosen %v times, want %v", colour, counts[colour], want)
		}
	}
}

func TestMaterialsAskForNoMoreThanTheyNeed(t *testing.T) {
	black, paint := NewDiffuse(Diffuse{Reflectance: grey(0)}), NewDiffuse(Diffuse{Reflectance: grey(0.5)})
	type answers struct{ uv, tangents, choice, black bool }
	for name, c := range map[string]struct {
		*Material
		want answers
	}{
		"black":         {black, answers{black: true}},
		"constant bump": {NewDiffuse(Diffuse{Reflectance: grey(1), Bump: BumpMap{Displacement: number(2)}}), answers{}},
		"frosted":       {glass(1.5, rough(0.2)), answers{}},
		"textured":      {glass(1.5, varied(ramp(0, 1))), answers{uv: true}},
		"brushed":       {glass(1.5, brushed(0.1, 0.2)), answers{tangents: true}},
		"coated black":  {NewCoatedDiffuse(CoatedDiffuse{Reflectance: grey(0), Coat: varnish(Roughness{})}), answers{}},
		"mix":           {NewMix(Mix{First: black, Second: paint, Amount: number(0.5)}), answers{choice: true}},
		"none of a mix": {NewMix(Mix{First: black, Second: paint, Amount: number(0)}), answers{black: true}},
	} {
		if got := (answers{c.NeedsUV(), c.NeedsTangents(), c.NeedsChoice(), c.IsBlack()}); got != c.want {
			t.Errorf("%s: %+v, want %+v", name, got, c.want)
		}
	}
}
