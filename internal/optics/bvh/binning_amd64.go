package bvh

import "github.com/metrolight/metrolight/internal/system/simd"

func measure(refs []reference, bounds, centres *reference) {
	if simd.AVX2 && len(refs) > 0 {
		measureAVX2(refs, bounds, centres)
		return
	}
	measureInGo(refs, bounds, centres)
}

func sweep(refs []reference, g *binning) {
	if simd.AVX2 && len(refs) > 0 {
		sweepAVX2(refs, g)
		return
	}
	sweepInGo(refs, g)
}

//go:noescape
func measureAVX2(refs []reference, bounds, centres *reference)

//go:noescape
func sweepAVX2(refs []reference, grid *binning)
