package source

import (
	"bytes"
	"math"
	"strconv"
)

// ParseNumber reads a word of a mesh file as a number, or reports false. The
// result may be infinite or NaN, in any of the spellings that C libraries print.
func ParseNumber(word []byte) (float64, bool) {
	if x, ok := parsePlain(word); ok {
		return x, true
	}
	x, err := strconv.ParseFloat(string(word), 64)
	if err == nil || math.IsInf(x, 0) {
		return x, true
	}
	unsigned := bytes.ToLower(bytes.TrimLeft(word, "+-"))
	if bytes.HasPrefix(unsigned, []byte("nan")) || bytes.HasPrefix(unsigned, []byte("1.#")) {
		return math.NaN(), true
	}
	return 0, false
}

// parsePlain is the fast path for up to 15 digits with no exponent. The digits
// and the power of ten are then both exact, so their quotient is correctly
// rounded (Clinger 1990).
func parsePlain(word []byte) (float64, bool) {
	sign := 1.0
	if len(word) > 0 && word[0] == '-' {
		sign, word = -1, word[1:]
	}
	if len(word) > 15 {
		return 0, false
	}
	var digits int64
	point := -1
	for i, c := range word {
		switch {
		case c-'0' <= 9:
			digits = 10*digits + int64(c-'0')
		case c == '.' && point < 0 && len(word) > 1:
			point = i
		default:
			return 0, false
		}
	}
	if point < 0 {
		return sign * float64(digits), len(word) > 0
	}
	return sign * float64(digits) / math.Pow10(len(word)-1-point), true
}

// FiniteOrZero rounds x to single precision, and gives zero if that is not
// finite. Exporters write such normals and texture coordinates for degenerate faces.
func FiniteOrZero(x float64) float32 {
	if math.Abs(x) <= math.MaxFloat32 {
		return float32(x)
	}
	return 0
}
