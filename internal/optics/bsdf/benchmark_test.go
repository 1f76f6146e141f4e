package bsdf

import (
	"slices"
	"testing"

	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// BenchmarkScattering times each operation over varied directions above the surface.
func BenchmarkScattering(b *testing.B) {
	const n = 256
	var directions [n]geom.Vec
	var u [n][3]float32
	r := newRandom()
	for i := range n {
		directions[i] = geom.SampleCosine(r.Float32(), r.Float32())
		u[i] = [3]float32{r.Float32(), r.Float32(), r.Float32()}
	}
	for _, m := range specimens() {
		if !slices.Contains([]string{"diffuse", "mirror", "metal", "glass", "glass frosted", "plastic", "plastic rough", "lacquer brushed", "principled", "principled clearcoat", "uber plastic"}, m.name) {
			continue
		}
		var e event
		var scratch BSDF
		shaded := shade(m.Material, &flat, direction(0.7), Radiance)
		b.Run(m.name+"/Shade", func(b *testing.B) {
			for i := uint(0); b.Loop(); i++ {
				m.Shade(&scratch, &flat, directions[i%n], wavelengths, Radiance, 0)
			}
		})
		b.Run(m.name+"/Eval", func(b *testing.B) {
			for i := uint(0); b.Loop(); i++ {
				shaded.Eval(&e.weight, directions[i%n])
			}
		})
		b.Run(m.name+"/Sample", func(b *testing.B) {
			for i := uint(0); b.Loop(); i++ {
				shaded.Sample(&e.Scatter, &e.weight, u[i%n][0], u[i%n][1], u[i%n][2])
			}
		})
	}
}

func BenchmarkResponse(b *testing.B) {
	for name, metallic := range map[string]bool{"diffuse": false, "metal": true} {
		l := layer{eta: 1.5, depth: 0.01, top: ggx{0.1, 0.1}, base: ggx{0.3, 0.3}, metallic: metallic, bounces: 5}
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				l.response()
			}
		})
	}
}
