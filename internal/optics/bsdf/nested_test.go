package bsdf

import (
	"testing"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// glassesOf returns each kind of material that refracts, with one index and a tint that a whole solid of it has.
func glassesOf(index, tint float32) map[string]*Material {
	eta := spectrum.Constant(index)
	plain := NewDielectric(Dielectric{Eta: eta, Transmission: grey(geom.Sqrt(tint))})
	gltf := NewPrincipled(Principled{BaseColor: grey(tint), F0: grey(NormalReflectance(index)), Transmission: texture.ConstantFloat(1), Eta: eta})
	return map[string]*Material{"dielectric": plain, "principled": gltf, "mix": NewMix(Mix{plain, gltf, texture.ConstantFloat(0.5)})}
}

func TestABoundaryBetweenSolidsHasTheRatioOfTheirIndices(t *testing.T) {
	const tint = 0.25
	for _, index := range []float32{1, 1.33, 1.5} {
		for name, glass := range glassesOf(index, 1) {
			for liquidName, liquid := range glassesOf(1.33, tint) {
				var b BSDF
				var reflected, refracted Scatter
				var weight spectrum.Sampled
				glass.Between(glass, liquid, liquid).Shade(&b, &flat, direction(0.8), wavelengths, Importance, 0.7)
				ratio := index / 1.33
				reflectance := fresnelDielectric(0.8, ratio)
				b.Sample(&reflected, &weight, 0.99*reflectance, 0, 0)
				b.Sample(&refracted, &weight, 1.01*reflectance, 0, 0)
				if !near(refracted.Eta, ratio, 1e-6) || !near(weight[0], geom.Sqrt(tint), 1e-5) || (reflected.Wi.Z > 0) != (ratio != 1) {
					t.Errorf("%s of %v in %s: %+v, then %+v with %v", name, index, liquidName, reflected, refracted, weight[0])
				}
			}
		}
	}
}

func TestOnlyAClearBoundaryBetweenEqualIndicesIsInvisible(t *testing.T) {
	water, tinted, denser := glassesOf(1.33, 1), glassesOf(1.33, 0.9), glassesOf(1.34, 1)
	for name, m := range water {
		if !m.Between(m, water["dielectric"], nil).IsInvisible() {
			t.Errorf("%s shows in its own kind", name)
		}
		if m.IsInvisible() || m.Between(m, denser[name], nil).IsInvisible() || m.Between(m, tinted[name], tinted[name]).IsInvisible() {
			t.Errorf("%s does not show where it should", name)
		}
	}
}
