//go:build generate

package neongen

import (
	"fmt"
	"math"
)

// Op is an instruction as Arm's manual gives it: its text, and its encoding with every register zero.
type Op struct {
	text string // with the result, and then the operands
	word uint32
}

func lanes3(name string, word uint32) Op { return Op{name + " v%v.4s, v%v.4s, v%v.4s", word} }
func bytes3(name string, word uint32) Op { return Op{name + " v%v.16b, v%v.16b, v%v.16b", word} }
func lanes2(name string, word uint32) Op { return Op{name + " v%v.4s, v%v.4s", word} }

// Instructions with two operands. FMLA, FMLS and BIT change their result, and so go with Update.
var (
	FADD, FSUB   = lanes3("fadd", 0x4e20d400), lanes3("fsub", 0x4ea0d400)
	FMUL, FDIV   = lanes3("fmul", 0x6e20dc00), lanes3("fdiv", 0x6e20fc00)
	FMLA, FMLS   = lanes3("fmla", 0x4e20cc00), lanes3("fmls", 0x4ea0cc00)
	FMAX, FMIN   = lanes3("fmax", 0x4e20f400), lanes3("fmin", 0x4ea0f400)
	FCMGE, FCMGT = lanes3("fcmge", 0x6e20e400), lanes3("fcmgt", 0x6ea0e400)
	FMAXNM       = lanes3("fmaxnm", 0x4e20c400) // which, unlike FMAX, prefers a number to NaN
	FADDP        = lanes3("faddp", 0x6e20d400)
	ADD, MUL     = lanes3("add", 0x4ea08400), lanes3("mul", 0x4ea09c00)
	UMIN, USHL   = lanes3("umin", 0x6ea06c00), lanes3("ushl", 0x6ea04400)
	CMEQ         = lanes3("cmeq", 0x6ea08c00)
	AND, EOR     = bytes3("and", 0x4e201c00), bytes3("eor", 0x6e201c00)
	ORR, ORN     = bytes3("orr", 0x4ea01c00), bytes3("orn", 0x4ee01c00)
	BIT          = bytes3("bit", 0x6ea01c00)
	TBL          = Op{"tbl v%v.16b, {v%v.16b}, v%v.16b", 0x4e000000}

	evenHalves = Op{"uzp1 v%v.8h, v%v.8h, v%v.8h", 0x4e401800}
)

// Instructions with one operand.
var (
	FABS, FNEG     = lanes2("fabs", 0x4ea0f800), lanes2("fneg", 0x6ea0f800)
	FCVTNS, FCVTZS = lanes2("fcvtns", 0x4e21a800), lanes2("fcvtzs", 0x4ea1b800)
	FSQRT, SCVTF   = lanes2("fsqrt", 0x6ea1f800), lanes2("scvtf", 0x4e21d800)
	RBIT           = Op{"rbit v%v.16b, v%v.16b", 0x6e605800}
	REV32          = Op{"rev32 v%v.16b, v%v.16b", 0x6e200800}
	UMINV          = Op{"uminv s%v, v%v.4s", 0x6eb1a800}
	ADDV           = Op{"addv b%v, v%v.8b", 0x0e31b800}

	lowBytes = Op{"xtn v%v.8b, v%v.8h", 0x0e212800}
)

// SHL shifts each lane left by so many bits.
func SHL(bits uint32) Op {
	return Op{"shl v%v.4s, v%v.4s, #" + fmt.Sprint(bits), 0x4f005400 | (32+bits)<<16}
}

// USHR shifts each lane right by so many bits.
func USHR(bits uint32) Op {
	return Op{"ushr v%v.4s, v%v.4s, #" + fmt.Sprint(bits), 0x6f000400 | (64-bits)<<16}
}

// ByLane returns the form of FMUL, FMLA or FMLS that takes one lane of its last operand for all four.
func (op Op) ByLane(lane int) Op {
	word := map[Op]uint32{FMUL: 0x4f809000, FMLA: 0x4f801000, FMLS: 0x4f805000}[op]
	return Op{fmt.Sprintf("%ss[%d]", op.text[:len(op.text)-len("4s")], lane), word | uint32(lane&1)<<21 | uint32(lane>>1)<<11}
}

// Apply computes "op a" or "a op b".
func Apply(op Op, operands ...*Vector) *Vector { return Update(New(), op, operands...) }

// Update is Apply with the result in v, which it returns.
func Update(v *Vector, op Op, operands ...*Vector) *Vector {
	all := append([]*Vector{v}, operands...)
	for _, operand := range all {
		operand.use()
	}
	lines = append(lines, line{text: func() string {
		word, names := op.word, []any{}
		for i, operand := range all {
			word, names = word|operand.register<<[]int{0, 5, 16}[i], append(names, operand)
		}
		return fmt.Sprintf("\tWORD $0x%08x // %s", word, fmt.Sprintf(op.text, names...))
	}})
	return v
}

// Narrow puts the low byte of each of eight lanes in the low half of one register.
func Narrow(p Pair) *Vector { return Apply(lowBytes, Apply(evenHalves, p[0], p[1])) }

// produce writes an instruction whose last operand is its result.
func produce(format string, operands ...any) *Vector {
	v := New()
	Emit(format, append(operands, v)...)
	return v
}

// Copy returns a copy, for an Update that must not change the original.
func Copy(v *Vector) *Vector { return Apply(ORR, v, v) }

// Zero returns a register of zeros.
func Zero() *Vector { return produce("VMOVI $0, V%v.B16") }

// Load loads four lanes from an address in Go's syntax.
func Load(address string) *Vector { return produce("FMOVQ %s, F%v", address) }

// LoadPair loads eight lanes from some bytes after where a register points.
func LoadPair(base string, offset int) Pair {
	p := Pair{New(), New()}
	Emit("FLDPQ %d(%s), (F%v, F%v)", offset, base, p[0], p[1])
	return p
}

// StorePair is the reverse of LoadPair.
func StorePair(base string, offset int, p Pair) {
	Emit("FSTPQ (F%v, F%v), %d(%s)", p[0], p[1], offset, base)
}

// Each returns the results of a function for the low four lanes and the high four.
func Each(half func(h int) *Vector) Pair { return Pair{half(0), half(1)} }

// Scalar loads one number into the first lane.
func Scalar(address string) *Vector { return produce("FMOVS %s, F%v", address) }

// Spread puts one lane in all four.
func Spread(v *Vector, lane int) *Vector { return produce("VDUP V%v.S[%d], V%v.S4", v, lane) }

// Broadcast loads one number into every lane.
func Broadcast(address string) *Vector { return Spread(Scalar(address), 0) }

// FromRegister puts the low half of a general register in every lane.
func FromRegister(register string) *Vector { return produce("VDUP %s, V%v.S4", register) }

// Bytes returns sixteen constant bytes, as two little-endian words. It uses R16.
func Bytes(low, high uint64) *Vector {
	Emit("MOVD $%#x, R16", low)
	v := produce("FMOVD R16, F%v")
	if high != 0 {
		Emit("MOVD $%#x, R16", high)
		Emit("VMOV R16, V%v.D[1]", v)
	}
	return v
}

var constants = map[uint32]*Vector{}

// Splat returns x in every lane, which must not be changed. It is made with R16 where a routine first
// asks for it, so all ways to its other uses must pass there.
func Splat(x uint32) *Vector {
	if constants[x] == nil {
		Emit("MOVW $%#x, R16", x)
		constants[x] = FromRegister("R16")
	}
	return constants[x]
}

// Number is Splat for a float.
func Number(x float32) *Vector { return Splat(math.Float32bits(x)) }

// Add returns a + b.
func Add(a, b *Vector) *Vector { return Apply(FADD, a, b) }

// Sub returns a − b.
func Sub(a, b *Vector) *Vector { return Apply(FSUB, a, b) }

// Mul returns a·b.
func Mul(a, b *Vector) *Vector { return Apply(FMUL, a, b) }
