package denoise

import "github.com/metrolight/metrolight/internal/system/simd"

var vectorised = simd.AVX2

//go:noescape
func convolveAVX2(out, p, taps []float32, step int)

//go:noescape
func loadAVX2(out *block, p []float32, stride int, offset float32) (squares float32)

//go:noescape
func addPatchDistanceAVX2(sum *block, red, green, blue, variance []float32, stride int, centre *[4]float32)

//go:noescape
func addSquaresAVX2(sum, x *block, scale float32)

//go:noescape
func falloffAVX2(patch, distance *block, factors []float32, stride int, scale, offset float32)

//go:noescape
func multiplyAVX2(out, a, b *block)

//go:noescape
func dot4AVX2(out *[4]float32, a *block, b *[4]block)

//go:noescape
func predictAVX2(sum []float32, stride int, weight *block, terms []block, coefficients []float32)
