//go:build amd64 || arm64

package denoise

import (
	"slices"
	"testing"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/rng"
)

// runKernels returns all that the kernels make of some random numbers.
func runKernels() (results []float32) {
	const stride = 21
	var random rng.Stream
	fill := func(p []float32) []float32 {
		for i := range p {
			p[i] = 0.1 + float32(random.Float64())
		}
		return p
	}
	var b [4]block
	for i := range b {
		fill(b[i][:])
	}
	p, out := fill(make(plane, stride*(blockHeight+1))), make(plane, 3*lanes)

	convolve(out[:19], p, p[:5], stride)
	squares := load(&b[0], p, stride, 0.05)
	addPatchDistance(&b[1], p, p[1:], p[2:], p[3:], stride, (*[4]float32)(p[9:]))
	addSquares(&b[2], &b[0], 7)
	falloff(&b[1], &b[2], p, stride, 2, 1.5)
	multiply(&b[3], &b[3], &b[0])
	var dots [4]float32
	dot4(&dots, &b[1], &b)
	predict(p, stride, &b[1], b[:3], []float32{1, 2, 3})
	return slices.Concat(out[:19], []float32{squares}, b[0][:], b[1][:], b[2][:], b[3][:], dots[:], p)
}

func TestAssemblyAgreesWithGo(t *testing.T) {
	if !vectorised {
		t.Skip("needs AVX2 or NEON")
	}
	got := runKernels()
	vectorised = false
	defer func() { vectorised = true }()
	for i, want := range runKernels() {
		if !(geom.Abs(got[i]-want) <= 1e-5*(want+0.01)) {
			t.Errorf("result %d is %v, not %v", i, got[i], want)
		}
	}
}

// BenchmarkWindow fits one window, in which the albedo varies.
func BenchmarkWindow(b *testing.B) {
	s := newSynthetic(blockWidth, blockHeight, 0.3, 1)
	f := newFilter(&s.Picture, 1, 1)
	band := f.demodulate(0, s.Height)
	g := band.grid
	r := regression{
		scale: &band.scale, guide: band.colour, guideVariance: band.divisor[0], level: band.divisor[0], precision: band.divisor[0],
		targets: band.colour[:], sums: band.raw[:], weights: f.newPlane(g),
	}
	for w := newWindow(&r); b.Loop(); {
		w.fit(g.index(windowRadius, windowRadius))
	}
}
