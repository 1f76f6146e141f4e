//go:build !amd64 && !arm64

package denoise

// With no assembly, the calls to these are compiled away.
const vectorised = false

func convolveSIMD(_, _, _ []float32, _ int)                                     {}
func loadSIMD(_ *block, _ []float32, _ int, _ float32) float32                  { return 0 }
func addPatchDistanceSIMD(_ *block, _, _, _, _ []float32, _ int, _ *[4]float32) {}
func addSquaresSIMD(_, _ *block, _ float32)                                     {}
func falloffSIMD(_, _ *block, _ []float32, _ int, _, _ float32)                 {}
func multiplySIMD(_, _, _ *block)                                               {}
func dot4SIMD(_ *[4]float32, _ *block, _ *[4]block)                             {}
func predictSIMD(_ []float32, _ int, _ *block, _ []block, _ []float32)          {}
