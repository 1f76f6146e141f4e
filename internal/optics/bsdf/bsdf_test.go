package bsdf

import (
	"cmp"
	"math/rand/v2"
	"strings"
	"sync"
	"testing"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/texture"
	"github.com/metrolight/metrolight/internal/testkit/stattest"
)

type specimen struct {
	name   string
	narrow bool // whether it has lobes too narrow for a chi-square test to integrate
	*Material
}

// specimens has every kind of material, at the extremes of its parameters.
var specimens = sync.OnceValue(func() []specimen {
	paint, silver := rgb(0.8, 0.4, 0.1), Metal{Reflectance: grey(1)}
	plastic := func(c Coat) *Material { return NewCoatedDiffuse(CoatedDiffuse{Reflectance: paint, Coat: c}) }
	lacquer := func(r Roughness, c Coat) *Material {
		return NewCoatedConductor(CoatedConductor{Metal: gold(), Roughness: r, Coat: c})
	}
	lossless := func(alpha float32) Coat { return Coat{Eta: 1.5, Roughness: rough(alpha), MaxDepth: 1000} }
	principled := func(p Principled) *Material {
		p.BaseColor, p.F0 = cmp.Or(p.BaseColor, paint), cmp.Or(p.F0, grey(0.04))
		return NewPrincipled(p)
	}
	one, solid := number(1), spectrum.Constant(1.5)
	satin := Clearcoat{Weight: one, Roughness: number(0.5)}
	tilted := BumpMap{NormalMap: texture.NewImage(&imageio.Image{Width: 1, Height: 1, Channels: 3, Floats: []float32{0.55, 0.6, 1}}).NormalMap()}
	return []specimen{
		{"diffuse", false, NewDiffuse(Diffuse{Reflectance: paint})},
		{"diffuse bumpy", false, NewDiffuse(Diffuse{Reflectance: texture.Grey(ramp(0, 9)), Bump: BumpMap{Displacement: ramp(0, 0.3)}})},
		{"sheet", false, NewDiffuseTransmission(DiffuseTransmission{Reflectance: grey(0.02), Transmittance: paint})},
		{"sheet clear", false, NewDiffuseTransmission(DiffuseTransmission{Reflectance: grey(0), Transmittance: paint})},
		{"mirror", false, NewConductor(Conductor{Metal: gold()})},
		{"metal", false, NewConductor(Conductor{Metal: gold(), Roughness: rough(0.3)})},
		{"metal brushed", false, NewConductor(Conductor{Metal: silver, Roughness: brushed(0.15, 1.2)})},
		{"metal polished", true, NewConductor(Conductor{Metal: silver, Roughness: rough(0.001)})},
		{"metal of air", true, NewConductor(Conductor{Metal: Metal{Reflectance: grey(0)}, Roughness: rough(0.2)})},
		{"metal of nothing", true, NewConductor(Conductor{Metal: Metal{Eta: grey(0), K: grey(0)}})},
		{"glass", false, glass(1.5, Roughness{})},
		{"glass flint", false, NewDielectric(Dielectric{Eta: named("glass-F11"), Transmission: paint})},
		{"glass frosted", false, glass(1.5, rough(0.4))},
		{"glass brushed", false, NewDielectric(Dielectric{Eta: spectrum.Constant(2), Roughness: brushed(0.25, 0.7), Reflection: paint})},
		{"glass polished", true, glass(1.5, rough(0.001))},
		{"glass of air", false, glass(1, rough(0.3))},
		{"pane", false, NewThinDielectric(ThinDielectric{Eta: spectrum.Constant(1.6), Transmission: paint})},
		{"plastic", false, plastic(varnish(Roughness{}))},
		{"plastic rough", false, plastic(varnish(rough(0.3)))},
		{"plastic brushed", false, plastic(varnish(brushed(0.15, 0.5)))},
		{"plastic textured", false, plastic(varnish(varied(ramp(0, 1))))},
		{"plastic polished", true, plastic(varnish(rough(0.001)))},
		{"plastic of low index", true, plastic(Coat{Eta: 0.7, Roughness: rough(0.2), MaxDepth: 1})},
		{"plastic opaque", true, plastic(Coat{Eta: 1, Thickness: 1e6})},
		{"plastic lossless", false, NewCoatedDiffuse(CoatedDiffuse{Reflectance: grey(1), Coat: lossless(0)})},
		{"plastic nearly lossless", true, NewCoatedDiffuse(CoatedDiffuse{Reflectance: grey(1), Coat: lossless(0.02)})},
		{"plastic hazy", false, plastic(Coat{Eta: 1.5, Thickness: 0.5, Albedo: paint, Roughness: rough(0.3)})},
		{"lacquer hazy", true, lacquer(Roughness{}, Coat{Eta: 1.5, Thickness: 0.5, Albedo: texture.Grey(ramp(0.5, 1))})},
		{"lacquer", false, lacquer(Roughness{}, varnish(Roughness{}))},
		{"lacquer on rough", false, lacquer(rough(0.2), varnish(Roughness{}))},
		{"lacquer rough", false, lacquer(Roughness{}, varnish(rough(0.5)))},
		{"lacquer brushed", false, lacquer(brushed(0.15, 0.5), varnish(rough(0.2)))},
		{"lacquer textured", false, lacquer(varied(ramp(0, 1)), varnish(rough(0.2)))},
		{"lacquer polished", true, lacquer(rough(0.001), varnish(rough(0.001)))},
		{"lacquer of low index", true, lacquer(rough(0.2), Coat{Eta: 0.7, MaxDepth: 2})},
		{"lacquer of air", false, lacquer(rough(0.2), Coat{Eta: 1, Roughness: rough(0.2)})},
		{"lacquer lossless", true, NewCoatedConductor(CoatedConductor{Metal: silver, Roughness: rough(0.01), Coat: lossless(0)})},
		{"principled", false, principled(Principled{Roughness: number(0.5)})},
		{"principled white", false, principled(Principled{BaseColor: grey(1)})},
		{"principled white polished", true, principled(Principled{BaseColor: grey(1), Roughness: number(0.2), F0: paint})},
		{"principled black", false, principled(Principled{BaseColor: grey(0)})},
		{"principled half metal", false, principled(Principled{Metallic: ramp(0, 1), Specular: number(0.5), Roughness: one})},
		{"principled brushed", false, principled(Principled{
			Metallic: one, Roughness: number(0.4), Anisotropy: Anisotropy{Strength: number(0.6), Rotation: 1},
		})},
		{"principled pane", false, principled(Principled{Transmission: one})},
		{"principled pane mostly", false, principled(Principled{Transmission: number(0.9), F0: paint})},
		{"principled pane frosted", false, principled(Principled{Transmission: number(0.8), Roughness: number(0.6), F0: paint})},
		{"principled leaf", false, principled(Principled{DiffuseTransmission: number(0.7), Roughness: number(0.5), Metallic: number(0.2)})},
		{"principled waxed leaf", false, principled(Principled{DiffuseTransmission: one, DiffuseTransmittance: paint, Clearcoat: satin})},
		{"principled iridescent", false, principled(Principled{Metallic: number(0.3), Roughness: number(0.4), Iridescence: Iridescence{number(0.8), number(400), 1.8}})},
		{"principled iridescent white", false, principled(Principled{BaseColor: grey(1), Specular: number(0), Iridescence: Iridescence{one, number(120), 1.3}})},
		{"principled iridescent solid", false, principled(Principled{Transmission: one, Eta: solid, Roughness: number(0.65), Iridescence: Iridescence{one, number(300), 1.3}})},
		{"principled solid", false, principled(Principled{Transmission: one, Eta: solid, Specular: number(0.5)})},
		{"principled solid frosted", false, principled(Principled{Transmission: one, Eta: solid, Roughness: number(0.65)})},
		{"principled clearcoat", false, principled(Principled{BaseColor: grey(1), Roughness: number(0.6), Clearcoat: Clearcoat{Weight: one}})},
		{"principled satin on mirror", false, principled(Principled{BaseColor: grey(1), Metallic: one, Clearcoat: satin})},
		{"principled satin on solid", false, principled(Principled{Transmission: one, Eta: solid, Clearcoat: satin})},
		{"principled tilted satin", false, principled(Principled{
			Roughness: number(0.6), Clearcoat: Clearcoat{Weight: number(0.5), Roughness: number(0.6), Bump: tilted},
		})},
		{"principled tilted clearcoat", false, principled(Principled{Sheen: Sheen{paint, one}, Clearcoat: Clearcoat{Weight: one, Bump: tilted}})},
		{"principled velvet", false, principled(Principled{BaseColor: grey(1), Roughness: one, Sheen: Sheen{grey(1), number(0.3)}})},
		{"principled fine velvet", false, principled(Principled{BaseColor: grey(1), Roughness: one, Sheen: Sheen{Color: grey(1)}})},
		{"substrate", false, NewSubstrate(Substrate{Diffuse: paint, Specular: grey(0.1), Roughness: brushed(0.2, 0.5)})},
		{"substrate smooth", false, NewSubstrate(Substrate{Diffuse: grey(0.5), Specular: paint})},
		{"uber matte", false, NewUber(Uber{Diffuse: grey(0.7), Sigma: ramp(0, 90)})},
		{"uber mirror", false, NewUber(Uber{Mirror: paint})},
		{"uber plastic", false, NewUber(Uber{Diffuse: grey(0.5), Gloss: grey(0.4), Eta: 1 / 1.5, Roughness: rough(0.3)})},
		{"uber", false, NewUber(Uber{Diffuse: grey(0.2), Gloss: grey(0.3), Mirror: grey(0.4), Refraction: rgb(0.5, 0.2, 0), Eta: 1.5, Roughness: rough(0.3)})},
		{"uber translucent", false, NewUber(Uber{
			Translucent: true, Diffuse: grey(0.2), DiffuseTransmission: grey(0.1), Gloss: grey(0.2), Refraction: grey(0.3), Eta: 1.5, Roughness: rough(0.45),
		})},
		{"hair", false, fibre(rgb(0.3, 0.5, 0.9), 0.5, 0.4)},
		{"hair rough", false, fibre(grey(0), 1, 1)},
		{"hair sleek", true, fibre(grey(0.2), 0.1, 0.1)},
		{"blender", false, NewBlender(Blender{BaseColor: paint, Roughness: number(0.5)})},
		{"blender clay", false, NewBlender(Blender{BaseColor: paint, DiffuseRoughness: one, SpecularLevel: number(0)})},
		{"blender brushed", false, NewBlender(Blender{
			BaseColor: paint, Metallic: number(0.7), SpecularTint: grey(0.5), Roughness: number(0.6), Anisotropy: number(0.6), Rotation: number(0.1),
		})},
		{"blender varnished velvet", false, NewBlender(Blender{
			BaseColor: paint, Roughness: one, Sheen: one, SheenRoughness: number(0.5), Coat: number(0.8), CoatTint: paint, CoatBump: tilted,
		})},
		{"blender bumpy satin on mirror", false, NewBlender(Blender{Metallic: one, Coat: one, CoatRoughness: number(0.5), Bump: tilted})},
		{"blender bumpy glass", false, NewBlender(Blender{Node: GlassNode, BaseColor: paint, Bump: tilted})},
		{"blender frosted", false, NewBlender(Blender{BaseColor: paint, Transmission: number(0.9), Roughness: number(0.65), SpecularTint: paint})},
		{"blender bumpy gloss", false, NewBlender(Blender{Node: GlossyNode, BaseColor: paint, Roughness: number(0.6), Bump: tilted})},
		{"blender bubble", false, NewBlender(Blender{Transmission: one, Eta: one, FilmThickness: number(400)})},
		{"blender oily glass", false, NewBlender(Blender{Transmission: one, Roughness: number(0.65), FilmThickness: number(300), FilmEta: number(2)})},
		{"blender oily paint", false, NewBlender(Blender{BaseColor: paint, Roughness: number(0.4), FilmThickness: number(300)})},
		{"blender refraction", false, NewBlender(Blender{Node: RefractionNode, Roughness: number(0.65)})},
		{"view mix", false, NewViewMix(NewDiffuse(Diffuse{Reflectance: paint}), glass(1.5, Roughness{}), ViewCurve{0.3, 0.5, 0.2})},
		{"view mix of glass", false, NewViewMix(NewDiffuse(Diffuse{}), glass(1.5, Roughness{}), ViewCurve{0.5, 0.6, 0.7})},
		{"sum", false, NewSum(NewDiffuse(Diffuse{Reflectance: grey(0.4)}), NewConductor(Conductor{Metal: gold()}))},
		{"mix", false, NewMix(Mix{First: glass(1.5, Roughness{}), Second: plastic(varnish(rough(0.3))), Amount: ramp(0.6, 1)})},
	}
})

// dependsOnView reports whether the camera's direction has a part of its own, as it has in Cycles. Such a material is held to its adjoint alone.
func (m specimen) dependsOnView() bool {
	return m.kind == blender && m.name != "blender clay" && m.name != "blender refraction" || strings.HasPrefix(m.name, "view")
}

func eachSpecimen(t *testing.T, test func(*testing.T, specimen)) {
	for _, m := range specimens() {
		t.Run(m.name, func(t *testing.T) { test(t, m) })
	}
}

// bent is a surface whose shading normal is well off its geometric one.
var bent = func() geom.Surface {
	frame := geom.NewFrame(geom.V(0.3, -0.2, 1).Unit())
	return geom.Surface{Ng: up, Ns: frame.Z, Dpdu: frame.X, Dpdv: frame.Y, UV: flat.UV}
}()

// eachEvent calls visit with samples of m on the bent surface, from all round and in both modes.
func eachEvent(m *Material, visit func(b *BSDF, wo geom.Vec, e *event)) {
	r := newRandom()
	for i := range 2000 {
		wo := anyDirection(r)
		b := shade(m, &bent, wo, Mode(i%2))
		// At the very horizon, rounding decides the cosine.
		e, ok := draw(b, r)
		if ok && min(b.cosO, geom.Abs(e.Wi.Dot(b.frame.Z)), geom.Abs(wo.Z), geom.Abs(e.Wi.Z)) > 0.01 {
			visit(b, wo, &e)
		}
	}
}

func TestSamplesFollowTheirDensity(t *testing.T) {
	eachSpecimen(t, func(t *testing.T, m specimen) {
		for _, z := range []float32{0.8, -0.35} {
			b := shade(m.Material, &flat, direction(z), Radiance)
			if m.narrow || b.IsSpecular() {
				return
			}
			var f spectrum.Sampled
			p := stattest.Directions(
				func(r *rand.Rand) (geom.Vec, bool) { e, ok := draw(b, r); return e.Wi, ok && !e.Specular },
				func(wi geom.Vec) float32 { pdf, _ := b.Eval(&f, wi); return pdf })
			if p < stattest.Significance {
				t.Errorf("from z = %v: p = %.2g", z, p)
			}
		}
	})
}

// At α = 0.001, a share 1/(1 + α²/s²) of the facets seen from above have a slope below s.
func TestNarrowLobeFollowsItsDensity(t *testing.T) {
	const alpha, rings, n = 0.001, 40, 40_000
	b := shade(NewConductor(Conductor{Metal: gold(), Roughness: rough(alpha)}), &bent, bent.Ns, Radiance)
	observed, expected, r := make([]float64, rings), make([]float64, rings), newRandom()
	for i := range n {
		expected[i%rings]++
		e, ok := draw(b, r)
		if !ok {
			continue
		}
		h := e.Wi.Add(bent.Ns).Unit()
		cos := h.Dot(bent.Ns)
		t2 := h.Cross(bent.Ns).Len2() / (cos * cos * alpha * alpha)
		observed[min(int(rings*t2/(1+t2)), rings-1)]++
		if want := 1 / (4 * geom.Pi * alpha * alpha * cos * cos * cos * cos * (1 + t2) * (1 + t2)); !near(e.PDF, want, 2e-3) {
			t.Fatalf("density %v, want %v", e.PDF, want)
		}
	}
	if p := stattest.ChiSquare(observed, expected); p < stattest.Significance {
		t.Errorf("p = %.2g", p)
	}
}

func TestSampleAgreesWithEval(t *testing.T) {
	eachSpecimen(t, func(t *testing.T, m specimen) {
		eachEvent(m.Material, func(b *BSDF, wo geom.Vec, e *event) {
			if e.Specular {
				return
			}
			var f spectrum.Sampled
			pdf, reverse := b.Eval(&f, e.Wi)
			f.Scale(&f, 1/pdf)
			if !near(pdf, e.PDF, 1e-4) || !near(reverse, e.Reverse, 1e-4) || !nearSpectra(&f, &e.weight, 1e-4) {
				t.Fatalf("from %v: sampled %+v, evaluated %v, %v, %v", wo, *e, pdf, reverse, f)
			}
		})
	})
}

func TestDiffuseBouncesInvert(t *testing.T) {
	for _, m := range []*Material{
		NewDiffuse(Diffuse{Reflectance: grey(0.5)}),
		NewCoatedDiffuse(CoatedDiffuse{Reflectance: grey(0.5), Coat: varnish(brushed(0.1, 0.4))}),
		NewPrincipled(Principled{BaseColor: grey(0.5), F0: grey(0.04), Anisotropy: Anisotropy{Strength: number(0.5)}}),
		NewPrincipled(Principled{BaseColor: grey(0.5), F0: grey(0.04), Sheen: Sheen{Color: grey(0.5)}, Clearcoat: Clearcoat{Weight: number(1)}}),
		NewSubstrate(Substrate{Diffuse: grey(0.5), Specular: grey(0.1), Roughness: rough(0.2)}),
		NewUber(Uber{Diffuse: grey(0.5), Gloss: grey(0.5), Refraction: grey(0.2), Eta: 1.5, Roughness: rough(0.2)}),
	} {
		random, b, diffused := newRandom(), shade(m, &bent, direction(0.7), Radiance), 0
		for range 1000 {
			lobe, u := random.Float32(), geom.Vec2{X: random.Float32(), Y: random.Float32()}
			var scatter Scatter
			if !b.SamplesDiffuse(lobe) || !b.Sample(&scatter, new(spectrum.Sampled), lobe, u.X, u.Y) {
				continue
			}
			if diffused++; geom.Abs(b.Invert(scatter.Wi).X-u.X)+geom.Abs(b.Invert(scatter.Wi).Y-u.Y) > 1e-5 {
				t.Fatalf("%v comes back as %v", u, b.Invert(scatter.Wi))
			}
		}
		if diffused < 300 {
			t.Errorf("only %d bounces in 1,000 are diffuse", diffused)
		}
	}
}

// Tracing a path from its other end must give the same throughput, and the densities exchanged.
func TestModesAreAdjoint(t *testing.T) {
	eachSpecimen(t, func(t *testing.T, m specimen) {
		tolerance := float32(1e-3)
		if m.narrow {
			tolerance = 1e-2
		}
		eachEvent(m.Material, func(b *BSDF, wo geom.Vec, e *event) {
			if e.Specular {
				return
			}
			var forth, back spectrum.Sampled
			b.Eval(&forth, e.Wi)
			pdf, reverse := shade(m.Material, &bent, e.Wi, 1-b.mode).Eval(&back, wo)
			if !near(pdf, e.Reverse, tolerance) || !near(reverse, e.PDF, tolerance) {
				t.Fatalf("from %v: sampled %+v, but the way back has %v, %v", wo, e.Scatter, pdf, reverse)
			}
			forth.Scale(&forth, geom.Abs(wo.Dot(bent.Ng)))
			back.Scale(&back, geom.Abs(e.Wi.Dot(bent.Ng)))
			if !nearSpectra(&forth, &back, tolerance) {
				t.Fatalf("from %v to %v: %v, but back %v", wo, e.Wi, forth, back)
			}
		})
	})
}

// The same for delta lobes, where the ratio of the densities stands for the change of measure.
func TestDeltaLobesAreAdjoint(t *testing.T) {
	eachSpecimen(t, func(t *testing.T, m specimen) {
		eachEvent(m.Material, func(b *BSDF, wo geom.Vec, e *event) {
			if !e.Specular {
				return
			}
			var back event
			other := shade(m.Material, &bent, e.Wi, 1-b.mode)
			// The lobe that leads back is at one end of the range of uLobe, or is searched for.
			for n := range 2000 {
				uLobe := min(float32(n%2)+float32(n/2*(1-n%2*2))/2000, geom.BelowOne)
				if other.Sample(&back.Scatter, &back.weight, uLobe, 0.5, 0.5) && back.Specular && back.Wi.Dot(wo) > 0.99999 {
					break
				}
			}
			back.weight.Scale(&back.weight, geom.Abs(e.Wi.Dot(bent.Ng)/wo.Dot(bent.Ng))*e.Reverse/e.PDF)
			retraced := back.Wi.Dot(wo) > 0.99999 && near(back.Eta*e.Eta, 1, 1e-5)
			if !retraced || !near(back.PDF*e.PDF, back.Reverse*e.Reverse, 5e-3) || !nearSpectra(&back.weight, &e.weight, 5e-3) {
				t.Fatalf("from %v: %+v, but back %+v", wo, *e, back)
			}
		})
	})
}

// f(o, i)/ηo² = f(i, o)/ηi²
func TestReciprocity(t *testing.T) {
	eachSpecimen(t, func(t *testing.T, m specimen) {
		if m.dependsOnView() {
			return
		}
		eachEvent(m.Material, func(b *BSDF, wo geom.Vec, e *event) {
			// A translucent surface both refracts and does not, a tilted clearcoat has a cosine of its own, and hair has none.
			if e.Specular || b.mode == Importance || b.uber.translucent && e.Wi.Dot(b.frame.Z) < 0 || strings.Contains(m.name, "tilted") || b.kind == hair {
				return
			}
			var forth, back spectrum.Sampled
			b.Eval(&forth, e.Wi)
			shade(m.Material, &bent, e.Wi, Radiance).Eval(&back, wo)
			forth.Scale(&forth, b.cosO*e.Eta*e.Eta)
			back.Scale(&back, geom.Abs(e.Wi.Dot(b.frame.Z)))
			if !nearSpectra(&forth, &back, 1e-2) {
				t.Fatalf("from %v to %v: %v, but back %v", wo, e.Wi, forth, back)
			}
		})
	})
}

func TestEnergyIsConserved(t *testing.T) {
	eachSpecimen(t, func(t *testing.T, m specimen) {
		for _, z := range []float32{1, 0.7, 0.3, 0.05, -0.05, -0.6, -0.9} {
			if a := albedoOf(m.Material, direction(z)); !(a.Max() < 1.01) {
				t.Errorf("from z = %v: albedo %v", z, a)
			}
		}
	})
}

func TestLosslessMaterialsKeepAllEnergy(t *testing.T) {
	for name, m := range map[string]*Material{
		"diffuse": NewDiffuse(Diffuse{Reflectance: grey(1)}),
		"sheet":   NewDiffuseTransmission(DiffuseTransmission{Reflectance: grey(0.3), Transmittance: grey(0.7)}),
		"metal":   NewConductor(Conductor{Metal: Metal{Reflectance: grey(1)}, Roughness: rough(0.001)}),
		"glass":   glass(1.5, rough(0.001)),
		"hair":    fibre(grey(0), 0.3, 0.3),
		"plastic": NewCoatedDiffuse(CoatedDiffuse{Reflectance: grey(1), Coat: Coat{Eta: 1.5, MaxDepth: 1000}}),
	} {
		for _, z := range []float32{1, 0.2, -0.5, -0.9} {
			if a := albedoOf(m, direction(z)); !near(a[0], 1, 0.005) {
				t.Errorf("%s from z = %v: albedo %v", name, z, a[0])
			}
		}
	}
}

func TestDegenerateInputGivesFiniteOutput(t *testing.T) {
	var directions []geom.Vec
	for _, z := range []float32{1, geom.BelowOne, 0.745356, 1e-3, 2e-7, 1e-20, 0} {
		directions = append(directions, direction(z), direction(-z), direction(z).Neg(), direction(-z).Neg())
	}
	edges := []float32{0, 0.5, geom.BelowOne}
	surfaces := []geom.Surface{flat, bent, {Ng: up, Ns: up}}
	eachSpecimen(t, func(t *testing.T, m specimen) {
		for n := range 2 * len(surfaces) {
			for _, wo := range directions {
				b := shade(m.Material, &surfaces[n/2], wo, Mode(n%2))
				for _, wi := range directions {
					var e event
					if e.PDF, e.Reverse = b.Eval(&e.weight, wi); !e.isSound() {
						t.Fatalf("from %v to %v: %+v", wo, wi, e)
					}
				}
				for i := range 27 {
					var e event
					ok := b.Sample(&e.Scatter, &e.weight, edges[i%3], edges[i/3%3], edges[i/9])
					if ok && !(e.isSound() && e.PDF > 0 && near(e.Wi.Len(), 1, 1e-4)) {
						t.Fatalf("from %v: %+v", wo, e)
					}
				}
			}
		}
	})
}

func (e *event) isSound() bool {
	for _, x := range append(e.weight[:], e.PDF, e.Reverse) {
		if !(x >= 0 && x < geom.Far) {
			return false
		}
	}
	return true
}

func TestTraitsAreTruthful(t *testing.T) {
	eachSpecimen(t, func(t *testing.T, m specimen) {
		wo := direction(0.6)
		b := shade(m.Material, &flat, wo, Radiance)
		var first, last event
		b.Sample(&first.Scatter, &first.weight, 0, 0.4, 0.7)
		b.Sample(&last.Scatter, &last.weight, geom.BelowOne, 0.4, 0.7)
		if !b.HasLobes() && first != last {
			t.Error("uses uLobe without having lobes")
		}
		if pdf, _ := b.Eval(&first.weight, first.Wi); b.IsSpecular() && (pdf != 0 || !first.Specular || !last.Specular) {
			t.Error("is specular, but has another lobe")
		}
		if want := m.name == "glass flint"; b.IsDispersive() != want {
			t.Errorf("IsDispersive is not %v", want)
		}

		// What the material does not ask for makes no difference.
		bare := flat
		if !m.NeedsTangents() {
			bare.Dpdu, bare.Dpdv = geom.V(3, 1, 0), geom.Vec{}
			if !m.NeedsUV() {
				bare.UV = geom.Vec2{}
			}
		}
		if *shade(m.Material, &bare, wo, Radiance) != *b {
			t.Error("reads more of the surface than it asks for")
		}
		var unchosen BSDF
		if m.Shade(&unchosen, &flat, wo, wavelengths, Radiance, -1); !m.NeedsChoice() && unchosen != *b {
			t.Error("uses a number that it does not ask for")
		}
	})
}

// A BSDF is overwritten in place, so nothing of the last material may show through.
func TestShadeLeavesNothingBehind(t *testing.T) {
	wo := direction(0.6)
	eachSpecimen(t, func(t *testing.T, m specimen) {
		want, _ := draw(shade(m.Material, &bent, wo, Radiance), newRandom())
		for _, before := range specimens() {
			b := shade(before.Material, &flat, direction(-0.2), Importance)
			m.Shade(b, &bent, wo, wavelengths, Radiance, 0.5)
			if got, _ := draw(b, newRandom()); got != want {
				t.Fatalf("after %s: %+v, want %+v", before.name, got, want)
			}
		}
	})
}

func TestNothingIsAllocated(t *testing.T) {
	eachSpecimen(t, func(t *testing.T, m specimen) {
		if n := testing.AllocsPerRun(5, func() {
			var b BSDF
			var e event
			s := bent
			m.Shade(&b, &s, direction(0.6), wavelengths, Importance, 0.5)
			b.Sample(&e.Scatter, &e.weight, 0.5, 0.4, 0.7)
			b.Eval(&e.weight, up)
		}); n != 0 {
			t.Errorf("%v allocations", n)
		}
	})
}
