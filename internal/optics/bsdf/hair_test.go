package bsdf

import (
	"testing"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// onFibre returns the point of a fibre along x that a ray from wo meets at the offset h.
func onFibre(wo geom.Vec, h float32) *geom.Surface {
	along := geom.Vec{X: 1}
	facing := geom.V(0, wo.Y, wo.Z).Unit()
	n := facing.Scale(geom.Sqrt(1-h*h)).AddScaled(facing.Cross(along), h)
	return &geom.Surface{Ng: n, Ns: n, Dpdu: along, Fibre: true}
}

func TestHairIsAdjointBetweenTheTwoSidesOfAFibre(t *testing.T) {
	m, r := fibre(rgb(0.3, 0.5, 0.9), 0.3, 0.3), newRandom()
	for i := range 1000 {
		wo, h := anyDirection(r), 1.9*r.Float32()-0.95
		b := shade(m, onFibre(wo, h), wo, Mode(i%2))
		e, ok := draw(b, r)
		if !ok {
			continue
		}
		var back spectrum.Sampled
		pdf, reverse := shade(m, onFibre(e.Wi, -h), e.Wi, 1-b.mode).Eval(&back, wo)
		back.Scale(&back, acrossFibre(e.Wi)/(acrossFibre(wo)*e.PDF))
		if !near(pdf, e.Reverse, 2e-3) || !near(reverse, e.PDF, 2e-3) || !nearSpectra(&back, &e.weight, 2e-3) {
			t.Fatalf("from %v at %v: %+v, but back %v, %v, %v", wo, h, e, pdf, reverse, back)
		}
	}
}

func TestSleekHairReflectsAndRefractsLikeAGlassRod(t *testing.T) {
	const h, eta, sigma = 0.6, 1.55, 0.4
	m := NewHair(Hair{Absorption: grey(sigma), Eta: number(eta), Longitudinal: number(0), Azimuthal: number(0), Tilt: number(0)})
	wo := geom.V(0.5, 0.3, 0.7).Unit()
	s := onFibre(wo, h)
	cos := wo.Dot(s.Ns)
	inside := refract(wo, s.Ns, cos, refractedCosine(cos, eta), eta)
	length := -2 * inside.Dot(s.Ns) / (1 - inside.X*inside.X)
	farNormal := s.Ns.AddScaled(geom.V(0, inside.Y, inside.Z), length).Neg()
	through, f := refract(inside.Neg(), farNormal, refractedCosine(cos, eta), cos, 1/eta), fresnelDielectric(cos, eta)

	const n = 4096
	var reflected, transmitted float32
	eachSample(shade(m, s, wo, Radiance), n, func(e *event) {
		if e.Wi.Dot(reflect(wo, s.Ns)) > 0.999 {
			reflected += e.weight[0] / n
		} else if e.Wi.Dot(through) > 0.999 {
			transmitted += e.weight[0] / n
		}
	})
	if want := (1 - f) * (1 - f) * geom.Exp(-sigma*length); !near(reflected, f, 0.02) || !near(transmitted, want, 0.01) {
		t.Errorf("it reflects %v and transmits %v, want %v and %v", reflected, transmitted, f, want)
	}
}
