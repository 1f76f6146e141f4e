package bsdf

import (
	"testing"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
)

// At normal incidence a film of a quarter wave acts as a surface of index η²/n, and one of half a wave as none.
func TestThinFilmHasTheReflectanceOfACoating(t *testing.T) {
	const base, lane = 1.5, 3
	w := spectrum.Sample(0.4)
	wavelength := nanometres().At(w)[lane]
	for _, eta := range []float32{1.2247449, 1.38, 2.3} {
		for quarters, want := range []float32{NormalReflectance(base), NormalReflectance(eta * eta / base), NormalReflectance(base)} {
			film := Iridescence{Weight: number(1), Thickness: number(float32(quarters) * wavelength / (4 * eta)), Eta: eta}
			for name, p := range map[string]Principled{
				"dielectric": {BaseColor: grey(0), F0: grey(NormalReflectance(base)), Iridescence: film},
				"metal":      {BaseColor: grey(NormalReflectance(base)), Metallic: number(1), Iridescence: film},
			} {
				var b BSDF
				var got spectrum.Sampled
				NewPrincipled(p).Shade(&b, &flat, up, w, Radiance, 0)
				if b.Sample(new(Scatter), &got, 0, 0, 0); !(got[lane] > want-1e-3 && got[lane] < want+1e-3) {
					t.Errorf("%d quarter waves of index %v on a %s reflect %v, want %v", quarters, eta, name, got[lane], want)
				}
			}
		}
	}
}

func TestSoapBubbleReflectsTheFilmsColour(t *testing.T) {
	film := Iridescence{Weight: number(1), Thickness: number(300), Eta: 1.33}
	wall := albedoOf(NewPrincipled(Principled{BaseColor: grey(0), F0: grey(0), Iridescence: film}), direction(0.6))
	// A black tint leaves only what the glass reflects.
	if got := albedoOf(NewPrincipled(Principled{BaseColor: grey(0), F0: grey(0), Transmission: number(1), Iridescence: film}), direction(0.6)); !nearSpectra(&got, &wall, 0.05) || got.Max() < 0.05 {
		t.Errorf("the bubble reflects %v, and an opaque wall %v", got, wall)
	}
}
