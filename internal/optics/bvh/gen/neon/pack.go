//go:build generate

package main

import (
	"fmt"

	. "github.com/metrolight/metrolight/internal/system/neongen"
)

// prepareShear is the twin of newShear.
func (r *traversal) prepareShear() {
	const order, longest, length, scratch = "R19", "R20", "R21", "R22"

	// Two bits each for kx, ky and kz, by which axis is longest.
	for axis, axes := range [3]int{1 | 2<<2 | 0<<4, 2 | 0<<2 | 1<<4, 0 | 1<<2 | 2<<4} {
		Emit("MOVWU (Query_dir+%d)(%s), %s", 4*axis, query, length)
		if axis == 0 {
			Emit("MOVD $%d, %s", axes, order)
			Emit("LSLW $1, %s, %s", length, longest)
			continue
		}
		Emit("MOVD $%d, %s", axes, scratch)
		Emit("LSLW $1, %s", length)
		Emit("CMP %s, %s", longest, length)
		Emit("CSEL HI, %s, %s, %[2]s", length, longest)
		Emit("CSEL HI, %s, %s, %[2]s", scratch, order)
	}

	const axis, component = longest, length
	dir, alongZ := Copy(Number(1)), (*Vector)(nil) // the first becomes dir[kx], dir[ky] and one
	for i := range 3 {
		Emit("UBFX $%d, %s, $2, %s", 2*i, order, axis)
		Emit("ADD %s<<2, %s, %s", axis, query, component)
		r.origin[i] = Broadcast("Query_origin(" + component + ")")
		if d := Scalar("Query_dir(" + component + ")"); i < 2 {
			Emit("VMOV V%v.S[0], V%v.S[%d]", d, dir, i)
		} else {
			alongZ = Spread(d, 0)
		}
		Emit("ADD %s<<1, %[1]s", axis)
		Emit("ADD %s<<5, %s, %s", axis, packs, corners[i])
		Emit("SUB $(8*const_packRef), %s", corners[i]) // which the low bits of the ref add to an address
	}
	r.shear = Mul(dir, Apply(FDIV, Number(1), alongZ))
}

// edgeFields are where the edge functions of a hit go. Until one is chosen, each has a row of the locals.
var edgeFields = [3]string{"edge1", "edge2", "edgeSum"}

// cross is the twin of shear.cross, for the low or the high four triangles of the pack whose corners some
// registers point at. Where the ray does not hit before Far, the distance has all its bits set.
func (r *traversal) cross(at [3]string, h int) *Vector {
	var sheared [3][3]*Vector // by axis, then corner
	for axis := 2; axis >= 0; axis-- {
		for corner := range 3 {
			c := Sub(Load(fmt.Sprintf("%d(%s)", corner*row+h*row/2, at[axis])), r.origin[axis])
			if sheared[axis][corner] = c; axis < 2 {
				Update(c, FMLS.ByLane(axis), sheared[2][corner], r.shear)
			}
		}
	}
	x, y, z := sheared[0], sheared[1], sheared[2]
	edge := func(a, b int) *Vector {
		product := Mul(y[a], x[b])
		difference := Update(Apply(FNEG, product), FMLA, x[a], y[b])
		return Add(difference, Update(product, FMLS, y[a], x[b]))
	}
	e0, e1, e2 := edge(1, 2), edge(2, 0), edge(0, 1)

	inside := Apply(ORR,
		Apply(FCMGE, Apply(FMIN, Apply(FMIN, e0, e1), e2), r.zero),
		Apply(FCMGE, r.zero, Apply(FMAX, Apply(FMAX, e0, e1), e2)))
	sum := Add(Add(e0, e1), e2)
	if r.closest {
		for i, v := range [len(edgeFields)]*Vector{e1, e2, sum} {
			Emit("FMOVQ F%v, %d(%s)", v, i*row+h*row/2, locals)
		}
	}
	t := Update(Update(Mul(e0, z[0]), FMLA, e1, z[1]), FMLA, e2, z[2])
	t = Apply(FDIV, Apply(FMUL.ByLane(2), t, r.shear), sum)
	return Apply(ORN, t, Apply(AND, Apply(AND, Apply(FCMGT, t, r.zero), inside), Apply(FCMGT, r.far, t)))
}

// visitPack is the twin of intersect. It ends in a jump.
func (r *traversal) visitPack() {
	at := [3]string{"R19", "R20", "R21"}
	for axis := range at {
		Emit("ADD %s<<3, %s, %s", ref, corners[axis], at[axis])
	}
	t := Each(func(h int) *Vector { return r.cross(at, h) })

	// Positive floats compare as integers.
	const nearest, lane, scratch = "R19", "R20", "R21"
	least := Apply(UMINV, Apply(UMIN, t[0], t[1]))
	Emit("FMOVS F%v, %s", least, nearest)
	Jump("TBNZ $31, "+nearest+",", "pop")

	if r.closest { // this is Offer
		Emit("MOVWU %s, %s", progress("Distance"), scratch)
		Emit("CMP %s, %s", scratch, nearest)
		Emit("CSEL LO, %s, %s, %[1]s", scratch, nearest)
		Emit("MOVW %s, %s", scratch, progress("second"))
		Jump("BHS", "pop")
		least = Spread(least, 0)
		Update(r.far, FADD, least, Broadcast(field("Slack")))
		Emit("MOVW %s, %s", nearest, progress("Distance"))
		Emit("FMOVS F%v, %s", r.far, progress("Far"))
	}
	bits := Bytes(0x8040201008040201, 0)
	mask := func(op Op, a *Vector) { // of the lanes in which "a op t" holds
		holds := Narrow(Each(func(h int) *Vector { return Apply(op, a, t[h]) }))
		Emit("FMOVS F%v, %s", Apply(ADDV, Apply(AND, holds, bits)), lane)
	}
	mask(FCMGT, r.far)
	Emit("MOVW %s, %s", lane, progress("lanes"))
	if r.closest {
		mask(CMEQ, least)
	}
	Emit("RBIT %s, %[1]s", lane)
	Emit("CLZ %s, %[1]s", lane)
	Emit("ADD %s, %s, %s", lane, ref, scratch)
	Emit("SUB $const_packRef, %s", scratch)
	Emit("MOVW %s, %s", scratch, field("Slot"))
	if !r.closest {
		Emit("MOVD $const_Occluded, %s", ref)
		Jump("B", "exit")
		return
	}
	Emit("ADD %s<<2, %s, %[1]s", lane, locals)
	for i, name := range edgeFields {
		Emit("MOVWU %d(%s), %s", i*row, lane, scratch)
		Emit("MOVW %s, %s", scratch, field(name))
	}
	Jump("B", "pop")
}
