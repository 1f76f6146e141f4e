package spectrum

import (
	"math/rand/v2"
	"testing"
)

// Results go to these so that the compiler cannot drop the work.
var (
	sinkRGB     RGB
	sinkSampled Sampled
	sinkFloat   float32
)

func randomColours(n int) []RGB {
	random := rand.New(rand.NewPCG(1, 2))
	colours := make([]RGB, n)
	for i := range colours {
		colours[i] = RGB{random.Float32(), random.Float32(), random.Float32()}
	}
	return colours
}

func BenchmarkFromRGB(b *testing.B) {
	const count = 1 << 14
	scattered, similar, grey := randomColours(count), make([]RGB, count), make([]RGB, count)
	for i, c := range scattered {
		similar[i], grey[i] = c.Scale(0.15).Add(RGB{0.5, 0.3, 0.1}), RGB{c.R, c.R, c.R}
	}
	for _, bench := range []struct {
		name    string
		colours []RGB
		role    Role
	}{
		{"scattered", scattered, Albedo},
		{"similar", similar, Albedo},
		{"grey", grey, Albedo},
		{"illuminant", similar, Illuminant},
	} {
		b.Run(bench.name, func(b *testing.B) {
			for i := range b.N {
				FromRGB(&sinkSampled, bench.colours[i%count], bench.role, Wavelengths{Set: uint8(i)})
			}
		})
	}
}

func BenchmarkSpaceTable(b *testing.B) {
	colours := randomColours(1000)
	for _, name := range []string{"srgb", "aces2065-1"} {
		b.Run(name, func(b *testing.B) {
			for i := range b.N {
				sinkFloat = spaces[name].Table(colours[i%len(colours)], Albedo).Max()
			}
		})
	}
}

func BenchmarkWavelengthsRGB(b *testing.B) {
	for i := range b.N {
		w := Wavelengths{Set: uint8(i)}
		sinkRGB = w.RGB(SRGB.illuminant.At(w))
	}
}

// BenchmarkBounce does the spectral arithmetic of one vertex of a path.
func BenchmarkBounce(b *testing.B) {
	paint, lamp := SRGB.Table(RGB{0.8, 0.5, 0.2}, Albedo), SRGB.illuminant
	for i := range b.N {
		w := Wavelengths{Set: uint8(i)}
		var f, light Sampled
		f.Scale(paint.At(w), 0.3)
		light.MulScale(&f, lamp.At(w), 0.5)
		sinkSampled.AddScaled(&light, 1e-9)
		f.Mul(&f, paint.At(w))
		sinkFloat = f.Max()
	}
}
