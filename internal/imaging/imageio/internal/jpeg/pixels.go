package jpeg

import (
	"image"
	"image/color"
	"math"
)

// zigzag has the frequencies of each of a block's coefficients. They run along the antidiagonals, down and up by turns.
var zigzag = func() (order [blockSize]image.Point) {
	k := 0
	for sum := range 2*blockSide - 1 {
		for step := max(sum-blockSide+1, 0); step <= min(sum, blockSide-1); step++ {
			if order[k] = image.Pt(step, sum-step); sum%2 == 1 {
				order[k] = image.Pt(sum-step, step)
			}
			k++
		}
	}
	return order
}()

// cosines is the orthonormal basis of the transform, by frequency and then by place.
var cosines = func() (basis [blockSide][blockSide]float32) {
	for x := range blockSide {
		basis[0][x] = math.Sqrt2 / 4
		for u := 1; u < blockSide; u++ {
			basis[u][x] = float32(math.Cos(float64((2*x+1)*u)*math.Pi/(2*blockSide)) / 2)
		}
	}
	return basis
}()

// inverse writes the samples of b. Most coefficients are zero, and cost nothing.
func (b *block) inverse(out []uint8, stride int, quantiser *[blockSize]uint16) {
	var rows [blockSide][blockSide]float32 // by vertical frequency
	used := 0
	for k, coefficient := range b {
		if coefficient != 0 {
			addScaled(&rows[zigzag[k].Y], &cosines[zigzag[k].X], float32(coefficient)*float32(quantiser[k]))
			used = max(used, zigzag[k].Y+1)
		}
	}
	for y := range blockSide {
		var row [blockSide]float32
		for v := range used {
			addScaled(&row, &rows[v], cosines[v][y])
		}
		for x, value := range row {
			out[y*stride+x] = uint8(min(max(int64(value+128.5), 0), 255))
		}
	}
}

func addScaled(sum, row *[blockSide]float32, scale float32) {
	for x, value := range row {
		sum[x] += scale * value
	}
}

// samples returns the component's values, in rows of stride blocks.
func (c *component) samples() []uint8 {
	out := make([]uint8, len(c.blocks)*blockSize)
	for i := range c.blocks {
		c.blocks[i].inverse(out[i/c.stride*c.stride*blockSize+i%c.stride*blockSide:], c.stride*blockSide, c.quantiser)
	}
	return out
}

// picture repeats subsampled components, as the standard library does, and converts them to RGB.
func (d *decoder) picture() *Picture {
	p := &Picture{Width: d.width, Height: d.height, Channels: min(len(d.components), 3)}
	p.Bytes = make([]uint8, p.Width*p.Height*p.Channels)
	var planes [4][]uint8
	var columns [4][]int
	for i := range d.components {
		c := &d.components[i]
		planes[i], columns[i] = c.samples(), make([]int, p.Width)
		for x := range p.Width {
			columns[i][x] = x * c.h / d.maxH
		}
	}
	out, isYCbCr := p.Bytes, d.isYCbCr()
	for y := range p.Height {
		var rows [4][]uint8
		for i, c := range d.components {
			rows[i] = planes[i][y*c.v/d.maxV*c.stride*blockSide:]
		}
		for x := range p.Width {
			var v [4]uint8
			for i := range d.components {
				v[i] = rows[i][columns[i][x]]
			}
			if isYCbCr {
				v[0], v[1], v[2] = color.YCbCrToRGB(v[0], v[1], v[2])
			}
			// Adobe stores inks inverted, but for those that go through Y′CbCr.
			if len(d.components) == 4 && isYCbCr {
				v[0], v[1], v[2] = color.CMYKToRGB(v[0], v[1], v[2], ^v[3])
			} else if len(d.components) == 4 {
				v[0], v[1], v[2] = color.CMYKToRGB(^v[0], ^v[1], ^v[2], ^v[3])
			}
			out = out[copy(out, v[:p.Channels]):]
		}
	}
	return p
}

// isYCbCr reports whether the first three components are luma and chroma.
func (d *decoder) isYCbCr() bool {
	switch c := d.components; {
	case len(c) == 1:
		return false
	case len(c) == 3 && d.isJFIF:
		return true
	case d.transform != nil:
		return *d.transform != 0
	default:
		return len(c) == 3 && string([]byte{c[0].id, c[1].id, c[2].id}) != "RGB"
	}
}
