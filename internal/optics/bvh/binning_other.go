//go:build !amd64 && !arm64

package bvh

func measure(refs []reference, bounds, centres *reference) { measureInGo(refs, bounds, centres) }
func sweep(refs []reference, g *binning)                   { sweepInGo(refs, g) }
