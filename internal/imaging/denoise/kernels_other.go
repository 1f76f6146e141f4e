//go:build !amd64

package denoise

// With no assembly, the calls to these are compiled away.
const vectorised = false

func convolveAVX2(_, _, _ []float32, _ int)                                     {}
func loadAVX2(_ *block, _ []float32, _ int, _ float32) float32                  { return 0 }
func addPatchDistanceAVX2(_ *block, _, _, _, _ []float32, _ int, _ *[4]float32) {}
func addSquaresAVX2(_, _ *block, _ float32)                                     {}
func falloffAVX2(_, _ *block, _ []float32, _ int, _, _ float32)                 {}
func multiplyAVX2(_, _, _ *block)                                               {}
func dot4AVX2(_ *[4]float32, _ *block, _ *[4]block)                             {}
func predictAVX2(_ []float32, _ int, _ *block, _ []block, _ []float32)          {}
