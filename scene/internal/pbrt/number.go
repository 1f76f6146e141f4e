package pbrt

import (
	"math"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/scene/internal/source"
)

func isFinite(x float32) bool { return geom.Abs(x) <= math.MaxFloat32 }

// parseDouble reads a number that is finite in single precision, and keeps all its digits.
func parseDouble(text []byte) (float64, bool) {
	x, ok := source.ParseNumber(text)
	return x, ok && isFinite(float32(x))
}

// parseFloat is parseDouble, rounded to single precision.
func parseFloat(text []byte) (float32, bool) {
	x, ok := parseDouble(text)
	return float32(x), ok
}

// parseInteger reads a whole number of 32 bits, which may be written like 3.0.
func parseInteger(text []byte) (int32, bool) {
	x, ok := source.ParseNumber(text)
	return int32(x), ok && math.Abs(x) <= math.MaxInt32 && float64(int32(x)) == x
}
