//go:build !amd64

package lanes

// With no assembly, the calls to these are compiled away.
const vectorised = false

func sigmoidAVX2(_, _ *Vector, _, _, _, _, _ float32) {}
func fresnelAVX2(_, _, _ *Vector, _, _ float32)       {}
func attenuateAVX2(_, _ *Vector, _ float32)           {}
