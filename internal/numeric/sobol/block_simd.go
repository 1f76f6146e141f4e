//go:build amd64 || arm64

package sobol

import "github.com/metrolight/metrolight/internal/system/simd"

func block(out *Block, reversedIndex, seed uint32) {
	if simd.Enabled {
		blockSIMD(out, reversedIndex, seed)
	} else {
		blockGo(out, reversedIndex, seed)
	}
}

//go:noescape
func blockSIMD(out *Block, reversedIndex, seed uint32)
