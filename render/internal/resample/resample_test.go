package resample

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestStreamLosesLessThanItsThreshold(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := Stream{threshold: 1}
		var in, out float32
		for _, w := range rapid.SliceOf(rapid.Float32Range(0, 3)).Draw(t, "weights") {
			in, out = in+w, out+s.Next(w)
		}
		if math.Abs(float64(in-out-s.accumulated)) > 1e-3 || s.accumulated >= s.threshold {
			t.Fatalf("%v went in, %v came out, and %v is left", in, out, s.accumulated)
		}
	})
}
