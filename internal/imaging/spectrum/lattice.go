package spectrum

import (
	_ "embed"
	"encoding/binary"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/lanes"
)

//go:generate go test -run ^TestLatticeIsUpToDate$ -update

// lattice holds sigmoids fitted to sRGB albedos, as an array
//
//	[3][levels][ratios][ratios][3]float32
//
// in little-endian order. The indices are: which channel is the largest; its
// value; the ratios to it of the channel after next and of the next; and the
// coefficient. The nodes of each axis are spaced as locate says.
//
//go:embed data/srgb-lattice.bin
var lattice []byte

const (
	levels = 41
	ratios = 32

	nodeBytes  = 3 * 4
	rowBytes   = ratios * nodeBytes
	levelBytes = ratios * rowBytes
)

// A scaledSigmoid is a sigmoid whose coefficients are multiplied by √k:
//
//	S = ½ + p / (2 √(k + p²)).
//
// A sigmoid's own coefficients grow without bound towards black and white.
// With k from headroom they stay small, and so they interpolate well.
type scaledSigmoid struct {
	coefficients geom.Vec
	k            float32
}

// headroom returns max(c)·(1 − min(c)), which vanishes only for black and white.
func headroom(c RGB) float32 { return c.Max() * (1 - smaller(smaller(c.R, c.G), c.B)) }

// sample sets out to scale × S at the given values of the abscissa.
func (s scaledSigmoid) sample(out, at *Sampled, scale float32) {
	lanes.Sigmoid((*lanes.Vector)(out), (*lanes.Vector)(at), s.coefficients, s.k, scale)
}

func (s scaledSigmoid) sigmoid() sigmoid {
	c := s.coefficients
	return sigmoid(r3.Scale(1/math.Sqrt(float64(s.k)), widen(RGB{c.X, c.Y, c.Z})))
}

// lookUp interpolates the lattice at an albedo that is neither black nor white.
func lookUp(c RGB) scaledSigmoid {
	channel, top, next, last := 0, c.R, c.G, c.B
	if c.G > top {
		channel, top, next, last = 1, c.G, c.B, c.R
	}
	if c.B > top {
		channel, top, next, last = 2, c.B, c.R, c.G
	}
	x, dx := locate(next/top, ratios)
	y, dy := locate(last/top, ratios)
	z, dz := locate(top, levels)
	nodes := lattice[(channel*levels+z)*levelBytes+y*rowBytes+x*nodeBytes:]
	sum := bilinear(nodes, dx, dy)
	if dz > 0 { // never for unbounded colours, whose largest channel is on a level
		sum = sum.AddScaled(bilinear(nodes[levelBytes:], dx, dy).Sub(sum), dz)
	}
	return scaledSigmoid{sum, headroom(c)}
}

// locate returns which interval between n nodes holds x in [0, 1], and where in
// it. The nodes are evenly spaced in √x − √(1 − x), which crowds them towards
// both ends, where the spectra change fastest.
func locate(x float32, n int) (int, float32) {
	x = (geom.Sqrt(x) - geom.Sqrt(1-x) + 1) * (float32(n-1) / 2)
	i := min(int(x), n-2)
	return i, x - float32(i)
}

// bilinear interpolates, within a level, the square that starts at the first of nodes.
func bilinear(nodes []byte, dx, dy float32) geom.Vec {
	square := (*[rowBytes + 2*nodeBytes]byte)(nodes)
	at := func(i int) float32 { return math.Float32frombits(binary.LittleEndian.Uint32(square[i:])) }
	node := func(i int) geom.Vec { return geom.V(at(i), at(i+4), at(i+8)) }
	both := dx * dy
	return node(0).Scale(1-dx-dy+both).AddScaled(node(nodeBytes), dx-both).
		Add(node(rowBytes).Scale(dy-both).AddScaled(node(rowBytes+nodeBytes), both))
}

// FromRGB sets out to the spectrum at w of a linear sRGB colour, which is first
// clamped to the range of its role. It is [Space.Table] for use on every sample.
func FromRGB(out *Sampled, c RGB, role Role, w Wavelengths) {
	albedo, scale := role.split(c)
	if albedo.isGrey() {
		out.Fill(albedo.R * scale)
	} else {
		lookUp(albedo).sample(out, abscissa.At(w), scale)
	}
	if role == Illuminant {
		out.Mul(out, SRGB.illuminant.At(w))
	}
}
