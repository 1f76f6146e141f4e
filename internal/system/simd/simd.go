// Package simd says whether the assembly routines can run on this processor.
package simd

import (
	"runtime"

	"golang.org/x/sys/cpu"
)

// Enabled is true if the processor has NEON, or has AVX2, FMA and the bit instructions that came with
// them. GODEBUG=cpu.asimd=off or cpu.avx2=off makes it false, and so selects the Go twins.
var Enabled = cpu.ARM64.HasASIMD || cpu.X86.HasAVX2 && cpu.X86.HasFMA && cpu.X86.HasBMI1 && cpu.X86.HasBMI2 && cpu.X86.HasPOPCNT

// Name returns which routines are in use.
func Name() string {
	switch {
	case !Enabled:
		return "pure Go"
	case runtime.GOARCH == "arm64":
		return "NEON"
	}
	return "AVX2"
}
