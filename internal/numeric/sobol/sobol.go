// Package sobol draws Owen-scrambled Sobol points, eight dimensions at a time.
//
// Each block of eight is the first eight dimensions of Sobol's sequence, in an
// order of its own and with a scramble of its own (Burley, "Practical Hash-based
// Owen Scrambling", 2020). So every block is as even as the best dimensions are,
// blocks are independent, and any number of points is a good number to stop at.
// Within a block, the first two dimensions are the most even pair.
package sobol

import (
	"math/bits"

	"github.com/metrolight/metrolight/internal/numeric/rng"
)

//go:generate go run -tags generate ./gen -out block_amd64.s
//go:generate go run -tags generate ./gen/neon -out block_arm64.s

// Lanes is the number of dimensions in a block.
const Lanes = 8

// Block is eight coordinates of a point, each in [0, 1).
type Block [Lanes]float32

// Point is one point of one scrambled sequence.
type Point struct {
	sequence uint64
	reversed uint32 // the index
}

// At returns a point of the sequence that belongs to a well-mixed seed.
func At(sequence uint64, index uint64) Point {
	if high := index >> 32; high > 0 {
		sequence = rng.Hash(sequence, high)
	}
	return Point{sequence, bits.Reverse32(uint32(index))}
}

// Split returns the k-th of n points that go with p, in a sequence of their own.
// The splits of successive points are successive too, and so are stratified together.
func (p Point) Split(n, k uint64) Point {
	return At(rng.Hash(^p.sequence, n), uint64(bits.Reverse32(p.reversed))*n+k)
}

// Block sets out to the n-th block of coordinates.
func (p Point) Block(out *Block, n int) {
	stream := rng.Stream(p.sequence + uint64(n)<<32)
	seed := stream.Uint64()
	block(out, scramble(p.reversed, uint32(seed)), uint32(seed>>32))
}

// scramble flips each bit by a hash of the bits below it. On a number whose bits
// are reversed, that is Owen's scramble. The constants are Nathan Vegdahl's (2021).
func scramble(x, seed uint32) uint32 {
	x ^= x * 0x3d20adea
	x += seed
	x *= seed>>16 | 1
	x ^= x * 0x05526c56
	return x ^ x*0x53a22864
}

// blockGo is the Go twin of the assembly routine, and gives the same numbers.
func blockGo(out *Block, reversedIndex, seed uint32) {
	var sums [Lanes]uint32
	for nibble := range columns {
		for lane, column := range &columns[nibble][reversedIndex>>(4*nibble)&15] {
			sums[lane] ^= column
		}
	}
	for lane, sum := range sums {
		laneSeed := (seed ^ salts[lane]) * 0x9e3779b1
		laneSeed = (laneSeed ^ laneSeed>>15) * 0x85ebca6b
		out[lane] = float32(int32(bits.Reverse32(scramble(sum, laneSeed^laneSeed>>13))>>8)) * 0x1p-24
	}
}

// salts give each lane a seed of its own.
var salts = func() (s [Lanes]uint32) {
	for lane := range s {
		s[lane] = uint32(rng.Hash(0, uint64(lane)))
	}
	return s
}()

// columns[n][v] is what the value v in the n-th nibble of a reversed index adds
// to the reversed coordinates.
var columns = func() (c [8][16][Lanes]uint32) {
	for lane := range Lanes {
		for bit, direction := range directions(lane) {
			nibble, mask := (31-bit)/4, 1<<((31-bit)%4)
			for v := range 16 {
				if v&mask != 0 {
					c[nibble][v][lane] ^= bits.Reverse32(direction)
				}
			}
		}
	}
	return c
}()

// directions returns the generator matrix of a dimension, from the primitive
// polynomials and initial numbers of Joe and Kuo (2008).
func directions(dimension int) (v [32]uint32) {
	if dimension == 0 {
		for i := range v {
			v[i] = 1 << (31 - i)
		}
		return v
	}
	row := [Lanes - 1]struct {
		polynomial uint32 // its inner coefficients
		initial    []uint32
	}{
		{0, []uint32{1}}, {1, []uint32{1, 3}}, {1, []uint32{1, 3, 1}}, {2, []uint32{1, 1, 1}},
		{1, []uint32{1, 1, 3, 3}}, {4, []uint32{1, 3, 5, 13}}, {2, []uint32{1, 1, 5, 5, 17}},
	}[dimension-1]
	degree := len(row.initial)
	for i, m := range row.initial {
		v[i] = m << (31 - i)
	}
	for i := degree; i < len(v); i++ {
		v[i] = v[i-degree] ^ v[i-degree]>>degree
		for k := 1; k < degree; k++ {
			v[i] ^= (row.polynomial >> (degree - 1 - k) & 1) * v[i-k]
		}
	}
	return v
}
