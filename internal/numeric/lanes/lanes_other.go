//go:build !amd64 && !arm64

package lanes

// With no assembly, the calls to these are compiled away.
const vectorised = false

func sigmoidSIMD(_, _ *Vector, _, _, _, _, _ float32) {}
func fresnelSIMD(_, _, _ *Vector, _, _ float32)       {}
func attenuateSIMD(_, _ *Vector, _ float32)           {}
