package ply

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"math/bits"
	"strconv"

	"github.com/metrolight/metrolight/scene/internal/source"
)

// cursor reads the numbers that follow the header. After its first error it
// gives only zeros, so callers check err once for each item.
type cursor struct {
	name   string
	data   []byte
	offset int
	format format
	err    error

	lined   bool // the file is a text with one line for each item
	surplus int  // the offset of the first word that was left over on such a line, or zero
}

// countLines returns how many lines of a text are not blank.
func countLines(text []byte) (n int) {
	for line := range bytes.Lines(text) {
		if len(bytes.TrimSpace(line)) > 0 {
			n++
		}
	}
	return n
}

// endItem skips what is left of an item's line.
func (c *cursor) endItem() {
	if !c.lined {
		return
	}
	rest, _, _ := bytes.Cut(c.data[c.offset:], []byte("\n"))
	if c.surplus == 0 && len(bytes.TrimSpace(rest)) > 0 {
		c.surplus = c.offset
	}
	c.offset += len(rest)
}

func (c *cursor) surplusWarning() source.Warning {
	return source.Warning{
		Pos:     source.Pos{File: c.name, Line: source.PosAt(c.name, c.data, c.surplus).Line},
		Message: "this line has more numbers than the header declares; they are left out, here and on any other such line",
	}
}

func (c *cursor) fail(format string, args ...any) {
	if c.err != nil {
		return
	}
	pos, cause := source.Pos{File: c.name}, fmt.Sprintf(format, args...)
	if c.format == ascii {
		pos.Line = source.PosAt(c.name, c.data, c.offset).Line
	} else {
		cause = fmt.Sprintf("byte %d: %s", c.offset, cause)
	}
	c.err = pos.Errorf("%s", cause)
	c.offset = len(c.data)
}

const truncated = "the file is truncated: it has less data than its header declares"

// left returns how many bytes have not been read.
func (c *cursor) left() int { return len(c.data) - c.offset }

// leastSize returns the fewest bytes that a number can take.
func (c *cursor) leastSize(s scalar) int {
	if c.format == ascii {
		return 2 // a digit, and the space before it
	}
	return int(s.size)
}

// number reads the next number, whose type is s.
func (c *cursor) number(s scalar) float64 {
	if c.format == ascii {
		return c.word()
	}
	var raw uint64
	switch rest := c.data[c.offset:]; {
	case len(rest) >= 8:
		raw = binary.LittleEndian.Uint64(rest)
	case len(rest) >= int(s.size):
		var padded [8]byte
		copy(padded[:], rest)
		raw = binary.LittleEndian.Uint64(padded[:])
	default:
		c.fail(truncated)
		return 0
	}
	c.offset += int(s.size)

	// Bring the number to the top of the word, and shift it down with or without its sign.
	spare := (64 - 8*s.size) % 64
	if c.format == bigEndian {
		raw = bits.ReverseBytes64(raw)
	} else {
		raw <<= spare
	}
	switch {
	case s.class == signed:
		return float64(int64(raw) >> spare)
	case s.class == unsigned:
		return float64(raw >> spare)
	case s.size == 4:
		return float64(math.Float32frombits(uint32(raw >> 32)))
	}
	return math.Float64frombits(raw)
}

func (c *cursor) word() float64 {
	start := c.offset
	for start < len(c.data) && c.data[start] <= ' ' {
		start++
	}
	end := start
	for end < len(c.data) && c.data[end] > ' ' {
		end++
	}
	if start == end {
		c.fail(truncated)
		return 0
	}
	c.offset = end
	x, ok := source.ParseNumber(c.data[start:end])
	if !ok {
		c.fail("%.40q is not a number", c.data[start:end])
	}
	return x
}

// length reads how many numbers a list has, and checks that they can be there.
func (c *cursor) length(p *property) int {
	n := c.number(p.length)
	switch {
	case n < 0 || n != math.Trunc(n):
		c.fail("a list cannot have %s items", decimal(n))
		return 0
	case n*float64(c.leastSize(p.value)) > float64(c.left()):
		c.fail("the file is truncated or damaged: a list of %s items does not fit in it", decimal(n))
		return 0
	}
	return int(n)
}

func (c *cursor) skip(p *property) {
	n := 1
	if p.isList() {
		n = c.length(p)
	}
	for range n {
		c.number(p.value)
	}
}

func (c *cursor) expectEnd() {
	if rest := bytes.TrimLeft(c.data[c.offset:], " \t\r\n\x00"); len(rest) > 0 {
		c.offset = len(c.data) - len(rest)
		c.fail("the file has more data than its header declares")
	}
}

// decimal writes x without an exponent, unless it is absurdly large.
func decimal(x float64) string { return strconv.FormatFloat(x, 'g', 15, 64) }
