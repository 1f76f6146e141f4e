//go:build amd64 || arm64

package lanes

import (
	"math/rand/v2"
	"testing"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/system/simd"
)

func TestAssemblyAgreesWithGo(t *testing.T) {
	if !simd.Enabled {
		t.Skip("needs AVX2 or NEON")
	}
	defer func() { vectorised = true }()
	random := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		var a, b Vector
		for i := range a {
			a[i], b[i] = 4*random.Float32(), 100*random.Float32()*random.Float32()
		}
		x, y := random.Float32(), random.Float32()
		for name, c := range map[string]struct {
			run   func(*Vector)
			floor float32
		}{
			"Sigmoid":   {func(out *Vector) { Sigmoid(out, &a, geom.V(x, -y, x-y), y+0.01, 2) }, 1e-6},
			"Fresnel":   {func(out *Vector) { Fresnel(out, &a, &b, x, y) }, 1e-6},
			"Attenuate": {func(out *Vector) { *out = a; Attenuate(out, &b, 10*x) }, 1e-37},
		} {
			var got, want Vector
			vectorised = true
			c.run(&got)
			vectorised = false
			c.run(&want)
			for i := range got {
				if !(geom.Abs(got[i]-want[i]) <= 1e-4*want[i]+c.floor) {
					t.Fatalf("%s: assembly gives %v, and Go %v", name, got, want)
				}
			}
		}
	}
}

func BenchmarkLanes(b *testing.B) {
	var out Vector
	x := Vector{0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4}
	for name, run := range map[string]func(){
		"Sigmoid":   func() { Sigmoid(&out, &x, geom.V(1, -2, 3), 1, 1) },
		"Fresnel":   func() { Fresnel(&out, &x, &x, 0.5, 1) },
		"Attenuate": func() { out = x; Attenuate(&out, &x, 0) },
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				run()
			}
		})
	}
}
