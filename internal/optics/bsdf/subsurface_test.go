package bsdf

import (
	"math/rand/v2"
	"testing"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/testkit/geomtest"
	"github.com/metrolight/metrolight/internal/testkit/stattest"
)

func wax(r Roughness) *Material {
	return NewSubsurface(Subsurface{Reflectance: rgb(0.8, 0.5, 0.1), MeanFreePath: rgb(0.9, 0.3, 0.2), Scale: 1, Eta: 1.4, Roughness: r})
}

func TestSubsurfaceSamplesFollowTheirDensity(t *testing.T) {
	for name, choice := range map[string]float32{"gloss": 0, "emergence": 0.9} {
		var b BSDF
		var f spectrum.Sampled
		wax(brushed(0.5, 0.3)).Shade(&b, &flat, direction(0.6), wavelengths, Radiance, choice)
		geomtest.Accept(t, name, stattest.Directions(func(r *rand.Rand) (geom.Vec, bool) {
			e, ok := draw(&b, r)
			return e.Wi, ok
		}, func(wi geom.Vec) float32 {
			pdf, _ := b.Eval(&f, wi)
			return pdf
		}))
	}
}

func TestWhiteSubsurfaceKeepsAllEnergy(t *testing.T) {
	m := NewSubsurface(Subsurface{Reflectance: grey(1), MeanFreePath: grey(1), Scale: 1, Eta: 1.4})
	for _, z := range []float32{1, 0.4, 0.05, -0.7} {
		const choices, n = 400, 512
		var total float32
		for i := range choices {
			var b BSDF
			m.Shade(&b, &flat, direction(z), wavelengths, Radiance, (float32(i)+0.5)/choices)
			eachSample(&b, n, func(e *event) { total += e.weight[0] / (choices * n) })
		}
		if !near(total, 1, 0.01) {
			t.Errorf("at a cosine of %v the albedo is %v", z, total)
		}
	}
}

// A camera's subpath that goes in at one point and out at another carries what a light's does the other way, whatever the shading normals.
func TestSubsurfaceModesAreAdjoint(t *testing.T) {
	ends := [2]geom.Surface{{Ng: up, Ns: direction(0.9)}, {Ng: geom.V(1, 0, 0), Ns: geom.V(0.8, -0.6, 0)}}
	dirs := [2]geom.Vec{geom.V(0, 0.6, 0.8), geom.V(0.6, 0, 0.8)}
	var values [2]float32
	for from, mode := range []Mode{Radiance, Importance} {
		var b BSDF
		var one, f spectrum.Sampled
		one.Fill(1)
		wax(Roughness{}).Shade(&b, &ends[from], dirs[from], wavelengths, mode, 0.9)
		b.Emerge(&ends[1-from], ends[1-from].Ng, &one)
		b.Eval(&f, dirs[1-from])
		values[from] = f[0] / dirs[1-from].Dot(ends[1-from].Ng)
	}
	if !(values[0] > 0) || !near(values[0], values[1], 1e-5) {
		t.Errorf("the two ways give %v", values)
	}
}

// walkInHalfSpace returns where a walk from the origin comes back to the plane z = 0, in mean flights.
func walkInHalfSpace(r *rand.Rand) geom.Vec {
	p, dir := geom.Vec{}, geom.SampleCosine(r.Float32(), r.Float32())
	for range 2000 {
		next := p.AddScaled(dir, float32(r.ExpFloat64()))
		if next.Z < 0 {
			return p.AddScaled(dir, -p.Z/dir.Z)
		}
		p, dir = next, anyDirection(r)
	}
	return geom.V(p.X, p.Y, 0).Scale(2) // it would come out further away still
}

func TestWalksFollowTheirRarityAndGiveTheReflectance(t *testing.T) {
	var b BSDF
	var in Interior
	var mean, weight spectrum.Sampled
	wax(Roughness{}).Shade(&b, &flat, up, wavelengths, Radiance, 0.9)
	b.Interior(&in, 0)

	const n, bins = 24_000, 8
	observed, expected, random := make([]float64, bins), make([]float64, bins), newRandom()
	for i := range n {
		exit := walkInHalfSpace(random)
		value, _ := rarity(exit.Len())
		if i < n/4 { // more would find the error of the fit
			observed[min(int(bins/value), bins-1)]++
			expected[i%bins]++
		}
		in.Weigh(&weight, WalkEnd{Normal: up}, WalkEnd{exit.Scale(in.Flight[i%spectrum.Lanes]), up})
		mean.AddScaled(&weight, 1.0/n)
	}
	geomtest.Accept(t, "distances", stattest.ChiSquare(observed, expected))
	if want := &b.reflection; !nearSpectra(&mean, want, 0.03) {
		t.Errorf("a slab reflects %v, want %v", mean, *want)
	}
}

// The albedos are those that pbrt-v4's photon beam diffusion needs for each reflectance, at an index of 1.33.
func TestCoefficientsGiveAboutTheReflectanceOfBeamDiffusion(t *testing.T) {
	for albedo, want := range map[float32]float32{0.99658: 0.8, 0.96953: 0.5, 0.90262: 0.3} {
		var b BSDF
		NewSubsurface(Subsurface{SigmaA: grey(1 - albedo), SigmaS: grey(albedo), Scale: 7, Eta: 1.33}).Shade(&b, &flat, up, wavelengths, Radiance, 0.9)
		if got := b.reflection[0]; !(geom.Abs(got-want) < 0.04) || !near(b.secondary[0], 1.0/7, 1e-4) {
			t.Errorf("an albedo of %v gives a reflectance of %v, want %v", albedo, got, want)
		}
	}
}
