// Package simd says whether the assembly routines can run on this processor.
package simd

import "golang.org/x/sys/cpu"

// AVX2 is true if the processor has AVX2, FMA and the bit instructions that came
// with them. GODEBUG=cpu.avx2=off makes it false, and so selects the Go twins.
var AVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA && cpu.X86.HasBMI1 && cpu.X86.HasBMI2 && cpu.X86.HasPOPCNT
