//go:build generate

package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/metrolight/metrolight/internal/system/asmgen"
)

// prepareShear is the twin of newShear.
func (r *routine) prepareShear() {
	dir, origin := r.field("dir"), r.field("origin")

	// Two bits each for kx, ky and kz, by which axis is longest.
	axes := [3]U32{1 | 2<<2 | 0<<4, 2 | 0<<2 | 1<<4, 0 | 1<<2 | 2<<4}
	order, longest := GP32(), GP32()
	MOVL(axes[0], order)
	MOVL(dir, longest)
	ADDL(longest, longest)
	for axis := 1; axis < 3; axis++ {
		length, candidate := GP32(), GP32()
		MOVL(axes[axis], candidate)
		MOVL(dir.Offset(4*axis), length)
		ADDL(length, length)
		CMPL(length, longest)
		CMOVLHI(length, longest)
		CMOVLHI(candidate, order)
	}

	var inverse reg.VecVirtual
	for i := 2; i >= 0; i-- {
		axis := GP64()
		RORXL(U8(2*i), order, axis.As32())
		ANDL(U8(3), axis.As32())
		r.origin[i] = r.spill(Broadcast(origin.Idx(axis, 4)))
		if component := Broadcast(dir.Idx(axis, 4)); i == 2 {
			inverse = Apply(VDIVPS, Vector(one), component)
			r.shear[i] = r.spill(inverse)
		} else {
			r.shear[i] = r.spill(Apply(VMULPS, component, inverse))
		}
		IMUL3Q(U32(packAxis), axis, axis)
		ADDQ(r.field("packs"), axis)
		r.corners[i] = AllocLocal(8)
		MOVQ(axis, r.corners[i])
	}
}

// visitPack is the twin of intersect. It ends in a jump.
func (r *routine) visitPack() {
	const kind = 8                   // what the low bits of the ref add to an address
	var sheared [3][3]reg.VecVirtual // by axis, then corner
	for axis := 2; axis >= 0; axis-- {
		base := GP64()
		MOVQ(r.corners[axis], base)
		for corner := range 3 {
			c := Vector(Mem{Base: base, Index: r.ref, Scale: 8, Disp: corner*row - kind})
			VSUBPS(r.origin[axis], c, c)
			if axis < 2 {
				VFNMADD231PS(r.shear[axis], sheared[2][corner], c)
			}
			sheared[axis][corner] = c
		}
	}
	x, y := sheared[0], sheared[1]
	z := [3]Mem{r.spill(sheared[2][0]), r.spill(sheared[2][1]), r.spill(sheared[2][2])}
	edge := func(a, b int) reg.VecVirtual {
		product, rounding := Apply(VMULPS, y[a], x[b]), YMM()
		VMOVAPS(product, rounding)
		VFNMADD231PS(y[a], x[b], rounding)
		VFMSUB231PS(x[a], y[b], product)
		return Apply(VADDPS, product, rounding)
	}
	e0, e1, e2 := edge(1, 2), edge(2, 0), edge(0, 1)

	inside := Apply(VORPS,
		Compare(Apply(VMINPS, Apply(VMINPS, e0, e1), e2), GreaterEqual, zero),
		Compare(Apply(VMAXPS, Apply(VMAXPS, e0, e1), e2), LessEqual, zero))
	sum := Apply(VADDPS, Apply(VADDPS, e0, e1), e2)
	t := Apply(VMULPS, e0, z[0])
	VFMADD231PS(z[1], e1, t)
	VFMADD231PS(z[2], e2, t)
	t = Apply(VDIVPS, Apply(VMULPS, t, r.shear[2]), sum)
	hit := Apply(VANDPS, Apply(VANDPS, Compare(t, Greater, zero), inside), Compare(t, Less, r.far))
	mask := Signs(hit)
	TESTL(mask.As32(), mask.As32())
	JZ(LabelRef("pop"))

	if !r.closest {
		MOVL(mask.As32(), r.field("lanes"))
		r.setSlot(mask)
		MOVQ(I32(-2), r.ref)
		JMP(LabelRef("exit"))
		return
	}

	// Spread the least t over all lanes, and keep the first lane that has it.
	VBLENDVPS(hit, t, Vector(infinity), t)
	least, other := YMM(), YMM()
	VPERM2F128(U8(1), t, t, other)
	VPMINSD(other, t, least)
	for _, swap := range []U8{0b01_00_11_10, 0b10_11_00_01} {
		VPSHUFD(swap, least, other)
		VPMINSD(other, least, least)
	}

	// This is Offer.
	VMAXSS(r.field("Distance"), least.AsX(), other.AsX())
	VMOVSS(other.AsX(), r.field("second"))
	VUCOMISS(other.AsX(), least.AsX())
	JCC(LabelRef("pop"))
	VMOVSS(least.AsX(), r.field("Distance"))
	VADDPS(Broadcast(r.field("Slack")), least, r.far)
	VMOVSS(r.far.AsX(), r.field("Far"))
	MOVL(Signs(Compare(t, Less, r.far)).As32(), r.field("lanes"))

	lane := Signs(Compare(t, Equal, least))
	r.setSlot(lane)
	source := GP64()
	LEAQ(Mem{Base: r.ref, Index: lane, Scale: 2}, source)
	SHLQ(U8(3), source)
	ADDQ(r.field("packs"), source)
	PREFETCHT0(Mem{Base: source, Disp: packSources - kind})
	value := GP32()
	for i, name := range []string{"edge1", "edge2", "edgeSum"} {
		MOVL(r.spill([]reg.VecVirtual{e1, e2, sum}[i]).Idx(lane, 4), value)
		MOVL(value, r.field(name))
	}
	JMP(LabelRef("pop"))
}

// setSlot turns a mask into the number of its first lane, and keeps that lane as the hit.
func (r *routine) setSlot(mask reg.GPVirtual) {
	slot := GP64()
	TZCNTL(mask.As32(), mask.As32())
	LEAQ(Mem{Base: r.ref, Index: mask, Scale: 1, Disp: -1}, slot)
	MOVL(slot.As32(), r.field("Slot"))
}
