package sobol

import "github.com/metrolight/metrolight/internal/system/simd"

func block(out *Block, reversedIndex, seed uint32) {
	if simd.AVX2 {
		blockAVX2(out, reversedIndex, seed)
	} else {
		blockGo(out, reversedIndex, seed)
	}
}

//go:noescape
func blockAVX2(out *Block, reversedIndex, seed uint32)
