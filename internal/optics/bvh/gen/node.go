//go:build generate

package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/metrolight/metrolight/internal/system/asmgen"
)

// prepareSlabs is the twin of newSlabs.
func (r *routine) prepareSlabs() {
	var origin [3]reg.VecVirtual
	slack := Vector(zero)
	for axis := range 3 {
		origin[axis] = Broadcast(r.field("origin").Offset(4 * axis))
		VPMAXSD(Apply(VANDPS, origin[axis], absBits), slack, slack)
	}
	VMULPS(padding, slack, slack)

	octant := GP32()
	XORL(octant, octant)
	for axis := 2; axis >= 0; axis-- {
		component := r.field("dir").Offset(4 * axis)
		dir := Broadcast(component)
		sign := Apply(VANDPS, dir, signBit)
		safe := Apply(VORPS, Apply(VPMAXSD, Apply(VANDPS, dir, absBits), minDir), sign)
		r.inverse[axis] = Apply(VDIVPS, Vector(one), safe)
		shift := Apply(VORPS, slack, sign)
		r.nearOffset[axis] = r.spill(Apply(VMULPS, Apply(VADDPS, origin[axis], shift), r.inverse[axis]))
		r.farOffset[axis] = r.spill(Apply(VMULPS, Apply(VSUBPS, origin[axis], shift), r.inverse[axis]))

		near, far := GP64(), GP64()
		MOVL(component, near.As32())
		SHRL(U8(31), near.As32())
		LEAL(Mem{Base: near.As32(), Index: octant, Scale: 2}, octant)
		SHLL(U8(5), near.As32())
		ADDL(U32(2*row*axis), near.As32())
		MOVL(near.As32(), far.As32())
		XORL(U8(row), far.As32())
		ADDQ(r.field("nodes"), near)
		ADDQ(r.field("nodes"), far)
		r.nearPlane[axis], r.farPlane[axis] = near, far
	}
	if r.closest {
		shift := YMM()
		LEAL(Mem{Base: octant, Index: octant, Scale: 2}, octant)
		VMOVD(octant, shift.AsX())
		VPBROADCASTD(shift.AsX(), shift)
		r.orderShift = r.spill(shift)
	}
	r.far = Broadcast(r.field("Far"))
}

// visitNode tests eight boxes. It stacks all but the nearest of those that the
// ray enters, without a branch, and leaves that one in r.ref.
func (r *routine) visitNode() {
	var nears, fars [3]reg.VecVirtual
	for axis := range 3 {
		nears[axis] = Vector(Mem{Base: r.nearPlane[axis], Index: r.ref, Scale: 8})
		VFMSUB213PS(r.nearOffset[axis], r.inverse[axis], nears[axis])
		fars[axis] = Vector(Mem{Base: r.farPlane[axis], Index: r.ref, Scale: 8})
		VFMSUB213PS(r.farOffset[axis], r.inverse[axis], fars[axis])
	}
	// Floats compare as integers unless both are negative, which is a miss either way.
	near := Apply(VPMAXSD, Apply(VPMAXSD, nears[0], nears[1]), Apply(VPMAXSD, nears[2], zero))
	far := Apply(VPMINSD, Apply(VPMINSD, fars[0], fars[1]), Apply(VPMINSD, fars[2], r.far))
	missed := Apply(VPCMPGTD, near, far)

	nodes := GP64()
	MOVQ(r.field("nodes"), nodes)
	node := Mem{Base: nodes, Index: r.ref, Scale: 8}
	children := Vector(node.Offset(nodeChild))
	if r.closest {
		order := Apply(VPSRLVD, Vector(node.Offset(nodeOrder)), r.orderShift)
		missed, near, children = Permute(missed, order), Permute(near, order), Permute(children, order)
	}
	inOrder := r.spill(children)
	entered := Signs(missed)
	XORL(U32(0xff), entered.As32())
	JZ(LabelRef("pop"))

	// The next node comes straight from the mask, so it does not wait for the stack.
	scratch, lanes := GP64(), YMM()
	TZCNTL(entered.As32(), scratch.As32())
	MOVL(inOrder.Idx(scratch, 4), r.ref.As32())
	LEAQ(setLanes, scratch)
	VPMOVZXBD(Mem{Base: scratch, Index: entered, Scale: 8}, lanes)
	VMOVDQU(Permute(children, lanes), r.field("refs").Idx(r.top, 4))
	if r.closest {
		VMOVDQU(Permute(near, lanes), r.field("nears").Idx(r.top, 4))
	}
	POPCNTL(entered.As32(), entered.As32())
	LEAQ(Mem{Base: r.top, Index: entered, Scale: 1, Disp: -1}, r.top)
	r.prefetch(nodes)
}

// prefetch asks for the node or pack on top of the stack, while the ray is busy
// with a nearer one. For a box it asks for something of no use, which is harmless.
func (r *routine) prefetch(base reg.GPVirtual) {
	next := GP64()
	MOVL(r.field("refs").Offset(-4).Idx(r.top, 4), next.As32())
	TESTL(U32(1), next.As32())
	CMOVQNE(r.field("packs"), base)
	for line := range packSources / cacheLine {
		PREFETCHT0(Mem{Base: base, Index: next, Scale: 8, Disp: line * cacheLine})
	}
}
