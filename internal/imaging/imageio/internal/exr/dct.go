package exr

import (
	"math"
	"sync"
)

// DWA's lossy scheme is like JPEG's. Samples go through a perceptual curve, red, green and
// blue become Y′CbCr, and each block gets a discrete cosine transform, whose coefficients are halves.
const (
	blockSide = 8
	blockArea = blockSide * blockSide
)

type dctBlock [blockArea]float32

// coefficients is what is left of a chunk's. The DC ones go channel by channel, and the AC ones block by block.
type coefficients struct {
	dc []byte
	ac []uint16
}

// decode fills the samples of one channel, or of red, green and blue.
func (in *coefficients) decode(group []*dwaChannel) error {
	across := ceilDiv(group[0].columns, blockSide)
	count := across * ceilDiv(group[0].rows, blockSide)
	var blocks [3]dctBlock
	for n := range count {
		for i := range group {
			blocks[i] = dctBlock{fromHalf(le.Uint16(in.dc[2*(i*count+n):]))}
			if err := in.readAC(&blocks[i]); err != nil {
				return err
			}
			blocks[i].invert()
		}
		if len(group) == 3 {
			for i, y := range blocks[0] { // by the matrix of Rec. 709
				cb, cr := blocks[1][i], blocks[2][i]
				blocks[0][i], blocks[1][i], blocks[2][i] = y+1.5747*cr, y-0.1873*cb-0.4682*cr, y+1.8556*cb
			}
		}
		for i, c := range group {
			c.store(&blocks[i], n%across*blockSide, n/across*blockSide, len(group) == 3 || !c.perceptual)
		}
	}
	in.dc = in.dc[2*count*len(group):]
	return nil
}

// readAC reads in zigzag order. A word whose high byte is 0xff, which would be a NaN, stands
// for as many zeros as its low byte says, or for all the rest if that is zero.
func (in *coefficients) readAC(b *dctBlock) error {
	for i := 1; i < blockArea; {
		if len(in.ac) == 0 {
			return errTooShort
		}
		word := in.ac[0]
		in.ac = in.ac[1:]
		switch {
		case word == 0xff00:
			return nil
		case word > 0xff00:
			i += int(word & 0xff)
		default:
			b[zigzag[i]] = fromHalf(word)
			i++
		}
	}
	return nil
}

// zigzag lists the places of a block along its antidiagonals, up and down by turns.
var zigzag = func() (order []int) {
	for sum := range 2*blockSide - 1 {
		for k := max(0, sum-blockSide+1); k <= min(sum, blockSide-1); k++ {
			x, y := k, sum-k
			if sum%2 == 1 {
				x, y = y, x
			}
			order = append(order, y*blockSide+x)
		}
	}
	return order
}()

// basis holds the orthonormal DCT-II: the cosine of frequency k at sample x is at k×blockSide + x.
var basis = func() (b dctBlock) {
	for i := range b {
		k, x := float64(i/blockSide), float64(i%blockSide)
		b[i] = float32(math.Sqrt(min(k+1, 2)/blockSide) * math.Cos((x+0.5)*k*math.Pi/blockSide))
	}
	return b
}()

// invert undoes the transform along the rows and transposes the block, twice.
func (b *dctBlock) invert() {
	for range 2 {
		var transposed dctBlock
		for i, coefficient := range b {
			if coefficient != 0 {
				for x, cosine := range basis[i%blockSide*blockSide:][:blockSide] {
					transposed[x*blockSide+i/blockSide] += coefficient * cosine
				}
			}
		}
		*b = transposed
	}
}

// store puts a block in its place among the samples, less what lies beyond their edges.
func (c *dwaChannel) store(b *dctBlock, left, top int, curved bool) {
	linear := linearHalves()
	for y := range min(blockSide, c.rows-top) {
		for x := range min(blockSide, c.columns-left) {
			half, at := toHalf(b[y*blockSide+x]), (top+y)*c.columns+left+x
			if curved {
				half = linear[half]
			}
			if c.kind == halfSample {
				le.PutUint16(c.samples[2*at:], half)
			} else {
				le.PutUint32(c.samples[4*at:], math.Float32bits(fromHalf(half)))
			}
		}
	}
}

// linearHalves undoes the perceptual curve, which has a gamma of 2.2 up to one, and is
// logarithmic beyond. What is not finite becomes zero.
var linearHalves = sync.OnceValue(func() *[1 << 16]uint16 {
	const gamma = 2.2
	table := new([1 << 16]uint16)
	for half := range table {
		x := float64(fromHalf(uint16(half)))
		switch size := math.Abs(x); {
		case size <= 1:
			table[half] = toHalf(float32(math.Copysign(math.Pow(size, gamma), x)))
		case size <= math.MaxFloat32:
			table[half] = toHalf(float32(math.Copysign(math.Exp(gamma*(size-1)), x)))
		}
	}
	return table
})

// toHalf rounds to the nearest IEEE 754 binary16 number, and ties to even. NaN becomes infinite.
func toHalf(x float32) uint16 {
	const infinity = 31 << 10
	sign, magnitude := uint16(math.Float32bits(x)>>31)<<15, math.Float32bits(x)&^(1<<31)
	if size := math.Float32frombits(magnitude); size < 0x1p-14 { // zero or subnormal
		return sign | uint16(math.RoundToEven(float64(size)*0x1p24))
	}
	magnitude -= (127 - 15) << 23
	return sign | uint16(min((magnitude+1<<12-1+magnitude>>13&1)>>13, infinity))
}
