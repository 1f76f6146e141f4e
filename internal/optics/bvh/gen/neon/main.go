//go:build generate

// Command neon writes the NEON routines. The Go twins in ../../traverse.go and
// ../../binning.go are the place to read the algorithms; this is their schedule.
package main

import . "github.com/metrolight/metrolight/internal/system/neongen"

const row = 32 // bytes in eight lanes

// The general registers that live throughout a traversal. R19 to R22 are for the moment.
const (
	query, top, ref = "R0", "R1", "R2"
	refs, nears     = "R3", "R4" // the stack
	nodes, packs    = "R5", "R6"
	locals          = "R7"
)

var (
	nearPlane = [3]string{"R8", "R9", "R10"} // the first node's planes, as the ray meets them
	farPlane  = [3]string{"R11", "R12", "R13"}
	corners   = [3]string{"R14", "R15", "R17"} // the first pack's, in the order kx, ky, kz
)

func main() {
	Routine("closestHitSIMD", 16, 3*row, (&traversal{closest: true}).write)
	Routine("anyHitSIMD", 16, 0, (&traversal{}).write)
	Routine("measureSIMD", 40, 0, measure)
	Routine("sweepSIMD", 32, 3*bins*row, sweep)
	Generate()
}

// traversal is one traversal loop, and the vectors that live throughout it.
type traversal struct {
	closest   bool
	zero, far *Vector

	// For boxes.
	inverse               *Vector // by axis
	nearOrigin, farOrigin [3]*Vector
	names                 *Vector // a byte for each child: its number, and the top bit
	orderShift, sevens    *Vector

	// For triangles, in the order kx, ky, kz.
	origin [3]*Vector
	shear  *Vector
}

// field returns where a field of the Query starts.
func field(name string) string { return "Query_" + name + "(" + query + ")" }

// progress returns where a field of the Query's Progress starts.
func progress(name string) string { return "(Query_Progress+Progress_" + name + ")(" + query + ")" }

func (r *traversal) write() {
	Emit("MOVD q+0(FP), %s", query)
	Emit("MOVD %s, %s", field("top"), top)
	Emit("MOVD %s, %s", field("nodes"), nodes)
	Emit("MOVD %s, %s", field("packs"), packs)
	Emit("ADD $Query_refs, %s, %s", query, refs)
	if r.closest {
		Emit("ADD $Query_nears, %s, %s", query, nears)
		Emit("ADD $16, RSP, %s", locals)
	}
	r.zero, r.far = Zero(), Broadcast(progress("Far"))
	r.prepareSlabs()
	r.prepareShear()

	Label("pop")
	Jump("CBZ "+top+",", "done")
	Emit("SUB $1, %s", top)
	if r.closest {
		Emit("FCMPS F%v, F%v", r.far, Scalar("("+nears+")("+top+"<<2)"))
		Jump("BGT", "pop")
	}
	Emit("MOVWU (%s)(%s<<2), %s", refs, top, ref)

	Label("visit")
	Jump("TBNZ $0, "+ref+",", "pack")
	Jump("TBNZ $1, "+ref+",", "box")
	r.visitNode()

	Label("pack")
	r.visitPack()

	Label("box")
	Emit("LSR $const_refBits, %s", ref)
	Jump("B", "exit")

	Label("done")
	Emit("MOVD $const_Done, %s", ref)

	Label("exit")
	Emit("MOVD %s, %s", top, field("top"))
	Emit("MOVD %s, ret+8(FP)", ref)
}
