package denoise

//go:generate go run -tags generate ./gen -out kernels_amd64.s
//go:generate go run -tags generate ./gen/neon -out kernels_arm64.s

// These are the inner loops. Each has a twin in assembly, which checks no bounds.

const (
	lanes        = 8
	windowRadius = 7
	blockWidth   = 2 * lanes // one column more than a window has
	blockHeight  = 2*windowRadius + 1

	// farthest is the distance at which a weight falls to zero.
	farthest = 8
)

// block is a number for each pixel of a window, row by row.
type block [blockWidth * blockHeight]float32

func (b *block) row(y int) *[blockWidth]float32 { return (*[blockWidth]float32)(b[y*blockWidth:]) }

// rowOf returns a row of the window whose corner is at the start of p.
func rowOf(p []float32, stride, y int) *[blockWidth]float32 {
	return (*[blockWidth]float32)(p[y*stride:])
}

// convolve sets out[i] to the sum of taps[k]·p[i + k·step]. Both slices must have
// room for a vector beyond that, and what is there in out may be overwritten.
func convolve(out, p, taps []float32, step int) {
	if vectorised {
		convolveSIMD(out, p, taps, step)
		return
	}
	clear(out)
	for k, tap := range taps {
		for i, x := range p[k*step:][:len(out)] {
			out[i] += tap * x
		}
	}
}

// load sets out to a window of p less an offset, and returns the sum of its squares.
func load(out *block, p []float32, stride int, offset float32) (squares float32) {
	if vectorised {
		return loadSIMD(out, p, stride, offset)
	}
	for y := range blockHeight {
		row := out.row(y)
		for x, value := range rowOf(p, stride, y) {
			row[x] = value - offset
			squares += row[x] * row[x]
		}
	}
	return squares
}

// addPatchDistance adds the squared distance of each colour of a window from the centre's, over
// the sum of their variances. The centre is a colour and then its variance.
func addPatchDistance(sum *block, red, green, blue, variance []float32, stride int, centre *[4]float32) {
	if vectorised {
		addPatchDistanceSIMD(sum, red, green, blue, variance, stride, centre)
		return
	}
	for y := range blockHeight {
		row, reds, greens, blues := sum.row(y), rowOf(red, stride, y), rowOf(green, stride, y), rowOf(blue, stride, y)
		for x, v := range rowOf(variance, stride, y) {
			r, g, b := reds[x]-centre[0], greens[x]-centre[1], blues[x]-centre[2]
			row[x] += (r*r + g*g + b*b) / (v + centre[3])
		}
	}
}

// addSquares adds scale·x² to sum.
func addSquares(sum, x *block, scale float32) {
	if vectorised {
		addSquaresSIMD(sum, x, scale)
		return
	}
	for i := range sum {
		sum[i] += scale * x[i] * x[i]
	}
}

// falloff turns patch distances into weights, in place. With d = max(0, scale·patch − offset) + distance,
// a weight is (1 − d/8)⁸, which is near exp(−d) and ends at zero, times a window of factors.
func falloff(patch, distance *block, factors []float32, stride int, scale, offset float32) {
	if vectorised {
		falloffSIMD(patch, distance, factors, stride, scale, offset)
		return
	}
	for y := range blockHeight {
		row, distances := patch.row(y), distance.row(y)
		for x, factor := range rowOf(factors, stride, y) {
			t := positive(1 - (positive(scale*row[x]-offset)+distances[x])/farthest)
			t *= t
			t *= t
			row[x] = t * t * factor
		}
	}
}

// multiply sets out to a·b.
func multiply(out, a, b *block) {
	if vectorised {
		multiplySIMD(out, a, b)
		return
	}
	for i := range out {
		out[i] = a[i] * b[i]
	}
}

// dot4 sets out to the dot products of a with four blocks.
func dot4(out *[4]float32, a *block, b *[4]block) {
	if vectorised {
		dot4SIMD(out, a, b)
		return
	}
	var s0, s1, s2, s3 float32
	for i, x := range a {
		s0, s1, s2, s3 = s0+x*b[0][i], s1+x*b[1][i], s2+x*b[2][i], s3+x*b[3][i]
	}
	*out = [4]float32{s0, s1, s2, s3}
}

// predict adds weight·Σ coefficients[k]·terms[k] to a window of sum. There is at least one term.
func predict(sum []float32, stride int, weight *block, terms []block, coefficients []float32) {
	if vectorised {
		predictSIMD(sum, stride, weight, terms, coefficients)
		return
	}
	var fit block
	for k, coefficient := range coefficients {
		for i, x := range &terms[k] {
			fit[i] += coefficient * x
		}
	}
	for y := range blockHeight {
		row, weights := rowOf(sum, stride, y), weight.row(y)
		for x, value := range fit.row(y) {
			row[x] += weights[x] * value
		}
	}
}
