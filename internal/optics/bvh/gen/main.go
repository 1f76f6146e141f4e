//go:build generate

// Command gen writes the AVX2 routines. The Go twins in ../traverse.go and
// ../binning.go are the place to read the algorithms; this is their schedule.
package main

import (
	"math"
	"math/bits"
	"reflect"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/metrolight/metrolight/internal/optics/bvh"
	. "github.com/metrolight/metrolight/internal/system/asmgen"
)

// The layout of node and pack, which a test in package bvh holds to these figures.
const (
	row         = 32 // bytes in eight lanes
	nodeChild   = 6 * row
	nodeOrder   = 7 * row
	packAxis    = 3 * row
	packSources = 10 * row
	cacheLine   = 2 * row
)

var signBit, absBits, zero, one, infinity, padding, minDir, setLanes Mem

func main() {
	Package("github.com/metrolight/metrolight/internal/optics/bvh")
	signBit, absBits = Splat("signBit", 1<<31), Splat("absBits", 1<<31-1)
	zero, one = Splat("zero", 0), Splat("one", math.Float32bits(1))
	infinity = Splat("infinity", math.Float32bits(float32(math.Inf(1))))
	padding, minDir = Splat("padding", math.Float32bits(0x1p-21)), Splat("minDir", math.Float32bits(0x1p-60))

	// For each mask, the lanes that are set, highest first.
	setLanes = GLOBL("setLanes", RODATA|NOPTR)
	for mask := range 256 {
		var lanes uint64
		for m := uint(mask); m != 0; m &= m - 1 {
			lanes = lanes<<8 | uint64(bits.TrailingZeros(m))
		}
		DATA(8*mask, U64(lanes))
	}

	(&routine{closest: true}).write("closestHitSIMD")
	(&routine{}).write("anyHitSIMD")
	writeBinning()
	Generate()
}

// routine is one traversal loop, and the registers and locals that live throughout it.
type routine struct {
	closest bool

	query    reg.Register
	top, ref reg.GPVirtual
	locals   Mem // the next free one

	// For boxes.
	inverse             [3]reg.VecVirtual
	far                 reg.VecVirtual
	nearOffset          [3]Mem
	farOffset           [3]Mem
	nearPlane, farPlane [3]reg.Register // the first node's planes, as the ray meets them
	orderShift          Mem

	// For triangles, in the order kx, ky, kz.
	corners, origin, shear [3]Mem
}

// field returns where a field of the Query starts.
func (r *routine) field(name string) Mem {
	query := reflect.TypeFor[bvh.Query]()
	field, ok := query.FieldByName(name)
	if !ok {
		panic("Query has no field " + name)
	}
	if len(field.Index) > 1 { // it is in an embedded struct
		field.Offset += query.Field(field.Index[0]).Offset
	}
	return Mem{Base: r.query, Disp: int(field.Offset)}
}

// spill stores a vector in a new local variable.
func (r *routine) spill(y reg.VecVirtual) Mem {
	m := r.locals
	VMOVAPS(y, m)
	r.locals = m.Offset(row)
	return m
}

func (r *routine) write(name string) {
	Implement(name)
	Attributes(NOSPLIT)
	r.query, r.top, r.ref = Load(Param("q"), GP64()), GP64(), GP64()
	MOVQ(r.field("top"), r.top)
	r.locals = AlignedLocals(21)
	r.prepareSlabs()
	r.prepareShear()

	AlignCode()
	Label("pop")
	DECQ(r.top)
	JS(LabelRef("done"))
	if r.closest {
		near := GP32()
		MOVL(r.field("nears").Idx(r.top, 4), near)
		CMPL(near, r.field("Far"))
		JGT(LabelRef("pop"))
	}
	MOVL(r.field("refs").Idx(r.top, 4), r.ref.As32())
	TESTQ(U32(3), r.ref)
	JNZ(LabelRef("leaf"))

	Label("node")
	r.visitNode()
	TESTQ(U32(3), r.ref)
	JZ(LabelRef("node"))

	Label("leaf")
	TESTQ(U32(2), r.ref)
	JNZ(LabelRef("box"))
	r.visitPack()

	Label("box")
	SHRQ(U8(2), r.ref)
	JMP(LabelRef("exit"))

	Label("done")
	XORQ(r.top, r.top)
	MOVQ(I32(-1), r.ref)

	Label("exit")
	MOVQ(r.top, r.field("top"))
	Store(r.ref, ReturnIndex(0))
	VZEROUPPER()
	RET()
}
