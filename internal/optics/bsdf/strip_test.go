package bsdf

import (
	"testing"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
)

func TestStripIsLitEvenlyAcrossItsWidth(t *testing.T) {
	m, view, light := NewStrip(NewDiffuse(Diffuse{Reflectance: grey(0.5)})), geom.V(0.6, 0, 0.8), geom.V(0, 0.8, 0.6)
	for _, h := range []float32{-0.9, 0, 0.9} {
		var f spectrum.Sampled
		b := shade(m, onFibre(view, h), view, Radiance)
		if b.Eval(&f, light); !near(f[0], 0.5*0.6*geom.InvPi, 1e-4) {
			t.Errorf("at the offset %v it scatters %v", h, f[0])
		}
		if n := testing.AllocsPerRun(10, func() { b.Eval(&f, light) }); n > 0 {
			t.Errorf("it allocates %v times", n)
		}
	}
}

func TestStripIsAdjoint(t *testing.T) {
	r := newRandom()
	for _, flat := range []*Material{
		NewConductor(Conductor{Metal: gold(), Roughness: brushed(0.2, 0.5)}),
		NewDiffuseTransmission(DiffuseTransmission{Reflectance: grey(0.3), Transmittance: grey(0.5)}),
	} {
		m := NewStrip(flat)
		for i := range 500 {
			wo := anyDirection(r)
			b := shade(m, onFibre(wo, 0.5), wo, Mode(i%2))
			e, ok := draw(b, r)
			if !ok {
				continue
			}
			var back spectrum.Sampled
			pdf, reverse := shade(m, onFibre(e.Wi, -0.2), e.Wi, 1-b.mode).Eval(&back, wo)
			back.Scale(&back, acrossFibre(e.Wi)/(acrossFibre(wo)*e.PDF))
			if !near(pdf, e.Reverse, 2e-3) || !near(reverse, e.PDF, 2e-3) || !nearSpectra(&back, &e.weight, 2e-3) {
				t.Fatalf("from %v: %+v, but back %v, %v, %v", wo, e, pdf, reverse, back)
			}
		}
	}
}
