//go:build generate

// Command neon writes the NEON twins of package lanes.
package main

import (
	"math"

	. "github.com/metrolight/metrolight/internal/system/neongen"
)

func main() {
	Routine("sigmoidSIMD", 36, 0, sigmoid)
	Routine("fresnelSIMD", 32, 0, fresnel)
	Routine("attenuateSIMD", 20, 0, attenuate)
	Generate()
}

func sigmoid() {
	t, k, half := array("t+8(FP)"), Broadcast("k+28(FP)"), Broadcast("half+32(FP)")
	c0, c1, c2 := Broadcast("c0+16(FP)"), Broadcast("c1+20(FP)"), Broadcast("c2+24(FP)")
	store("out+0(FP)", func(h int) *Vector {
		p := mulAdd(mulAdd(c2, t[h], c1), t[h], c0)
		return mulAdd(Apply(FDIV, p, Apply(FSQRT, mulAdd(p, p, k))), half, half)
	})
}

func fresnel() {
	eta, k, cos, scale := array("eta+8(FP)"), array("k+16(FP)"), Broadcast("cos+24(FP)"), Broadcast("scale+28(FP)")
	cos2 := Mul(cos, cos)
	sin2 := Sub(Number(1), cos2)
	store("out+0(FP)", func(h int) *Vector {
		eta2, k2 := Mul(eta[h], eta[h]), Mul(k[h], k[h])
		re := Sub(Sub(eta2, k2), sin2)
		norm := Apply(FSQRT, Add(Add(Mul(re, re), Mul(Mul(eta2, Number(4)), k2)), Number(1e-30)))
		a2 := Mul(Add(norm, re), Number(0.5))
		a := Apply(FSQRT, a2)
		gap, cross := Sub(a, cos), Mul(Add(a, a), cos)
		s, t := Update(Sub(norm, a2), FMLA, gap, gap), Update(Mul(norm, cos2), FMLA, sin2, sin2)
		return Mul(Apply(FDIV, Mul(s, t), Mul(Add(s, Add(cross, cross)), mulAdd(cross, sin2, t))), scale)
	})
}

func attenuate() {
	v, depth, offset := array("v+0(FP)"), array("depth+8(FP)"), Broadcast("offset+16(FP)")
	store("v+0(FP)", func(h int) *Vector {
		x := Sub(offset, depth[h])
		live := Apply(FCMGE, x, Number(-87))
		x = Apply(FMIN, Apply(AND, x, live), Number(88))
		n := Apply(FCVTNS, Mul(x, Number(math.Log2E)))
		r, series := Update(x, FMLS, Apply(SCVTF, n), Number(math.Ln2)), Number(1.0/720)
		for _, coefficient := range []float32{1.0 / 120, 1.0 / 24, 1.0 / 6, 0.5, 1, 1} {
			series = mulAdd(series, r, Number(coefficient))
		}
		power := Apply(ADD, Apply(SHL(23), n), Number(1))
		return Mul(Apply(AND, Mul(series, power), live), v[h])
	})
}

func array(parameter string) Pair {
	Emit("MOVD %s, R0", parameter)
	return LoadPair("R0", 0)
}

func store(parameter string, half func(h int) *Vector) {
	Emit("MOVD %s, R0", parameter)
	StorePair("R0", 0, Each(half))
}

// mulAdd returns a·b + c.
func mulAdd(a, b, c *Vector) *Vector { return Update(Copy(c), FMLA, a, b) }
