//go:build amd64 || arm64

package bvh

import "github.com/metrolight/metrolight/internal/system/simd"

func measure(refs []reference, bounds, centres *reference) {
	if simd.Enabled && len(refs) > 0 {
		measureSIMD(refs, bounds, centres)
		return
	}
	measureInGo(refs, bounds, centres)
}

func sweep(refs []reference, g *binning) {
	if simd.Enabled && len(refs) > 0 {
		sweepSIMD(refs, g)
		return
	}
	sweepInGo(refs, g)
}

//go:noescape
func measureSIMD(refs []reference, bounds, centres *reference)

//go:noescape
func sweepSIMD(refs []reference, grid *binning)
