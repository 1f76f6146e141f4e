//go:build generate

package main

import . "github.com/metrolight/metrolight/internal/system/neongen"

// prepareSlabs is the twin of newSlabs, with an axis in each lane. NEON's fused product overwrites its
// addend, so a plane is met at (plane − origin) × inverse, which takes no longer and errs no more.
func (r *traversal) prepareSlabs() {
	origin, dir := Load(field("origin")), Load(field("dir"))
	size := Apply(FABS, origin)
	slack := Mul(Apply(FMAX, Apply(FMAX, Spread(size, 0), Spread(size, 1)), Spread(size, 2)), Number(0x1p-21))
	sign := Apply(AND, dir, Splat(1<<31))
	r.inverse = Apply(FDIV, Number(1), Apply(ORR, Apply(FMAX, Apply(FABS, dir), Number(0x1p-60)), sign))
	shift := Apply(ORR, slack, sign)
	near, far := Add(origin, shift), Sub(origin, shift)

	const octant, side = "R19", "R20"
	Emit("MOVD ZR, %s", octant)
	for axis := range 3 {
		r.nearOrigin[axis], r.farOrigin[axis] = Spread(near, axis), Spread(far, axis)
		Emit("MOVWU (Query_dir+%d)(%s), %s", 4*axis, query, side)
		Emit("LSR $31, %s", side)
		Emit("ORR %s<<%d, %s", side, axis, octant)
		Emit("ADD $%d, %s", 2*axis, side)
		Emit("ADD %s<<5, %s, %s", side, nodes, nearPlane[axis])
		Emit("EOR $1, %s", side)
		Emit("ADD %s<<5, %s, %s", side, nodes, farPlane[axis])
	}
	if r.names = Bytes(0x8786858483828180, 0); r.closest {
		Emit("SUB %s<<2, %[1]s", octant) // −3 times it, for a shift to the right
		r.orderShift, r.sevens = FromRegister(octant), Splat(0x07070707)
	}
}

// visitNode tests eight boxes. It stacks all but the nearest of those that the ray enters, and goes on with that.
func (r *traversal) visitNode() {
	const at, entered, child, scratch = "R19", "R20", "R21", "R22"
	distances := func(planes string, origin *Vector, axis int) Pair {
		Emit("ADD %s<<3, %s, %s", ref, planes, at)
		p := LoadPair(at, 0)
		return Each(func(h int) *Vector { return Apply(FMUL.ByLane(axis), Sub(p[h], origin), r.inverse) })
	}
	near, far := Pair{r.zero, r.zero}, Pair{r.far, r.far}
	for axis := range 3 {
		enters, leaves := distances(nearPlane[axis], r.nearOrigin[axis], axis), distances(farPlane[axis], r.farOrigin[axis], axis)
		for h := range near {
			near[h], far[h] = Apply(FMAX, near[h], enters[h]), Apply(FMIN, far[h], leaves[h])
		}
	}
	names := Apply(AND, Narrow(Each(func(h int) *Vector { return Apply(FCMGE, far[h], near[h]) })), r.names)

	Emit("ADD %s<<3, %s, %s", ref, nodes, at)
	Emit("ADD $node_child, %s", at)
	if r.closest {
		order := LoadPair(at, row)
		order = Each(func(h int) *Vector { return Apply(USHL, order[h], r.orderShift) })
		names = Apply(TBL, names, Apply(AND, Narrow(order), r.sevens))
		StorePair(locals, 0, near)
	}
	Emit("FMOVD F%v, %s", names, entered)
	Jump("CBZ "+entered+",", "pop")

	// The highest byte that is not zero names the farthest child.
	Label("child")
	Emit("CLZ %s, %s", entered, scratch)
	Emit("LSL %s, %s", scratch, entered)
	Emit("UBFX $56, %s, $3, %s", entered, child)
	Emit("MOVWU (%s)(%s<<2), %s", at, child, ref)
	Emit("LSL $8, %s", entered)
	Jump("CBZ "+entered+",", "visit")
	Emit("MOVW %s, (%s)(%s<<2)", ref, refs, top)
	if r.closest {
		Emit("MOVWU (%s)(%s<<2), %s", locals, child, scratch)
		Emit("MOVW %s, (%s)(%s<<2)", scratch, nears, top)
	}
	Emit("ADD $1, %s", top)
	Jump("B", "child")
}
