//go:build generate

// Package asmgen lets the generators of assembly write AVX2 code as
// expressions. Each function emits instructions and returns where the result is.
package asmgen

import (
	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Predicates for Compare. All are false for NaN.
const (
	Equal        = U8(0x00)
	Less         = U8(0x11)
	LessEqual    = U8(0x12)
	GreaterEqual = U8(0x1d)
	Greater      = U8(0x1e)
)

// Lanes declares a vector of eight lanes.
func Lanes(name string, lanes [8]uint32) Mem {
	m := GLOBL(name, RODATA|NOPTR)
	for i, lane := range lanes {
		DATA(4*i, U32(lane))
	}
	return m
}

// Splat declares a vector with x in every lane.
func Splat(name string, x uint32) Mem { return Lanes(name, [8]uint32{x, x, x, x, x, x, x, x}) }

// Vector loads eight lanes.
func Vector(m Op) reg.VecVirtual {
	y := YMM()
	VMOVUPS(m, y)
	return y
}

// Broadcast loads one number into every lane.
func Broadcast(m Op) reg.VecVirtual {
	y := YMM()
	VBROADCASTSS(m, y)
	return y
}

// AlignedLocals makes room for some vectors. A Go frame is aligned to only eight
// bytes, so half of its vectors would lie across two cache lines.
func AlignedLocals(vectors int) Mem {
	base := GP64()
	LEAQ(AllocLocal(32*(vectors+1)).Offset(32), base)
	ANDQ(I8(-32), base)
	return Mem{Base: base}
}

// AlignCode starts the next instruction on a cache line.
func AlignCode() { Instruction(&ir.Instruction{Opcode: "PCALIGN", Operands: []Op{U8(64)}}) }

// Apply computes "a op b".
func Apply(op func(...Op), a reg.VecVirtual, b Op) reg.VecVirtual {
	y := YMM()
	op(b, a, y)
	return y
}

// Compare sets the lanes in which "a predicate b" holds.
func Compare(a reg.VecVirtual, predicate U8, b Op) reg.VecVirtual {
	y := YMM()
	VCMPPS(predicate, b, a, y)
	return y
}

// Permute puts lane lanes[i] of y in lane i.
func Permute(y Op, lanes reg.VecVirtual) reg.VecVirtual { return Apply(VPERMD, lanes, y) }

// Signs gathers the top bit of each lane.
func Signs(y reg.VecVirtual) reg.GPVirtual {
	mask := GP64()
	VMOVMSKPS(y, mask.As32())
	return mask
}
