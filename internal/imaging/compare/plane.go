package compare

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A plane is one channel of a picture, for FLIP's filters.
type plane struct {
	width  int
	values []float64
}

func newPlane(width, pixels int) plane { return plane{width, make([]float64, pixels)} }

// convolve filters along the rows and then the columns. The edges of the plane go on outwards.
func (p plane) convolve(alongX, alongY []float64) plane {
	return p.filterColumns(alongY).transpose().filterColumns(alongX).transpose()
}

func (p plane) filterColumns(kernel []float64) plane {
	out, height := newPlane(p.width, len(p.values)), len(p.values)/p.width
	for y := range height {
		for i, weight := range kernel {
			from := min(max(y+i-len(kernel)/2, 0), height-1)
			floats.AddScaled(out.values[y*p.width:][:p.width], weight, p.values[from*p.width:][:p.width])
		}
	}
	return out
}

func (p plane) transpose() plane {
	out := newPlane(len(p.values)/p.width, len(p.values))
	for y := range out.width {
		for x, value := range p.values[y*p.width:][:p.width] {
			out.values[x*out.width+y] = value
		}
	}
	return out
}

// newKernel tabulates a function of the distance in pixels.
func newKernel(radius int, f func(x float64) float64) []float64 {
	kernel := make([]float64, 2*radius+1)
	for i := range kernel {
		kernel[i] = f(float64(i - radius))
	}
	return kernel
}

// gaussian is a·√(π/b)·exp(−π²r²/b), at r degrees from the centre.
type gaussian struct{ a, b float64 }

// blur filters by a sum of Gaussians, normalised.
func (p plane) blur(terms ...gaussian) plane {
	const radius = 10 // three standard deviations of the widest
	out, total := newPlane(p.width, len(p.values)), 0.0
	for _, g := range terms {
		const perPixel = math.Pi / pixelsPerDegree
		kernel := newKernel(radius, func(x float64) float64 { return math.Exp(-perPixel * perPixel * x * x / g.b) })
		height := g.a * math.Sqrt(math.Pi/g.b)
		floats.AddScaled(out.values, height, p.convolve(kernel, kernel).values)
		total += height * floats.Sum(kernel) * floats.Sum(kernel)
	}
	floats.Scale(1/total, out.values)
	return out
}

// features returns the strengths of edges and of points, from the first and second derivatives of a Gaussian.
func (p plane) features() (edges, points []float64) {
	const sigma, radius = 0.082 * pixelsPerDegree / 2, 9
	bell := func(x float64) float64 { return math.Exp(-x * x / (2 * sigma * sigma)) }
	smooth := balanced(newKernel(radius, bell))
	strength := func(derivative func(x float64) float64) []float64 {
		kernel := balanced(newKernel(radius, derivative))
		dx, dy := p.convolve(kernel, smooth).values, p.convolve(smooth, kernel).values
		for i := range dx {
			dx[i] = math.Sqrt(dx[i]*dx[i] + dy[i]*dy[i])
		}
		return dx
	}
	return strength(func(x float64) float64 { return x * bell(x) }),
		strength(func(x float64) float64 { return (x*x/(sigma*sigma) - 1) * bell(x) })
}

// balanced scales a kernel's positive weights to a sum of 1, and its negative ones to −1.
func balanced(kernel []float64) []float64 {
	var positive, negative float64
	for _, w := range kernel {
		positive, negative = positive+max(w, 0), negative-min(w, 0)
	}
	for i, w := range kernel {
		if w < 0 {
			kernel[i] /= negative
		} else {
			kernel[i] /= positive
		}
	}
	return kernel
}
