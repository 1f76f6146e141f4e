package texture

// Wrap says what an image shows beyond its edges, along one axis.
type Wrap uint8

// The ways to wrap.
const (
	Repeat Wrap = iota // the image again
	Clamp              // its edge
	Black              // zero
	Mirror             // the image again, every other time reversed
)

// pair returns the two of n texels that stand at i and i + 1, and their weights at t between them.
func (w Wrap) pair(i, n int, t float32) (first, second int, firstWeight, secondWeight float32) {
	if w == Repeat && uint(i) >= uint(n) {
		i = modulo(i, n)
	}
	if uint(i) < uint(n-1) {
		return i, i + 1, 1 - t, t
	}
	first, firstWeight = w.apply(i, n, 1-t)
	second, secondWeight = w.apply(i+1, n, t)
	return first, second, firstWeight, secondWeight
}

// apply returns which of n texels stands at position i, and its weight: the one given, or zero.
func (w Wrap) apply(i, n int, weight float32) (int, float32) {
	switch w {
	case Repeat:
		return modulo(i, n), weight
	case Clamp:
		return min(max(i, 0), n-1), weight
	case Mirror:
		i = modulo(i, 2*n)
		return min(i, 2*n-1-i), weight
	}
	if uint(i) >= uint(n) {
		return 0, 0
	}
	return i, weight
}

// modulo returns i mod n, in [0, n). It divides in 32 bits, which is the quicker.
func modulo(i, n int) int {
	if i = int(int32(i) % int32(n)); i < 0 {
		i += n
	}
	return i
}
