package bsdf

import (
	"math"
	"math/rand/v2"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

var (
	up          = geom.V(0, 0, 1)
	flat        = geom.Surface{Ng: up, Ns: up, Dpdu: geom.V(1, 0, 0), Dpdv: geom.V(0, 1, 0), UV: geom.Vec2{X: 0.3, Y: 0.6}}
	wavelengths = spectrum.Sample(0.37)
)

func number(x float32) *texture.Float { return texture.ConstantFloat(x) }
func grey(x float32) *texture.Color   { return texture.ConstantColor(spectrum.Constant(x)) }

func rgb(r, g, b float32) *texture.Color {
	return texture.ConstantColor(spectrum.SRGB.Table(spectrum.RGB{R: r, G: g, B: b}, spectrum.Albedo))
}

func named(name string) *spectrum.Table {
	table, _ := spectrum.Named(name)
	return table
}

func gold() Metal {
	return Metal{Eta: texture.ConstantColor(named("metal-Au-eta")), K: texture.ConstantColor(named("metal-Au-k"))}
}

// ramp returns the texture that goes from a at u = 0 to b at u = 1.
func ramp(a, b float32) *texture.Float {
	return texture.Bilerp(texture.Mapping{}, number(a), number(a), number(b), number(b))
}

func rough(alpha float32) Roughness     { return brushed(alpha, alpha) }
func brushed(x, y float32) Roughness    { return Roughness{U: number(x), V: number(y)} }
func varied(t *texture.Float) Roughness { return Roughness{U: t, V: t} }
func varnish(r Roughness) Coat          { return Coat{Eta: 1.5, Thickness: 0.01, Roughness: r} }

func glass(eta float32, r Roughness) *Material {
	return NewDielectric(Dielectric{Eta: spectrum.Constant(eta), Roughness: r})
}

func fibre(absorption *texture.Color, betaM, betaN float32) *Material {
	return NewHair(Hair{Absorption: absorption, Eta: number(1.55), Longitudinal: number(betaM), Azimuthal: number(betaN), Tilt: number(2)})
}

// direction returns the unit vector with the given z, at an azimuth that is along neither tangent.
func direction(z float32) geom.Vec {
	sin := geom.Sqrt(1 - z*z)
	return geom.V(0.8*sin, 0.6*sin, z)
}

func shade(m *Material, s *geom.Surface, wo geom.Vec, mode Mode) *BSDF {
	b := new(BSDF)
	m.Shade(b, s, wo, wavelengths, mode, 0.5)
	return b
}

func newRandom() *rand.Rand { return rand.New(rand.NewPCG(7, 11)) }

func anyDirection(r *rand.Rand) geom.Vec { return geom.SampleSphere(r.Float32(), r.Float32()) }

// event is the outcome of Sample.
type event struct {
	Scatter
	weight spectrum.Sampled
}

func draw(b *BSDF, r *rand.Rand) (e event, ok bool) {
	ok = b.Sample(&e.Scatter, &e.weight, r.Float32(), r.Float32(), r.Float32())
	return e, ok
}

// eachSample calls visit for those of n evenly spread samples of b that succeed.
func eachSample(b *BSDF, n int, visit func(*event)) {
	const root = 1.22074408460575947536 // of x⁴ = x + 1, whose powers make a Kronecker sequence
	fraction := func(x float64) float32 { return min(float32(x-math.Floor(x)), geom.BelowOne) }
	var e event
	for i := range n {
		x := float64(i) + 0.5
		if b.Sample(&e.Scatter, &e.weight, fraction(x/root), fraction(x/(root*root)), fraction(x/(root*root*root))) {
			visit(&e)
		}
	}
}

// albedoOf returns the share of the light from wo that m scatters, lane by lane.
func albedoOf(m *Material, wo geom.Vec) spectrum.Sampled {
	const n = 4096
	var total spectrum.Sampled
	eachSample(shade(m, &flat, wo, Radiance), n, func(e *event) { total.AddScaled(&e.weight, e.Eta*e.Eta/n) })
	return total
}

// near reports whether a and b differ by at most the given share of the larger.
func near(a, b, tolerance float32) bool {
	return geom.Abs(a-b) <= tolerance*max(geom.Abs(a), geom.Abs(b))+1e-7
}

func nearSpectra(a, b *spectrum.Sampled, tolerance float32) bool {
	for lane := range a {
		if !near(a[lane], b[lane], tolerance) {
			return false
		}
	}
	return true
}
