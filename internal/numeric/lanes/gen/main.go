//go:build generate

// Command gen writes the AVX2 twins of package lanes.
package main

import (
	"fmt"
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/metrolight/metrolight/internal/system/asmgen"
)

type vector = reg.VecVirtual

func main() {
	Package("github.com/metrolight/metrolight/internal/numeric/lanes")
	routine("sigmoidSIMD", "out", sigmoid)
	routine("fresnelSIMD", "out", fresnel)
	routine("attenuateSIMD", "v", attenuate)
	Generate()
}

func sigmoid() vector {
	t, half := array("t"), scalar("half")
	p := add(mul(add(mul(scalar("c2"), t), scalar("c1")), t), scalar("c0"))
	return add(mul(Apply(VDIVPS, p, sqrt(add(mul(p, p), scalar("k")))), half), half)
}

func fresnel() vector {
	cos, eta, k := scalar("cos"), array("eta"), array("k")
	cos2, eta2, k2 := mul(cos, cos), mul(eta, eta), mul(k, k)
	sin2 := sub(Vector(number(1)), cos2)
	re := sub(sub(eta2, k2), sin2)
	norm := sqrt(add(add(mul(re, re), mul(mul(eta2, number(4)), k2)), number(1e-30)))
	a2 := mul(add(norm, re), number(0.5))
	a := sqrt(a2)
	gap, cross := sub(a, cos), mul(add(a, a), cos)
	s, t := add(mul(gap, gap), sub(norm, a2)), add(mul(norm, cos2), mul(sin2, sin2))
	return mul(Apply(VDIVPS, mul(s, t), mul(add(s, add(cross, cross)), add(t, mul(cross, sin2)))), scalar("scale"))
}

func attenuate() vector {
	x := sub(scalar("offset"), array("depth"))
	live := Compare(x, GreaterEqual, number(-87))
	x = Apply(VMINPS, Apply(VANDPS, x, live), number(88))
	n, whole := YMM(), YMM()
	VCVTPS2DQ(mul(x, number(math.Log2E)), n)
	VCVTDQ2PS(n, whole)
	r, series := sub(x, mul(whole, number(math.Ln2))), Vector(number(1.0/720))
	for _, coefficient := range []float32{1.0 / 120, 1.0 / 24, 1.0 / 6, 0.5, 1, 1} {
		VFMADD213PS(number(coefficient), r, series)
	}
	power := Apply(VPADDD, Apply(VPSLLD, n, U8(23)), number(1))
	return mul(Apply(VANDPS, mul(series, power), live), array("v"))
}

// routine writes a function that stores one vector through a parameter.
func routine(name, result string, body func() vector) {
	Implement(name)
	Attributes(NOSPLIT)
	VMOVUPS(body(), Mem{Base: Load(Param(result), GP64())})
	VZEROUPPER()
	RET()
}

func array(name string) vector { return Vector(Mem{Base: Load(Param(name), GP64())}) }

func scalar(name string) vector {
	parameter, err := Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return Broadcast(parameter.Addr)
}

var numbers = map[float32]Mem{}

func number(x float32) Mem {
	if _, ok := numbers[x]; !ok {
		numbers[x] = Splat(fmt.Sprintf("f%08x", math.Float32bits(x)), math.Float32bits(x))
	}
	return numbers[x]
}

func add(a vector, b Op) vector { return Apply(VADDPS, a, b) }
func sub(a vector, b Op) vector { return Apply(VSUBPS, a, b) }
func mul(a vector, b Op) vector { return Apply(VMULPS, a, b) }

func sqrt(a vector) vector {
	y := YMM()
	VSQRTPS(a, y)
	return y
}
