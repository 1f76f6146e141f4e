//go:build generate

// Command neon writes the NEON twins of the inner loops of package denoise.
package main

import (
	"fmt"

	. "github.com/metrolight/metrolight/internal/system/neongen"
)

// A row of a block is two pairs of vectors.
const (
	pairBytes  = 32
	rowBytes   = 2 * pairBytes
	rows       = 15
	blockBytes = rows * rowBytes
)

// stride is the register that holds the bytes from one row of a plane to the next.
const stride = "R14"

func main() {
	Routine("convolveSIMD", 80, 0, convolve)
	Routine("loadSIMD", 52, 0, load)
	Routine("addPatchDistanceSIMD", 120, 0, addPatchDistance)
	Routine("addSquaresSIMD", 20, 0, addSquares)
	Routine("falloffSIMD", 56, 0, falloff)
	Routine("multiplySIMD", 24, 0, multiply)
	Routine("dot4SIMD", 24, 0, dot4)
	Routine("predictSIMD", 88, 0, predict)
	Generate()
}

// words loads parameters into R0, R1 and so on.
func words(parameters ...string) {
	for i, parameter := range parameters {
		Emit("MOVD %s(FP), R%d", parameter, i)
	}
}

func loadStride(parameter string) {
	Emit("MOVD %s(FP), %s", parameter, stride)
	Emit("LSL $2, %s", stride)
}

// eachRow loops over the rows of some blocks and some windows of planes, which registers point at.
func eachRow(blocks, windows []string, row func()) {
	Emit("MOVD $%d, R15", rows)
	Label("row")
	row()
	for _, register := range blocks {
		Emit("ADD $%d, %s", rowBytes, register)
	}
	for _, register := range windows {
		Emit("ADD %s, %s", stride, register)
	}
	Emit("SUB $1, R15")
	Jump("CBNZ R15,", "row")
}

// eachPair is eachRow for a body that takes half a row, at so many bytes from its start.
func eachPair(blocks, windows []string, pair func(at int)) {
	eachRow(blocks, windows, func() {
		pair(0)
		pair(pairBytes)
	})
}

// total returns the sums of the lanes of four vectors.
func total(a, b, c, d *Vector) *Vector { return Apply(FADDP, Apply(FADDP, a, b), Apply(FADDP, c, d)) }

func convolve() {
	words("out_base+0", "out_len+8", "p_base+24", "taps_base+48", "taps_len+56")
	loadStride("step+72")
	Label("pair")
	sum := Pair{Zero(), Zero()}
	Emit("MOVD R2, R5")
	Emit("MOVD ZR, R6")
	Label("tap")
	x, tap := LoadPair("R5", 0), Scalar("(R3)(R6<<2)")
	for h := range sum {
		Update(sum[h], FMLA.ByLane(0), x[h], tap)
	}
	Emit("ADD %s, R5", stride)
	Emit("ADD $1, R6")
	Emit("CMP R4, R6")
	Jump("BLT", "tap")
	StorePair("R0", 0, sum)
	Emit("ADD $%d, R0", pairBytes)
	Emit("ADD $%d, R2", pairBytes)
	Emit("SUBS $8, R1")
	Jump("BGT", "pair")
}

func load() {
	words("out+0", "p_base+8")
	loadStride("stride+32")
	offset, squares := Broadcast("offset+40(FP)"), [4]*Vector{Zero(), Zero(), Zero(), Zero()}
	eachPair([]string{"R0"}, []string{"R1"}, func(at int) {
		p := LoadPair("R1", at)
		StorePair("R0", at, Each(func(h int) *Vector {
			x := Sub(p[h], offset)
			Update(squares[2*at/pairBytes+h], FMLA, x, x)
			return x
		}))
	})
	sum := Add(Add(squares[0], squares[1]), Add(squares[2], squares[3]))
	sum = Apply(FADDP, sum, sum)
	Emit("FMOVS F%v, squares+48(FP)", Apply(FADDP, sum, sum))
}

func addPatchDistance() {
	words("sum+0", "red_base+8", "green_base+32", "blue_base+56", "variance_base+80", "centre+112")
	loadStride("stride+104")
	all := Load("(R5)")
	centre := [4]*Vector{Spread(all, 0), Spread(all, 1), Spread(all, 2), Spread(all, 3)}
	eachPair([]string{"R0"}, []string{"R1", "R2", "R3", "R4"}, func(at int) {
		sum, red, green, blue, variance := LoadPair("R0", at), LoadPair("R1", at), LoadPair("R2", at), LoadPair("R3", at), LoadPair("R4", at)
		StorePair("R0", at, Each(func(h int) *Vector {
			r, g, b := Sub(red[h], centre[0]), Sub(green[h], centre[1]), Sub(blue[h], centre[2])
			squares := Update(Update(Mul(r, r), FMLA, g, g), FMLA, b, b)
			return Add(sum[h], Apply(FDIV, squares, Add(variance[h], centre[3])))
		}))
	})
}

func addSquares() {
	words("sum+0", "x+8")
	scale := Broadcast("scale+16(FP)")
	eachPair([]string{"R0", "R1"}, nil, func(at int) {
		sum, x := LoadPair("R0", at), LoadPair("R1", at)
		StorePair("R0", at, Each(func(h int) *Vector { return Update(sum[h], FMLA, Mul(scale, x[h]), x[h]) }))
	})
}

func falloff() {
	words("patch+0", "distance+8", "factors_base+16")
	loadStride("stride+40")
	scale, offset := Broadcast("scale+48(FP)"), Broadcast("offset+52(FP)")
	zero, one, eighth := Zero(), Number(1), Number(1.0/8)
	eachPair([]string{"R0", "R1"}, []string{"R2"}, func(at int) {
		patch, distance, factors := LoadPair("R0", at), LoadPair("R1", at), LoadPair("R2", at)
		StorePair("R0", at, Each(func(h int) *Vector {
			d := Add(Apply(FMAXNM, Sub(Mul(scale, patch[h]), offset), zero), distance[h])
			t := Apply(FMAXNM, Sub(one, Mul(d, eighth)), zero)
			for range 3 {
				t = Mul(t, t)
			}
			return Mul(t, factors[h])
		}))
	})
}

func multiply() {
	words("out+0", "a+8", "b+16")
	eachPair([]string{"R0", "R1", "R2"}, nil, func(at int) {
		a, b := LoadPair("R1", at), LoadPair("R2", at)
		StorePair("R0", at, Each(func(h int) *Vector { return Mul(a[h], b[h]) }))
	})
}

func dot4() {
	words("out+0", "a+8", "b+16")
	var sums [4]Pair
	blocks := []string{"R1", "R2"}
	for k := range sums {
		if sums[k] = (Pair{Zero(), Zero()}); k > 0 {
			blocks = append(blocks, fmt.Sprint("R", 2+k))
			Emit("ADD $%d, R2, %s", k*blockBytes, blocks[1+k])
		}
	}
	eachPair(blocks, nil, func(at int) {
		a := LoadPair("R1", at)
		for k, sum := range sums {
			for h, b := range LoadPair(blocks[1+k], at) {
				Update(sum[h], FMLA, a[h], b)
			}
		}
	})
	both := func(k int) *Vector { return Add(sums[k][0], sums[k][1]) }
	Emit("FMOVQ F%v, (R0)", total(both(0), both(1), both(2), both(3)))
}

func predict() {
	words("sum_base+0", "weight+32", "terms_base+40", "coefficients_base+64", "coefficients_len+72")
	loadStride("stride+24")
	eachRow([]string{"R1", "R2"}, []string{"R0"}, func() {
		fit := [2]Pair{{Zero(), Zero()}, {Zero(), Zero()}}
		Emit("MOVD R2, R5")
		Emit("MOVD ZR, R6")
		Label("term")
		coefficient := Scalar("(R3)(R6<<2)")
		for i := range fit {
			for h, x := range LoadPair("R5", i*pairBytes) {
				Update(fit[i][h], FMLA.ByLane(0), x, coefficient)
			}
		}
		Emit("ADD $%d, R5", blockBytes)
		Emit("ADD $1, R6")
		Emit("CMP R4, R6")
		Jump("BLT", "term")
		for i := range fit {
			sum, weight := LoadPair("R0", i*pairBytes), LoadPair("R1", i*pairBytes)
			StorePair("R0", i*pairBytes, Each(func(h int) *Vector { return Update(sum[h], FMLA, weight[h], fit[i][h]) }))
		}
	})
}
