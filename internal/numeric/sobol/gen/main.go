//go:build generate

// Command gen writes the AVX2 twin of blockGo.
package main

import (
	"fmt"
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/metrolight/metrolight/internal/system/asmgen"
)

func main() {
	Package("github.com/metrolight/metrolight/internal/numeric/sobol")
	Implement("blockSIMD")
	Attributes(NOSPLIT)

	index, columns, x := Load(Param("reversedIndex"), GP32()), GP64(), YMM()
	LEAQ(NewDataAddr(Symbol{Name: "·columns"}, 0), columns)
	VPXOR(x, x, x)
	for nibble := range 8 {
		offset := GP64()
		RORXL(U8((4*nibble+32-5)%32), index, offset.As32())
		ANDL(U32(15<<5), offset.As32())
		VPXOR(Mem{Base: columns, Index: offset, Scale: 1, Disp: nibble * 16 * 32}, x, x)
	}

	seed := YMM()
	VMOVD(Load(Param("seed"), GP32()), seed.AsX())
	VPBROADCASTD(seed.AsX(), seed)
	seed = times(Apply(VXORPS, seed, NewDataAddr(Symbol{Name: "·salts"}, 0)), 0x9e3779b1)
	seed = times(Apply(VXORPS, seed, Apply(VPSRLD, seed, U8(15))), 0x85ebca6b)
	seed = Apply(VXORPS, seed, Apply(VPSRLD, seed, U8(13)))

	x = Apply(VPADDD, Apply(VXORPS, x, times(x, 0x3d20adea)), seed)
	x = Apply(VPMULLD, x, Apply(VORPS, Apply(VPSRLD, seed, U8(16)), Splat("one", 1)))
	x = Apply(VXORPS, x, times(x, 0x05526c56))
	x = Apply(VXORPS, x, times(x, 0x53a22864))

	VCVTDQ2PS(reverse24(x), x)
	VMOVUPS(Apply(VMULPS, x, Splat("unit", math.Float32bits(0x1p-24))), Mem{Base: Load(Param("out"), GP64())})
	VZEROUPPER()
	RET()
	Generate()
}

func times(x reg.VecVirtual, factor uint32) reg.VecVirtual {
	return Apply(VPMULLD, x, Splat(fmt.Sprintf("factor%x", factor), factor))
}

// reverse24 reverses the low 24 bits of each lane, and clears the rest.
func reverse24(x reg.VecVirtual) reg.VecVirtual {
	twice := func(name string, a, b, c, d uint32) Mem { return Lanes(name, [8]uint32{a, b, c, d, a, b, c, d}) }
	x = Apply(VPSHUFB, x, twice("reversedBytes", 0x80000102, 0x80040506, 0x8008090a, 0x800c0d0e))
	nibbles := Vector(twice("reversedNibbles", 0x0c040800, 0x0e060a02, 0x0d050901, 0x0f070b03))
	low := Splat("lowNibbles", 0x0f0f0f0f)
	return Apply(VORPS,
		Apply(VPSLLD, Apply(VPSHUFB, nibbles, Apply(VANDPS, x, low)), U8(4)),
		Apply(VPSHUFB, nibbles, Apply(VANDPS, Apply(VPSRLD, x, U8(4)), low)))
}
