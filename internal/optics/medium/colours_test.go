package medium_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/medium"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/testkit/geomtest"
)

var wavelengths = spectrum.Sample(0.37)

// interpolate is the definition of a grid over the unit cube: a sum of tents, one for each cell.
func interpolate(g *model.Grid, p geom.Vec, value func(cell int) float32) (sum float32) {
	tent := func(x float32, i, n int) float32 { return max(1-geom.Abs(x*float32(n)-0.5-float32(i)), 0) }
	for i := range g.NX * g.NY * g.NZ {
		sum += value(i) * tent(p.X, i%g.NX, g.NX) * tent(p.Y, i/g.NX%g.NY, g.NY) * tent(p.Z, i/(g.NX*g.NY), g.NZ)
	}
	return sum
}

// patchwork is a small grid whose every cell has colours, a density and a temperature of its own.
type patchwork struct {
	model.Grid
	colours [3][]spectrum.RGB // of absorption, scattering and emission
	spectra [3][]spectrum.Sampled
	kelvin  []float32
}

func newPatchwork() *patchwork {
	p, random := &patchwork{Grid: model.Grid{ToWorld: geom.Identity(), NX: 3, NY: 2, NZ: 2}}, geomtest.Random()
	for range 12 {
		p.Density, p.kelvin = append(p.Density, 3*random.Float32()), append(p.kelvin, 2000+4000*random.Float32())
		for i := range p.colours {
			var s spectrum.Sampled
			c := spectrum.RGB{R: 3 * random.Float32(), G: 3 * random.Float32(), B: random.Float32()}
			spectrum.FromRGB(&s, c, spectrum.Unbounded, wavelengths)
			p.colours[i], p.spectra[i] = append(p.colours[i], c), append(p.spectra[i], s)
		}
	}
	return p
}

func (p *patchwork) spectrumAt(which, lane int, at geom.Vec) float32 {
	return interpolate(&p.Grid, at, func(cell int) float32 { return p.spectra[which][cell][lane] })
}

func (p *patchwork) coloured() *model.Medium {
	g := p.Grid
	g.Absorption, g.Scattering = p.colours[0], p.colours[1]
	return &model.Medium{SigmaA: spectrum.Constant(2), SigmaS: spectrum.Constant(0.5), Grid: &g}
}

// The ray of these tests stays within the cube.
var rayOrigin, rayDir, rayLength = geom.V(0.05, 0.1, 0.9), geom.V(6, 3, -2).Unit(), float32(1)

// integrate is the midpoint rule along that ray.
func integrate(far float32, f func(p geom.Vec, step float32) float32) (sum float32) {
	const steps = 400
	for i := range steps {
		sum += f(rayOrigin.AddScaled(rayDir, far*(float32(i)+0.5)/steps), far/steps) * far / steps
	}
	return sum
}

func TestColoursAgainstQuadrature(t *testing.T) {
	p := newPatchwork()
	m := medium.New(p.coloured())
	for _, column := range []float32{0.1, 0.3, geom.Far} {
		var depth medium.OpticalDepth
		var local spectrum.Sampled
		c := m.CrossColours(&depth, rayOrigin, rayDir, rayLength, column, wavelengths)
		end := rayOrigin.AddScaled(rayDir, c.Distance)
		m.ScatteringAt(&local, end, wavelengths)
		for lane := range spectrum.Lanes {
			absorption := integrate(c.Distance, func(at geom.Vec, _ float32) float32 { return 2 * p.spectrumAt(0, lane, at) })
			scattering := integrate(c.Distance, func(at geom.Vec, _ float32) float32 { return 0.5 * p.spectrumAt(1, lane, at) })
			if !geomtest.Close(depth.Absorption[lane], absorption, 1e-3) || !geomtest.Close(depth.Scattering[lane], scattering, 1e-3) ||
				!geomtest.Close(local[lane], 0.5*p.spectrumAt(1, lane, end), 1e-3) {
				t.Errorf("for a column of %v, lane %d has %v and %v, want %v and %v", column, lane, depth.Absorption[lane], depth.Scattering[lane], absorption, scattering)
			}
		}
		if hero := wavelengths.Hero; column < 1 && !(geomtest.Close(depth.Scattering[hero], column, 1e-4) && geomtest.Close(c.Density, local[hero], 1e-3)) {
			t.Errorf("for a column of %v the ray collides at %+v, after %v", column, c, depth.Scattering[hero])
		}
	}
}

func TestCollisionsWithColoursFollowTheTransmittance(t *testing.T) {
	p := newPatchwork()
	m, hero := medium.New(p.coloured()), int(wavelengths.Hero)
	var chance [65]float32 // of a collision before each of some distances
	for i := range chance {
		depth := integrate(rayLength*float32(i)/64, func(at geom.Vec, _ float32) float32 { return 0.5 * p.spectrumAt(1, hero, at) })
		chance[i] = 1 - geom.Exp(-depth)
	}
	geomtest.Accept(t, "distances", geomtest.Uniform(func(r *rand.Rand) (u, v float32) {
		for {
			if c := m.CrossColours(new(medium.OpticalDepth), rayOrigin, rayDir, rayLength, float32(r.ExpFloat64()), wavelengths); c.Density > 0 {
				x := min(c.Distance/rayLength, geom.BelowOne) * 64
				return geom.Lerp(x-geom.Floor(x), chance[int(x)], chance[int(x)+1]) / chance[64], r.Float32()
			}
		}
	}))
}

func TestEmissionAgainstQuadrature(t *testing.T) {
	p := newPatchwork()
	sigmaA, sigmaS := spectrum.SRGB.Table(spectrum.RGB{R: 0.2, G: 1, B: 3}, spectrum.Unbounded), spectrum.Constant(0.7)
	radiance, heat := spectrum.Constant(3), p.Grid
	heat.Density = p.kelvin
	of := func(values []float32, at geom.Vec) float32 {
		return interpolate(&p.Grid, at, func(cell int) float32 { return values[cell] })
	}
	coloured := p.coloured()
	coloured.Glow = &model.Glow{Radiance: radiance, Colours: p.colours[2]}
	for name, c := range map[string]struct {
		*model.Medium
		at func(lane int, p geom.Vec) (absorption, scattering, radiance float32)
	}{
		"homogeneous": {
			&model.Medium{SigmaA: sigmaA, SigmaS: sigmaS, Glow: &model.Glow{Radiance: radiance}},
			func(lane int, _ geom.Vec) (a, s, l float32) { return sigmaA.At(wavelengths)[lane], 0.7, 3 },
		},
		"fire": {
			&model.Medium{SigmaA: sigmaA, SigmaS: sigmaS, Grid: &p.Grid, Glow: &model.Glow{
				Radiance: radiance, Scale: &p.Grid, Temperature: &heat, TemperatureOffset: 500, TemperatureScale: 1.5,
			}},
			func(lane int, at geom.Vec) (a, s, l float32) {
				var blackbody spectrum.Sampled
				spectrum.SampleBlackbody(&blackbody, (of(p.kelvin, at)-500)*1.5, wavelengths)
				density := of(p.Density, at)
				return sigmaA.At(wavelengths)[lane] * density, 0.7 * density, 3 * density * blackbody[lane]
			},
		},
		"colours": {coloured, func(lane int, at geom.Vec) (a, s, l float32) {
			return 2 * p.spectrumAt(0, lane, at), 0.5 * p.spectrumAt(1, lane, at), 3 * p.spectrumAt(2, lane, at)
		}},
	} {
		var got spectrum.Sampled
		var stretch medium.Stretch
		const strata = 256
		m := medium.New(c.Medium)
		for i := range strata {
			m.Traverse(&stretch, rayOrigin, rayDir, rayLength, wavelengths, (float32(i)+0.5)/strata)
			got.AddScaled(&stretch.Emitted, 1.0/strata)
		}
		for lane := range got {
			var depth float32
			want := integrate(rayLength, func(at geom.Vec, step float32) float32 {
				absorption, scattering, radiance := c.at(lane, at)
				depth += (absorption + scattering) * step
				return absorption * radiance * float32(math.Exp(float64((absorption+scattering)*step/2-depth)))
			})
			if !geomtest.Close(got[lane]/want, 1, 2e-3) || !geomtest.Close(stretch.Depth.Extinction()[lane], depth, 1e-3) {
				t.Errorf("%s: lane %d emits %v, want %v", name, lane, got[lane], want)
			}
		}
	}
}

func BenchmarkTraverseGridOf256(b *testing.B) {
	density, one := puffs(256), spectrum.Constant(8)
	heat, colours := *density, *density
	heat.Density = nil
	for _, x := range density.Density {
		heat.Density, colours.Scattering = append(heat.Density, 3000*x), append(colours.Scattering, spectrum.RGB{R: x, G: x * x, B: x / 2})
	}
	colours.Absorption = colours.Scattering
	for _, c := range []struct {
		name string
		model.Medium
	}{
		{"density", model.Medium{SigmaA: one, SigmaS: one, Grid: density}},
		{"fire", model.Medium{SigmaA: one, SigmaS: one, Grid: density, Glow: &model.Glow{Radiance: one, Temperature: &heat, TemperatureScale: 1}}},
		{"colours", model.Medium{SigmaA: one, SigmaS: one, Grid: &colours}},
	} {
		b.Run(c.name, func(b *testing.B) {
			var s medium.Stretch
			m, random := medium.New(&c.Medium), geomtest.Random()
			for b.Loop() {
				m.Traverse(&s, geomtest.Point(random).Scale(0.5).Add(geom.V(0.5, 0.5, 0.5)), geomtest.Direction(random), geom.Far, wavelengths, 0.5)
			}
		})
	}
}
