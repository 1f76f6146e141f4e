//go:build amd64 || arm64

package lanes

import "github.com/metrolight/metrolight/internal/system/simd"

var vectorised = simd.Enabled

//go:noescape
func sigmoidSIMD(out, t *[8]float32, c0, c1, c2, k, half float32)

//go:noescape
func fresnelSIMD(out, eta, k *[8]float32, cos, scale float32)

//go:noescape
func attenuateSIMD(v, depth *[8]float32, offset float32)
