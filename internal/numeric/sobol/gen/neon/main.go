//go:build generate

// Command neon writes the NEON twin of blockGo.
package main

import . "github.com/metrolight/metrolight/internal/system/neongen"

func main() {
	Routine("blockSIMD", 16, 0, block)
	Generate()
}

func block() {
	Emit("MOVWU reversedIndex+8(FP), R0")
	Emit("MOVD $·columns(SB), R1")
	var sums Pair
	for nibble := range 8 {
		Emit("UBFX $%d, R0, $4, R2", 4*nibble)
		Emit("ADD R2<<5, R1, R2")
		if column := LoadPair("R2", 0); nibble == 0 {
			sums = column
		} else {
			sums = Each(func(h int) *Vector { return Apply(EOR, sums[h], column[h]) })
		}
		if nibble < 7 {
			Emit("ADD $%d, R1", 16*32)
		}
	}

	Emit("MOVD $·salts(SB), R1")
	Emit("MOVWU seed+12(FP), R2")
	Emit("MOVD out+0(FP), R0")
	salts, shared := LoadPair("R1", 0), FromRegister("R2")
	StorePair("R0", 0, Each(func(h int) *Vector {
		seed := times(Apply(EOR, shared, salts[h]), 0x9e3779b1)
		seed = times(Apply(EOR, seed, Apply(USHR(15), seed)), 0x85ebca6b)
		seed = Apply(EOR, seed, Apply(USHR(13), seed))

		x := Apply(ADD, Apply(EOR, sums[h], times(sums[h], 0x3d20adea)), seed)
		x = Apply(MUL, x, Apply(ORR, Apply(USHR(16), seed), Splat(1)))
		x = Apply(EOR, x, times(x, 0x05526c56))
		x = Apply(EOR, x, times(x, 0x53a22864))
		return Mul(Apply(SCVTF, Apply(USHR(8), Apply(REV32, Apply(RBIT, x)))), Number(0x1p-24))
	}))
}

func times(x *Vector, factor uint32) *Vector { return Apply(MUL, x, Splat(factor)) }
