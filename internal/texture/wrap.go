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

// apply returns which of n texels stands at position i, and its weight: the one given, or zero.
func (w Wrap) apply(i, n int, weight float32) (int, float32) {
	if uint(i) < uint(n) {
		return i, weight
	}
	switch w {
	case Repeat:
		return modulo(i, n), weight
	case Clamp:
		return min(max(i, 0), n-1), weight
	case Mirror:
		i = modulo(i, 2*n)
		return min(i, 2*n-1-i), weight
	}
	return 0, 0
}

// modulo returns i mod n, in [0, n). It divides in 32 bits, which is the quicker.
func modulo(i, n int) int {
	if i = int(int32(i) % int32(n)); i < 0 {
		i += n
	}
	return i
}
