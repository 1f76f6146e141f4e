package geom_test

import (
	"math"
	"testing"

	"github.com/metrolight/metrolight/internal/numeric/geom"
)

func TestErrorBounds(t *testing.T) {
	// Each function takes a number in [0, 1] to an argument, and returns the error there.
	for name, test := range map[string]struct {
		bound float64
		err   func(u float32) float64
	}{
		"SinCos": {1e-6, func(u float32) float64 {
			sin, cos := geom.SinCos(u)
			wantSin, wantCos := math.Sincos(2 * math.Pi * float64(u))
			return max(math.Abs(float64(sin)-wantSin), math.Abs(float64(cos)-wantCos))
		}},
		"Exp": {1e-5, func(u float32) float64 {
			x := geom.Lerp(u, -87, 88)
			return float64(geom.Exp(x))/math.Exp(float64(x)) - 1
		}},
		"Log":          {1e-6, func(u float32) float64 { return logError(float32(math.Exp2(253*float64(u) - 126))) }},
		"Log near one": {1e-6, func(u float32) float64 { return logError(0.5 + u) }},
		"Atan2": {1e-6, func(u float32) float64 {
			sin, cos := math.Sincos(2 * math.Pi * float64(u))
			length := math.Exp2(math.Mod(1e5*float64(u), 120) - 60)
			return math.Remainder(float64(geom.Atan2(float32(sin*length), float32(cos*length))-u), 1)
		}},
	} {
		const steps = 1 << 18
		for i := range steps + 1 {
			if err := test.err(float32(i) / steps); !(math.Abs(err) < test.bound) {
				t.Errorf("%s errs by %g at %d/%d of its range", name, err, i, steps)
				break
			}
		}
	}
}

func logError(x float32) float64 {
	want := math.Log(float64(x))
	return (float64(geom.Log(x)) - want) / max(math.Abs(want), 1e-30)
}

func TestSpecialValues(t *testing.T) {
	infinity := float32(math.Inf(1))
	for name, pair := range map[string][2]float32{
		"Exp(0)":       {geom.Exp(0), 1},
		"Exp(−∞)":      {geom.Exp(-infinity), 0},
		"Exp(∞)":       {geom.Exp(infinity), math.MaxFloat32},
		"Log(1)":       {geom.Log(1), 0},
		"Atan2(0, 0)":  {geom.Atan2(0, 0), 0},
		"Atan2(0, −1)": {geom.Atan2(0, -1), 0.5},
		"Atan2(−1, 0)": {geom.Atan2(-1, 0), 0.75},
		"SafeSqrt(−1)": {geom.SafeSqrt(-1), 0},
		"MaxAbs":       {geom.V(1, -3, 2).MaxAbs(), 3},
	} {
		if pair[0] != pair[1] {
			t.Errorf("%s = %g, want %g", name, pair[0], pair[1])
		}
	}
	if geom.V(0, -infinity, 0).IsFinite() || (geom.Vec{}).Unit().IsFinite() || !geom.V(math.MaxFloat32, 0, 0).IsFinite() {
		t.Error("IsFinite does not tell numbers from infinities and NaNs")
	}
}
