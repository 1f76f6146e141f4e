//go:build !amd64 && !arm64

package sobol

func block(out *Block, reversedIndex, seed uint32) { blockGo(out, reversedIndex, seed) }
