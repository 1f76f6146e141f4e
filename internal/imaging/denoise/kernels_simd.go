//go:build amd64 || arm64

package denoise

import "github.com/metrolight/metrolight/internal/system/simd"

var vectorised = simd.Enabled

//go:noescape
func convolveSIMD(out, p, taps []float32, step int)

//go:noescape
func loadSIMD(out *block, p []float32, stride int, offset float32) (squares float32)

//go:noescape
func addPatchDistanceSIMD(sum *block, red, green, blue, variance []float32, stride int, centre *[4]float32)

//go:noescape
func addSquaresSIMD(sum, x *block, scale float32)

//go:noescape
func falloffSIMD(patch, distance *block, factors []float32, stride int, scale, offset float32)

//go:noescape
func multiplySIMD(out, a, b *block)

//go:noescape
func dot4SIMD(out *[4]float32, a *block, b *[4]block)

//go:noescape
func predictSIMD(sum []float32, stride int, weight *block, terms []block, coefficients []float32)
