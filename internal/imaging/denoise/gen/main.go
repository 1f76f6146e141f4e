//go:build generate

// Command gen writes the AVX2 twins of the inner loops of package denoise.
package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/metrolight/metrolight/internal/system/asmgen"
)

type vector = reg.VecVirtual

// A row of a block is two vectors.
const (
	vectorBytes = 32
	rowBytes    = 2 * vectorBytes
	rows        = 15
	blockBytes  = rows * rowBytes
)

func main() {
	Package("github.com/metrolight/metrolight/internal/imaging/denoise")
	one, eighth = Splat("one", math.Float32bits(1)), Splat("eighth", math.Float32bits(1.0/8))
	routine("convolveSIMD", convolve)
	routine("loadSIMD", load)
	routine("addPatchDistanceSIMD", addPatchDistance)
	routine("addSquaresSIMD", addSquares)
	routine("falloffSIMD", falloff)
	routine("multiplySIMD", multiply)
	routine("dot4SIMD", dot4)
	routine("predictSIMD", predict)
	Generate()
}

var one, eighth Mem

func convolve() {
	out, p, taps, step := slice("out"), slice("p"), slice("taps"), bytesOf("step")
	left, count := Load(Param("out").Len(), GP64()), Load(Param("taps").Len(), GP64())
	Label("vector")
	sum, from, k := zero(), copyOf(p), GP64()
	XORQ(k, k)
	Label("tap")
	VFMADD231PS(from, Broadcast(taps.Idx(k, 4)), sum)
	ADDQ(step, from.Base)
	INCQ(k)
	CMPQ(k, count)
	JLT(LabelRef("tap"))
	VMOVUPS(sum, out)
	ADDQ(U8(vectorBytes), out.Base)
	ADDQ(U8(vectorBytes), p.Base)
	SUBQ(U8(8), left)
	JGT(LabelRef("vector"))
}

func load() {
	out, p, offset, squares := pointer("out"), slice("p"), scalar("offset"), [2]vector{zero(), zero()}
	eachRow(1, []Mem{out}, []Mem{p}, func() {
		for i, sum := range squares {
			x := Apply(VSUBPS, Vector(p.Offset(i*vectorBytes)), offset)
			VMOVUPS(x, out.Offset(i*vectorBytes))
			VFMADD231PS(x, x, sum)
		}
	})
	sum := Apply(VADDPS, squares[0], squares[1])
	Store(sumLanes([4]vector{sum, sum, sum, sum}), Return("squares"))
}

func addPatchDistance() {
	sum, planes := pointer("sum"), []Mem{slice("red"), slice("green"), slice("blue"), slice("variance")}
	var centre [4]vector
	for i, from := 0, pointer("centre"); i < 4; i++ {
		centre[i] = Broadcast(from.Offset(4 * i))
	}
	eachVector([]Mem{sum}, planes, func(at int) {
		squares := zero()
		for c, p := range planes[:3] {
			gap := Apply(VSUBPS, centre[c], p.Offset(at))
			VFMADD231PS(gap, gap, squares)
		}
		distance := Apply(VDIVPS, squares, Apply(VADDPS, centre[3], planes[3].Offset(at)))
		VMOVUPS(Apply(VADDPS, distance, sum.Offset(at)), sum.Offset(at))
	})
}

func addSquares() {
	sum, x, scale := pointer("sum"), pointer("x"), scalar("scale")
	eachVector([]Mem{sum, x}, nil, func(at int) {
		value := Vector(x.Offset(at))
		VFMADD213PS(sum.Offset(at), Apply(VMULPS, value, scale), value)
		VMOVUPS(value, sum.Offset(at))
	})
}

func falloff() {
	patch, distance, factors := pointer("patch"), pointer("distance"), slice("factors")
	scale, offset, nothing := scalar("scale"), scalar("offset"), zero()
	eachVector([]Mem{patch, distance}, []Mem{factors}, func(at int) {
		d := Apply(VMAXPS, Apply(VSUBPS, Apply(VMULPS, scale, patch.Offset(at)), offset), nothing)
		d = Apply(VMULPS, Apply(VADDPS, d, distance.Offset(at)), eighth)
		t := Apply(VMAXPS, Apply(VSUBPS, Vector(one), d), nothing)
		for range 3 {
			t = Apply(VMULPS, t, t)
		}
		VMOVUPS(Apply(VMULPS, t, factors.Offset(at)), patch.Offset(at))
	})
}

func multiply() {
	out, a, b := pointer("out"), pointer("a"), pointer("b")
	eachVector([]Mem{out, a, b}, nil, func(at int) {
		VMOVUPS(Apply(VMULPS, Vector(a.Offset(at)), b.Offset(at)), out.Offset(at))
	})
}

func dot4() {
	a, b := pointer("a"), pointer("b")
	var sums [2][4]vector
	for k := range 4 {
		sums[0][k], sums[1][k] = zero(), zero()
	}
	eachVector([]Mem{a, b}, nil, func(at int) {
		x := Vector(a.Offset(at))
		for k, sum := range sums[at/vectorBytes] {
			VFMADD231PS(b.Offset(k*blockBytes+at), x, sum)
		}
	})
	for k := range 4 {
		VADDPS(sums[1][k], sums[0][k], sums[0][k])
	}
	VMOVUPS(sumLanes(sums[0]), pointer("out"))
}

// predict works on five rows at a time, so that its additions do not wait for each other.
func predict() {
	const together = 5
	sum, weight, terms, coefficients := slice("sum"), pointer("weight"), slice("terms"), slice("coefficients")
	count, stride := Load(Param("coefficients").Len(), GP64()), bytesOf("stride")
	eachRow(together, []Mem{weight, terms}, nil, func() {
		var fits [2 * together]vector
		for i := range fits {
			fits[i] = zero()
		}
		term, k := copyOf(terms), GP64()
		XORQ(k, k)
		Label("term")
		coefficient := Broadcast(coefficients.Idx(k, 4))
		for i, fit := range fits {
			VFMADD231PS(term.Offset(i*vectorBytes), coefficient, fit)
		}
		ADDQ(U32(blockBytes), term.Base)
		INCQ(k)
		CMPQ(k, count)
		JLT(LabelRef("term"))
		for i, fit := range fits {
			to := sum.Offset(i % 2 * vectorBytes)
			VFMADD213PS(to, Vector(weight.Offset(i*vectorBytes)), fit)
			if VMOVUPS(fit, to); i%2 == 1 {
				ADDQ(stride, sum.Base)
			}
		}
	})
}

// eachRow loops over a window, so many rows at a time, and moves the pointers to its blocks and planes along.
func eachRow(together int, blocks, planes []Mem, body func()) {
	var stride reg.Register
	if len(planes) > 0 {
		stride = bytesOf("stride")
	}
	left := GP64()
	MOVQ(U32(rows/together), left)
	Label("row")
	body()
	for _, b := range blocks {
		ADDQ(U32(together*rowBytes), b.Base)
	}
	for _, p := range planes {
		ADDQ(stride, p.Base)
	}
	DECQ(left)
	JNZ(LabelRef("row"))
}

// eachVector is eachRow for a body that is told the offset of each vector in its row.
func eachVector(blocks, planes []Mem, body func(at int)) {
	eachRow(1, blocks, planes, func() {
		body(0)
		body(vectorBytes)
	})
}

// sumLanes returns the sum of the lanes of each of four vectors.
func sumLanes(v [4]vector) reg.Register {
	first, second, halves, sums := YMM(), YMM(), YMM(), XMM()
	VHADDPS(v[1], v[0], first)
	VHADDPS(v[3], v[2], second)
	VHADDPS(second, first, halves)
	VEXTRACTF128(U8(1), halves, sums)
	VADDPS(halves.AsX(), sums, sums)
	VZEROUPPER() // a scalar result is stored by an instruction that is slow without it
	return sums
}

func routine(name string, body func()) {
	Implement(name)
	Attributes(NOSPLIT)
	body()
	VZEROUPPER()
	RET()
}

func pointer(name string) Mem { return Mem{Base: Load(Param(name), GP64())} }
func slice(name string) Mem   { return Mem{Base: Load(Param(name).Base(), GP64())} }

func copyOf(m Mem) Mem {
	r := GP64()
	MOVQ(m.Base, r)
	return Mem{Base: r}
}

// bytesOf loads a parameter that counts floats, as a count of bytes.
func bytesOf(name string) reg.Register {
	r := Load(Param(name), GP64())
	SHLQ(U8(2), r)
	return r
}

func scalar(name string) vector {
	parameter, err := Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return Broadcast(parameter.Addr)
}

func zero() vector {
	y := YMM()
	VXORPS(y, y, y)
	return y
}
