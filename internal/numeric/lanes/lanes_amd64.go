package lanes

import "github.com/metrolight/metrolight/internal/system/simd"

var vectorised = simd.AVX2

//go:noescape
func sigmoidAVX2(out, t *[8]float32, c0, c1, c2, k, half float32)

//go:noescape
func fresnelAVX2(out, eta, k *[8]float32, cos, scale float32)

//go:noescape
func attenuateAVX2(v, depth *[8]float32, offset float32)
