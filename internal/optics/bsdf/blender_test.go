package bsdf

import (
	"testing"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
)

func TestWhiteBlenderPassesTheFurnaceTest(t *testing.T) {
	one := number(1)
	for name, p := range map[string]Blender{
		"plastic":  {Roughness: number(0.4), DiffuseRoughness: one, Eta: number(2)},
		"metal":    {Roughness: number(0.8), Metallic: one},
		"glass":    {Roughness: number(0.7), Transmission: one},
		"no index": {BaseColor: grey(0), Roughness: number(0.5), Eta: number(0)},
		"layers":   {Roughness: one, Coat: one, CoatRoughness: number(0.3), Sheen: one, SheenRoughness: one},
	} {
		for _, z := range []float32{1, 0.2, -0.5, -0.9} {
			if a := albedoOf(NewBlender(p), direction(z)); !near(a[0], 1, 0.01) {
				t.Errorf("%s from z = %v: albedo %v", name, z, a[0])
			}
		}
	}
}

func TestBlenderGlassRefractsByTheRatioOfIndices(t *testing.T) {
	m, water := NewBlender(Blender{Node: GlassNode}), NewBlender(Blender{Transmission: number(1), Eta: number(1.25)})
	bubble := NewBlender(Blender{Transmission: number(1), Eta: number(1), FilmThickness: number(400)})
	if !water.Between(water, water, nil).IsInvisible() || bubble.IsInvisible() {
		t.Error("water shows in water, or a soap bubble does not in air")
	}
	var e event
	shade(m.Between(m, water, nil), &flat, direction(0.6), Radiance).Sample(&e.Scatter, &e.weight, 0.9, 0, 0)
	if sin := geom.Sqrt(1 - e.Wi.Z*e.Wi.Z); !near(e.Eta, 1.2, 1e-6) || !near(sin, 0.8/1.2, 1e-5) {
		t.Errorf("refracted by %v to the sine %v", e.Eta, sin)
	}
}

// meanOverChoices returns π f of m from one direction to another, averaged over the number that Shade takes.
func meanOverChoices(m *Material, wo, wi geom.Vec, mode Mode) (mean float32) {
	const choices = 1000
	for n := range choices {
		var b BSDF
		var f spectrum.Sampled
		m.Shade(&b, &flat, wo, wavelengths, mode, (float32(n)+0.5)/choices)
		if pdf, _ := b.Eval(&f, wi); pdf > 0 {
			mean += f[0] * geom.Pi / geom.Abs(wi.Z) / choices
		}
	}
	return mean
}

func TestWeightsFollowTheCamerasDirection(t *testing.T) {
	matte := func(x float32) *Material { return NewDiffuse(Diffuse{Reflectance: grey(x)}) }
	inner := NewViewMix(matte(0.1), matte(0.5), ViewCurve{0, 0, 1})
	m, view, light := NewSum(inner, matte(0.25)), direction(0.75), direction(0.2)
	const want = 0.25*0.1 + 0.75*0.5 + 0.25
	if got := meanOverChoices(m, view, light, Radiance); !near(got, want, 5e-3) {
		t.Errorf("from the camera: %v, want %v", got, want)
	}
	if got := meanOverChoices(m, light, view, Importance); !near(got, want, 5e-3) {
		t.Errorf("from the light: %v, want %v", got, want)
	}
	if b := shade(m, &flat, view, Radiance); b.IsLambertian() {
		t.Error("a weighted BSDF passes for Lambertian")
	}
}
