package bsdf

import (
	"math"
	"testing"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// appendixB is the BRDF as the glTF specification writes it, for a grey base colour.
func appendixB(colour, metallic, roughness float64, v, l geom.Vec) float64 {
	h := v.Add(l).Unit()
	nv, nl, nh, vh, a2 := float64(v.Z), float64(l.Z), float64(h.Z), float64(v.Dot(h)), math.Pow(roughness, 4)
	root := nh*nh*(a2-1) + 1
	d := a2 / (math.Pi * root * root)
	visibility := 0.5 / (nv*math.Sqrt(a2+(1-a2)*nl*nl) + nl*math.Sqrt(a2+(1-a2)*nv*nv))
	fresnel := func(f0 float64) float64 { return f0 + (1-f0)*math.Pow(1-vh, 5) }
	dielectric := (1-fresnel(0.04))*colour/math.Pi + fresnel(0.04)*d*visibility
	return (1-metallic)*dielectric + metallic*fresnel(colour)*d*visibility
}

func TestPrincipledIsTheBRDFOfGLTF(t *testing.T) {
	r := newRandom()
	for range 200 {
		colour, metallic, roughness := 0.7*r.Float32(), r.Float32(), 0.2+0.8*r.Float32()
		m := NewPrincipled(Principled{BaseColor: grey(colour), Metallic: number(metallic), Roughness: number(roughness), F0: grey(0.04)})
		// Further from the normal, the diffuse term may be limited to conserve energy.
		v, l := geom.SampleCone(r.Float32(), r.Float32(), 0.6), geom.SampleCone(r.Float32(), r.Float32(), 0.6)
		var f spectrum.Sampled
		shade(m, &flat, v, Radiance).Eval(&f, l)
		if want := appendixB(float64(colour), float64(metallic), float64(roughness), v, l); !near(f[0]/l.Z, float32(want), 1e-3) {
			t.Fatalf("colour %v, metallic %v, roughness %v, from %v to %v: %v, want %v", colour, metallic, roughness, v, l, f[0]/l.Z, want)
		}
	}
}

func TestPrincipledKeepsItsBaseColour(t *testing.T) {
	for colour, want := range map[float32]float32{0.5: 0.49, 1: 0.97} {
		m := NewPrincipled(Principled{BaseColor: grey(colour), Roughness: number(1), F0: grey(0.04)})
		if got := albedoOf(m, up)[0]; !near(got, want, 0.01) {
			t.Errorf("a base colour of %v reflects %v, want %v", colour, got, want)
		}
	}
}

func TestSmoothThinWallIsAThinDielectric(t *testing.T) {
	wall := Principled{BaseColor: rgb(0.9, 0.5, 0.2), F0: rgb(0.1, 0.2, 0.3), Specular: number(0.8), Transmission: number(1)}
	pane := NewPrincipled(wall)
	wall.Transmission = ramp(1, 2)
	general := NewPrincipled(wall)
	if pane.kind != thinDielectric || general.kind != principled {
		t.Fatalf("the kinds are %v and %v", pane.kind, general.kind)
	}
	for _, z := range []float32{1, 0.3, -0.1} {
		if got, want := albedoOf(pane, direction(z)), albedoOf(general, direction(z)); !nearSpectra(&got, &want, 1e-3) {
			t.Errorf("from z = %v: albedo %v, want %v", z, got, want)
		}
	}
}

// Without a specular lobe, KHR_materials_diffuse_transmission is a blend of two Lambertian lobes.
func TestDiffuseTransmissionTakesItsShareOfTheDiffuseTerm(t *testing.T) {
	m := NewPrincipled(Principled{BaseColor: grey(0.5), Specular: number(0), DiffuseTransmission: number(0.25), DiffuseTransmittance: grey(0.8)})
	for z, want := range map[float32]float32{0.5: 0.75 * 0.5, -0.5: 0.25 * 0.8} {
		if got := meanOverChoices(m, up, direction(z), Radiance); !near(got, want, 1e-4) {
			t.Errorf("towards z = %v: π f = %v, want %v", z, got, want)
		}
	}
}
