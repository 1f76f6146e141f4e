package film

import (
	"math"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
)

// steps is how many entries a kernel has for each pixel of distance.
const steps = 64

// kernel is one axis of a pixel filter, as a table whose integral is one.
type kernel struct {
	radius float32
	table  []float32 // by distance; zero from radius on
}

func newKernel(f *model.Filter, radius float32) kernel {
	radius = max(geom.Floor(radius*steps+0.5), 1) / steps // whole entries, so that taps reach all that the integral counts
	k := kernel{radius: radius, table: make([]float32, int(radius*steps)+2)}
	var integral float64
	for i := range k.table {
		if x := (float64(i) + 0.5) / steps; x < float64(radius) {
			k.table[i] = float32(profile(f, x, float64(radius)))
			integral += 2 * float64(k.table[i]) / steps
		}
	}
	if !(integral > 0) { // a Gaussian too narrow for the table
		clear(k.table)
		k.table[0], integral = 1, 2.0/steps
	}
	for i := range k.table {
		k.table[i] /= float32(integral)
	}
	return k
}

// profile returns a filter at a distance x below its radius, as pbrt-v4 defines it.
func profile(f *model.Filter, x, radius float64) float64 {
	switch f.Kind {
	case model.TriangleFilter:
		return radius - x
	case model.GaussianFilter:
		bell := func(x float64) float64 { return math.Exp(-x * x / (2 * float64(f.Sigma*f.Sigma))) }
		return bell(x) - bell(radius)
	case model.MitchellFilter:
		return mitchell(2*x/radius, float64(f.B), float64(f.C))
	case model.SincFilter:
		return sinc(x) * sinc(x/float64(f.Tau))
	}
	return 1
}

// mitchell is six times the cubic of Mitchell and Netravali (1988), for x in [0, 2].
func mitchell(x, b, c float64) float64 {
	if x < 1 {
		return ((12-9*b-6*c)*x+(12*b+6*c-18))*x*x + 6 - 2*b
	}
	return ((-(b+6*c)*x+(6*b+30*c))*x-(12*b+48*c))*x + 8*b + 24*c
}

func sinc(x float64) float64 { return math.Sin(math.Pi*x) / (math.Pi * x) }

// margin returns how many pixels beyond its own a pixel's filter reaches into.
func (k *kernel) margin() int { return int(math.Ceil(float64(k.radius) - 0.5)) }

// maxTaps is the most pixels that a kernel covers.
const maxTaps = 2*model.MaxFilterRadius + 1

// reach returns the run of the pixels 0 to size−1 that a sample at x has weights for. It is empty if n is not positive.
func (k *kernel) reach(x float32, size int) (first, n int) {
	const shift = 2 * model.MaxFilterRadius // makes truncation round down
	first = max(int(x-k.radius+(0.5+shift))-shift, 0)
	return first, min(min(int(x+k.radius+(0.5+shift))-shift, size)-first, maxTaps)
}

// taps returns the weights that a sample at x has for a run of the pixels 0 to size−1.
func (k *kernel) taps(room *[maxTaps]float32, x float32, size int) (first int, weights []float32) {
	first, n := k.reach(x, size)
	weights = room[:max(n, 0)]
	offset := (float32(first) + 0.5 - x) * steps
	for i := range weights {
		entry := int(offset)
		weights[i] = k.table[min(max(entry, -entry), len(k.table)-1)]
		offset += steps
	}
	return first, weights
}

// coverage returns, for each of size pixels, the part of its filter's integral
// that lies between lo and hi.
func (k *kernel) coverage(size, lo, hi int) []float32 {
	covered := make([]float32, size)
	for pixel := range covered {
		for i, weight := range k.table {
			distance := (float32(i) + 0.5) / steps
			if float32(pixel-lo)+0.5 > distance {
				covered[pixel] += weight / steps
			}
			if float32(hi-pixel)-0.5 > distance {
				covered[pixel] += weight / steps
			}
		}
	}
	return covered
}
