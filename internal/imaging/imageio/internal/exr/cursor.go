package exr

import (
	"bytes"
	"math"
)

// A cursor reads little-endian values from the front of a slice. Past the end
// it gives zeros and sets short, so that one check serves a run of reads.
type cursor struct {
	data  []byte
	at    int
	short bool
}

func (c *cursor) left() int { return len(c.data) - c.at }

// bytes returns the next n bytes, or nil if there are not so many.
func (c *cursor) bytes(n int) []byte {
	if n < 0 || n > c.left() {
		c.at, c.short = len(c.data), true
		return nil
	}
	c.at += n
	return c.data[c.at-n : c.at]
}

// unsigned reads an integer of up to eight bytes.
func (c *cursor) unsigned(size int) int {
	var word [8]byte
	copy(word[:], c.bytes(size))
	return int(le.Uint64(word[:]))
}

func (c *cursor) int32() int { return int(int32(c.unsigned(4))) }

func (c *cursor) float32() float32 { return math.Float32frombits(uint32(c.unsigned(4))) }

// name reads a string that ends with a zero byte.
func (c *cursor) name() string {
	text := c.bytes(bytes.IndexByte(c.data[c.at:], 0))
	c.bytes(1)
	return string(text)
}
