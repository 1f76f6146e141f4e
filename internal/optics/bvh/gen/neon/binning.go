//go:build generate

package main

import (
	"fmt"

	. "github.com/metrolight/metrolight/internal/system/neongen"
)

const bins = 16

// binner has the constants for references. One is a Pair of corners, each with an integer in its last lane.
type binner struct{ lastLane, nothing *Vector }

func newBinner() binner {
	b := binner{Bytes(0, 0xffffffff<<32), Copy(Number(1e30))}
	Update(b.nothing, BIT, Zero(), b.lastLane)
	return b
}

func (b binner) noReference() Pair { return Pair{Copy(b.nothing), Copy(b.nothing)} }

// unite is the twin of reference.add.
func (b binner) unite(sum, other Pair) Pair {
	lanes := Apply(ADD, sum[0], other[0])
	Update(Update(sum[0], FMIN, sum[0], other[0]), BIT, lanes, b.lastLane)
	Update(sum[1], FMIN, sum[1], other[1])
	return sum
}

// eachReference loops over refs, which must not be empty. It gives each with its centre.
func eachReference(body func(r Pair, centre *Vector)) {
	Emit("MOVD refs_base+0(FP), R0")
	Emit("MOVD refs_len+8(FP), R1")
	Label("reference")
	r := LoadPair("R0", 0)
	body(r, Sub(r[0], r[1]))
	Emit("ADD $%d, R0", row)
	Emit("SUB $1, R1")
	Jump("CBNZ R1,", "reference")
}

func measure() {
	b := newBinner()
	bounds, centres := b.noReference(), b.noReference()
	eachReference(func(r Pair, centre *Vector) {
		b.unite(bounds, r)
		Update(centres[0], FMIN, centres[0], centre)
		Update(centres[1], FMIN, centres[1], Apply(FNEG, centre))
	})
	Emit("MOVD bounds+24(FP), R0")
	StorePair("R0", 0, bounds)
	Emit("MOVD centres+32(FP), R0")
	StorePair("R0", 0, Each(func(h int) *Vector { return Update(centres[h], BIT, b.nothing, b.lastLane) }))
}

func sweep() {
	const grid, count, at, bin = "R2", "R3", "R4", "R5"
	binned := [3]string{"R6", "R7", "R8"}
	Emit("MOVD grid+24(FP), %s", grid)
	Emit("MOVD binning_count(%s), %s", grid, count)
	b := newBinner()
	for axis := range binned {
		Emit("ADD $%d, RSP, %s", 16+axis*bins*row, binned[axis])
		for i := range bins {
			StorePair(binned[axis], i*row, Pair{b.nothing, b.nothing})
		}
	}

	origin, scale := Load("binning_origin("+grid+")"), Load("binning_scale("+grid+")")
	eachReference(func(r Pair, centre *Vector) {
		place := Apply(FCVTZS, Mul(Sub(centre, origin), scale))
		for axis := range binned {
			Emit("VMOV V%v.S[%d], %s", place, axis, at)
			Emit("AND $%d, %s", bins-1, at)
			Emit("ADD %s<<5, %s, %[1]s", at, binned[axis])
			StorePair(at, 0, b.unite(LoadPair(at, 0), r))
		}
	})

	// The three axes go together, up the bins and then down. The cost is the twin of reference.cost, in the first lane.
	rotation, seven := Bytes(0x0b0a0908_07060504, 0xffffffff_03020100), Splat(7)
	addBins := func(sums [3]Pair, offset int, keep func(cost *Vector, address string)) {
		Emit("ADD %s<<2, %s, R9", bin, grid)
		for axis, sum := range sums {
			Emit("ADD %s<<5, %s, %s", bin, binned[axis], at)
			b.unite(sum, LoadPair(at, offset*row))
			size := Add(sum[0], sum[1])
			area := Mul(size, Apply(TBL, size, rotation))
			area = Apply(FADDP, area, area)
			leaves := Apply(SCVTF, Apply(USHR(3), Apply(ADD, sum[0], seven)))
			keep(Apply(FMUL.ByLane(3), Apply(FADDP, area, area), leaves), fmt.Sprintf("(binning_costs+%d)(R9)", 4*bins*axis))
		}
	}
	store := func(cost *Vector, address string) { Emit("FMOVS F%v, %s", cost, address) }

	sums := [3]Pair{b.noReference(), b.noReference(), b.noReference()}
	Emit("MOVD $1, %s", bin)
	Label("up")
	addBins(sums, -1, store)
	Emit("ADD $1, %s", bin)
	Emit("CMP %s, %s", count, bin)
	Jump("BLT", "up")

	sums = [3]Pair{b.noReference(), b.noReference(), b.noReference()}
	Emit("SUB $1, %s", bin)
	Label("down")
	addBins(sums, 0, func(cost *Vector, address string) { store(Add(cost, Scalar(address)), address) })
	Emit("SUB $1, %s", bin)
	Jump("CBNZ "+bin+",", "down")
}
