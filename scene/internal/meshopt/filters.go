package meshopt

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/bits"
	"slices"
)

// A filter turns decoded elements, in place, from a form that compresses well into the one that accessors read.
type filter func(data []byte, stride int)

func (l Layout) filter() (filter, error) {
	f, fits := filter(exponential), l.ByteStride == 4 || l.ByteStride == 8
	switch l.Filter {
	case "", "NONE":
		return func([]byte, int) {}, nil
	case "OCTAHEDRAL":
		f = eachQuad(octahedral)
	case "QUATERNION":
		f, fits = eachQuad(quaternion), l.ByteStride == 8
	case "COLOR":
		f = eachQuad(color)
	case "EXPONENTIAL":
		fits = true
	default:
		return nil, fmt.Errorf("the meshopt filter %q is not known", l.Filter)
	}
	if !fits || l.Mode != "ATTRIBUTES" {
		return nil, fmt.Errorf("the meshopt filter %s cannot apply to %s of %d bytes", l.Filter, l.Mode, l.ByteStride)
	}
	return f, nil
}

// exponential reads 32 bits as a signed exponent of 8 and a signed mantissa of 24.
func exponential(data []byte, _ int) {
	for word := range slices.Chunk(data, 4) {
		v := int32(binary.LittleEndian.Uint32(word))
		binary.LittleEndian.PutUint32(word, math.Float32bits(float32(math.Ldexp(float64(v<<8>>8), int(v>>24)))))
	}
}

// eachQuad makes a filter for elements of four integers, of 8 or 16 bits. The
// function gets them as signed, with the largest that they could be.
func eachQuad(f func(in [4]int, largest int) [4]float64) filter {
	return func(data []byte, stride int) {
		size := stride / 4
		for element := range slices.Chunk(data, stride) {
			var in [4]int
			for i := range in {
				if in[i] = int(int8(element[size*i+size-1])); size == 2 {
					in[i] = in[i]<<8 | int(element[2*i])
				}
			}
			for i, x := range f(in, 1<<(8*size-1)-1) {
				n := int(math.Round(x))
				if element[size*i] = byte(n); size == 2 {
					element[2*i+1] = byte(n >> 8)
				}
			}
		}
	}
}

// octahedral reads a unit vector as a point of an unfolded octahedron, followed by the number that stands for 1.
func octahedral(in [4]int, largest int) [4]float64 {
	x, y := float64(in[0]), float64(in[1])
	z := float64(in[2]) - math.Abs(x) - math.Abs(y)
	if z < 0 {
		x, y = x-math.Copysign(z, x), y-math.Copysign(z, y)
	}
	scale := float64(largest) / math.Sqrt(x*x+y*y+z*z)
	return [4]float64{x * scale, y * scale, z * scale, float64(in[3])}
}

// quaternion reads the three smallest components of a unit quaternion, times √2.
// The fourth number stands for 1, and its two low bits say where the largest goes.
func quaternion(in [4]int, largest int) (out [4]float64) {
	omitted, rest := in[3]&3, 1.0
	for i, n := range in[:3] {
		x := float64(n) / float64(in[3]|3) / math.Sqrt2
		out[(omitted+1+i)%4] = x * float64(largest)
		rest -= x * x
	}
	out[omitted] = math.Sqrt(max(rest, 0)) * float64(largest)
	return out
}

// color reads YCoCg and alpha. The highest bit of alpha only marks how many bits the others have.
func color(in [4]int, largest int) [4]float64 {
	white := 2*largest + 1
	y, co, cg, alpha := in[0]&white, in[1], in[2], in[3]&white
	one := 1<<bits.Len(uint(alpha)) - 1
	alpha = alpha<<1&one | alpha&1
	scale := float64(white) / float64(one)
	return [4]float64{float64(y+co-cg) * scale, float64(y+cg) * scale, float64(y-co-cg) * scale, float64(alpha) * scale}
}
