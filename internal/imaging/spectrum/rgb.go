package spectrum

import "math"

// RGB is a linear colour, in sRGB unless another [Space] is named.
type RGB struct{ R, G, B float32 }

// Add returns c + d.
func (c RGB) Add(d RGB) RGB { return RGB{c.R + d.R, c.G + d.G, c.B + d.B} }

// Mul returns the product of c and d, channel by channel.
func (c RGB) Mul(d RGB) RGB { return RGB{c.R * d.R, c.G * d.G, c.B * d.B} }

// Scale returns x·c.
func (c RGB) Scale(x float32) RGB { return RGB{c.R * x, c.G * x, c.B * x} }

// Mean returns the average of the channels.
func (c RGB) Mean() float32 { return (c.R + c.G + c.B) * (1.0 / 3) }

// Max returns the largest channel.
func (c RGB) Max() float32 { return larger(larger(c.R, c.G), c.B) }

// Size returns the root mean square of the channels, which is positive even for a colour outside the gamut.
func (c RGB) Size() float32 {
	if sum := c.R*c.R + c.G*c.G + c.B*c.B; sum > 1e-30 && sum < 1e30 { // single precision is quicker, where it has the range
		return float32(math.Sqrt(float64(sum * (1.0 / 3))))
	}
	r, g, b := float64(c.R), float64(c.G), float64(c.B)
	return float32(math.Sqrt((r*r + g*g + b*b) * (1.0 / 3)))
}

// Luminance returns the CIE Y of c.
func (c RGB) Luminance() float32 { return 0.21264*c.R + 0.71517*c.G + 0.07219*c.B }

// Clamp returns c with each channel limited to [0, limit]. NaN becomes zero.
func (c RGB) Clamp(limit float32) RGB {
	return RGB{smaller(larger(c.R, 0), limit), smaller(larger(c.G, 0), limit), smaller(larger(c.B, 0), limit)}
}

func (c RGB) isGrey() bool { return c.R == c.G && c.G == c.B }

// Matrix is a linear map of colours, in row-major order.
type Matrix [9]float32

// Identity returns the matrix that changes nothing.
func Identity() Matrix { return Matrix{0: 1, 4: 1, 8: 1} }

// Apply returns m·c.
func (m Matrix) Apply(c RGB) RGB {
	return RGB{
		m[0]*c.R + m[1]*c.G + m[2]*c.B,
		m[3]*c.R + m[4]*c.G + m[5]*c.B,
		m[6]*c.R + m[7]*c.G + m[8]*c.B,
	}
}

// Scale returns x·m.
func (m Matrix) Scale(x float32) Matrix {
	for i := range m {
		m[i] *= x
	}
	return m
}
