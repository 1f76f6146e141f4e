//go:build !linux

package hugepage

const available = false

func advise([]byte) {}

// PrepareHeap does nothing on this system.
func PrepareHeap() {}
