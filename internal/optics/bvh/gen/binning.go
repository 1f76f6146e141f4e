//go:build generate

package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/metrolight/metrolight/internal/system/asmgen"
)

// The layout of binning, which a test in package bvh holds to these figures. A reference is one row.
const (
	bins         = 16
	binningScale = 16
	binningCount = 32
	binningCosts = 40
)

// The lanes of a reference that are integers would be slow to compute with as floats, so coordinates masks them.
var noReference, coordinates, seven Mem

func writeBinning() {
	far, all := math.Float32bits(1e30), ^uint32(0)
	noReference = Lanes("noReference", [8]uint32{far, far, far, 0, far, far, far, 0})
	coordinates = Lanes("coordinates", [8]uint32{all, all, all, 0, all, all, all, 0})
	seven = Splat("seven", 7)
	writeMeasure()
	writeSweep()
}

// unite is the twin of reference.add.
func unite(sum reg.VecVirtual, other Op) {
	VPBLENDD(U8(0b1000_1000), Apply(VPADDD, sum, other), Apply(VMINPS, sum, other), sum)
}

// halves returns the lower corner of a reference and the negated upper one, and then the two the other way round.
func halves(r reg.VecVirtual) (straight, swapped reg.VecVirtual) {
	straight, swapped = Apply(VANDPS, r, coordinates), YMM()
	VPERM2F128(U8(1), straight, straight, swapped)
	return straight, swapped
}

// eachReference loops over refs, which must not be empty. It gives each with its centre, which is negated in the upper half.
func eachReference(body func(r, centre reg.VecVirtual)) {
	at, left := Load(Param("refs").Base(), GP64()), Load(Param("refs").Len(), GP64())
	Label("reference")
	r := Vector(Mem{Base: at})
	straight, swapped := halves(r)
	body(r, Apply(VSUBPS, straight, swapped))
	ADDQ(U8(row), at)
	DECQ(left)
	JNZ(LabelRef("reference"))
}

func writeMeasure() {
	Implement("measureSIMD")
	bounds, centres := Vector(noReference), Vector(noReference)
	eachReference(func(r, centre reg.VecVirtual) {
		unite(bounds, r)
		VMINPS(centre, centres, centres)
	})
	VMOVUPS(bounds, Mem{Base: Load(Param("bounds"), GP64())})
	VMOVUPS(centres, Mem{Base: Load(Param("centres"), GP64())})
	VZEROUPPER()
	RET()
}

// cost is the twin of reference.cost. Its result is in the first lane.
func cost(r reg.VecVirtual) reg.Register {
	shuffled := func(y reg.VecVirtual, lanes U8) reg.VecVirtual { return Apply(VPSHUFD, y, lanes) }
	straight, swapped := halves(r)
	size := Apply(VADDPS, straight, swapped)
	faces := Apply(VMULPS, size, shuffled(size, 0b11_00_10_01))
	area := Apply(VADDPS, Apply(VADDPS, faces, shuffled(faces, 1)), shuffled(faces, 2))
	leaves := Apply(VPSRLD, Apply(VPADDD, shuffled(r, 3), seven), U8(3))
	VCVTDQ2PS(leaves, leaves)
	return Apply(VMULPS, area, leaves).AsX()
}

func writeSweep() {
	Implement("sweepSIMD")
	g := Mem{Base: Load(Param("grid"), GP64())}
	binned, empty := AlignedLocals(3*bins).Base, Vector(noReference)
	bin := func(axis int, offset reg.Register) Mem {
		return Mem{Base: binned, Index: offset, Scale: 1, Disp: axis * bins * row}
	}
	for i := range 3 * bins {
		VMOVUPS(empty, Mem{Base: binned, Disp: i * row})
	}

	eachReference(func(r, centre reg.VecVirtual) {
		place := centre.AsX()
		VSUBPS(g, place, place)
		VMULPS(g.Offset(binningScale), place, place)
		VCVTTPS2DQ(place, place)
		for axis := range 3 {
			offset := GP64()
			VPEXTRD(U8(axis), place, offset.As32())
			ANDL(U8(bins-1), offset.As32())
			SHLL(U8(5), offset.As32())
			sum := Vector(bin(axis, offset))
			unite(sum, r)
			VMOVUPS(sum, bin(axis, offset))
		}
	})

	// The three axes go together, up the bins and then down.
	i, offset := GP64(), GP64()
	costAt := func(axis int) Mem { return g.Offset(binningCosts+4*bins*axis).Idx(i, 4) }
	sums := [3]reg.VecVirtual{Vector(noReference), Vector(noReference), Vector(noReference)}
	MOVQ(U32(1), i)
	XORQ(offset, offset)
	Label("up")
	for axis, sum := range sums {
		unite(sum, bin(axis, offset))
		VMOVSS(cost(sum), costAt(axis))
	}
	ADDQ(U8(row), offset)
	INCQ(i)
	CMPQ(i, g.Offset(binningCount))
	JLT(LabelRef("up"))

	sums = [3]reg.VecVirtual{Vector(noReference), Vector(noReference), Vector(noReference)}
	Label("down")
	DECQ(i)
	for axis, sum := range sums {
		unite(sum, bin(axis, offset))
		total := cost(sum)
		VADDSS(costAt(axis), total, total)
		VMOVSS(total, costAt(axis))
	}
	SUBQ(U8(row), offset)
	JNZ(LabelRef("down"))
	VZEROUPPER()
	RET()
}
