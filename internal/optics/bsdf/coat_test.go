package bsdf

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/testkit/stattest"
	"github.com/metrolight/metrolight/internal/testkit/testenv"
)

func TestCoatsMatchTheRandomWalk(t *testing.T) {
	// The metals are about gold's red and blue.
	bright := func(base, top Roughness) stack { return metalStack(0.15, 3.4, base, varnish(top)) }
	dark := func(base, top Roughness) stack { return metalStack(1.4, 1.9, base, varnish(top)) }
	for _, c := range []struct {
		name string
		stack
		albedo    float64 // the relative error allowed
		misplaced float64 // the share of the light that may be in the wrong cell of the pattern
	}{
		{"smooth on diffuse", diffuseStack(0.8, varnish(Roughness{})), 0.005, 0.02},
		{"polished on diffuse", diffuseStack(0.58, varnish(rough(0.001))), 0.005, 0.02},
		{"satin on diffuse", diffuseStack(0.64, varnish(rough(0.1))), 0.005, 0.02},
		{"rough on diffuse", diffuseStack(0.8, varnish(rough(0.316))), 0.005, 0.02},
		{"textured on diffuse", diffuseStack(0.8, varnish(varied(ramp(0, 1)))), 0.005, 0.02},
		{"brushed on diffuse", diffuseStack(0.8, varnish(brushed(0.05, 0.4))), 0.03, 0.03},
		{"thick on diffuse", diffuseStack(0.9, Coat{Eta: 2, Thickness: 0.3, Roughness: rough(0.2)}), 0.01, 0.03},
		{"cut short on diffuse", diffuseStack(1, Coat{Eta: 1.5, MaxDepth: 4}), 0.005, 0.02},
		{"hazy on dark diffuse", diffuseStack(0.1, Coat{Eta: 1.5, Thickness: 0.5, Albedo: grey(0.9)}), 0.03, 0.04},
		{"hazy and satin on diffuse", diffuseStack(0.8, Coat{Eta: 1.5, Thickness: 0.3, Albedo: grey(0.5), Asymmetry: 0.4, Roughness: rough(0.1)}), 0.03, 0.04},
		{"milky on diffuse", diffuseStack(0.5, Coat{Eta: 1.3, Thickness: 4, Albedo: grey(0.97), MaxDepth: 20}), 0.05, 0.04},
		{"hazy on mirror", metalStack(0.15, 3.4, Roughness{}, Coat{Eta: 1.5, Thickness: 0.3, Albedo: grey(0.8)}), 0.03, 0.04},
		{"smooth on mirror", dark(Roughness{}, Roughness{}), 0.005, 0.01},
		{"smooth on satin metal", bright(rough(0.15), Roughness{}), 0.01, 0.1},
		{"satin on mirror", bright(Roughness{}, rough(0.141)), 0.01, 0.18},
		{"satin on bright rough metal", bright(rough(0.447), rough(0.141)), 0.01, 0.03},
		{"satin on dark rough metal", dark(rough(0.447), rough(0.141)), 0.01, 0.03},
		{"rough on dark satin metal", dark(rough(0.15), rough(0.4)), 0.03, 0.1},
		{"textured on textured metal", bright(varied(ramp(0, 1)), varied(ramp(0, 0.3))), 0.015, 0.06},
	} {
		t.Run(c.name, func(t *testing.T) {
			if !strings.HasPrefix(c.name, "satin on") {
				testenv.Slow(t)
			}
			t.Parallel()
			for _, z := range []float32{0.95, 0.6, 0.3} {
				want, standardError := c.simulate(direction(z), 60_000)
				got := c.closedForm(direction(z), 10_000)
				noise := standardError * distuv.UnitNormal.Quantile(1-stattest.Significance/2)
				if math.Abs(got.total()-want.total()) > c.albedo*want.total()+noise {
					t.Errorf("from z = %v: albedo %.4f, want %.4f", z, got.total(), want.total())
				}
				if misplaced := got.distance(&want) / (2 * want.total()); misplaced > c.misplaced {
					t.Errorf("from z = %v: %.3f of the light is misplaced", z, misplaced)
				}
			}
		})
	}
}

func TestExtremeCoatsGiveFiniteOutput(t *testing.T) {
	for _, eta := range []float32{0, 1e-9, 0.999999, 1.000001, 40, 1e30} {
		for _, c := range []Coat{
			{Eta: eta, MaxDepth: 1 << 16},
			{Eta: eta, Roughness: rough(0.001), Thickness: 0.01},
			{Eta: eta, Roughness: brushed(0, 1e9), MaxDepth: 1},
			{Eta: eta, Roughness: rough(0.3), Thickness: 1e38, Albedo: grey(1), Asymmetry: -3},
		} {
			for _, m := range []*Material{
				NewCoatedDiffuse(CoatedDiffuse{Reflectance: grey(1), Coat: c}),
				NewCoatedConductor(CoatedConductor{Metal: Metal{Reflectance: grey(1)}, Roughness: rough(0.1), Coat: c}),
			} {
				eachEvent(m, func(_ *BSDF, wo geom.Vec, e *event) {
					if !e.isSound() {
						t.Fatalf("%+v from %v: %+v", c, wo, *e)
					}
				})
				if a := albedoOf(m, direction(0.7)); !(a[0] < 1.02) {
					t.Errorf("%+v: albedo %v", c, a[0])
				}
			}
		}
	}
}

func TestEqualCoatsShareTheirResponse(t *testing.T) {
	a, b := newCoat(varnish(rough(0.3)), nil), newCoat(varnish(rough(0.3)), nil)
	if a.responses[0][0] != b.responses[0][0] {
		t.Error("the response was worked out twice")
	}
}
