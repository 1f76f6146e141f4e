package pbrt

import (
	"bytes"
	"math"
	"strconv"
)

// exactDigits is how many decimal digits a float64 always holds exactly.
const exactDigits = 15

var powersOfTen = [exactDigits + 1]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// parseNumber reads a decimal number. One of at most exactDigits digits and no
// exponent is the quotient of two exact floats, which a division rounds
// correctly (Clinger 1990, How to Read Floating Point Numbers Accurately).
func parseNumber(text []byte) (float64, bool) {
	digits, sign := text, 1.0
	if len(text) > 0 && text[0] == '-' {
		digits, sign = text[1:], -1
	}
	var mantissa int64
	count, point := 0, -1
	for _, c := range digits {
		switch {
		case c-'0' <= 9 && count < exactDigits:
			mantissa = 10*mantissa + int64(c-'0')
			count++
		case c == '.' && point < 0:
			point = count
		default:
			return parseLongNumber(text)
		}
	}
	if point < 0 {
		return sign * float64(mantissa), count > 0
	}
	return sign * float64(mantissa) / powersOfTen[count-point], count > 0
}

func parseLongNumber(text []byte) (float64, bool) {
	if len(bytes.TrimLeft(text, "0123456789+-.eE")) > 0 {
		return 0, false // strconv also reads nan, inf, hexadecimal and underscores
	}
	x, err := strconv.ParseFloat(string(text), 64)
	return x, err == nil
}

// parseFloat reads a number that is finite in single precision.
func parseFloat(text []byte) (float32, bool) {
	x, ok := parseNumber(text)
	return float32(x), ok && !math.IsInf(float64(float32(x)), 0)
}

// parseInteger reads a whole number of 32 bits, which may be written like 3.0.
func parseInteger(text []byte) (int32, bool) {
	x, ok := parseNumber(text)
	return int32(x), ok && math.Abs(x) <= math.MaxInt32 && float64(int32(x)) == x
}
