package sampling_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/metrolight/metrolight/sampling"
)

// autoregressive returns a trace about 5 whose correlation at lag k is phiᵏ.
func autoregressive(seed uint64, phi float64, n int) []float64 {
	rng, trace, x := seeded(seed), make([]float64, n), 0.0
	for i := range trace {
		x = phi*x + rng.NormFloat64()
		trace[i] = 5 + x
	}
	return trace
}

// The tolerance is four standard deviations for the slowest of these.
func TestAutocorrelationTimeOfAnAutoregression(t *testing.T) {
	const n = 250_000
	for _, phi := range []float64{-0.4, 0, 0.5, 0.9} {
		trace, tau := autoregressive(1, phi, n), (1+phi)/(1-phi)
		wantNear(t, fmt.Sprint("τ at φ = ", phi), sampling.AutocorrelationTime(trace), tau, 0.12*tau)
		wantNear(t, "the effective size", sampling.EffectiveSampleSize(trace), n/tau, 0.12*n/tau)
	}
}

func TestEffectiveSampleSizeOfDegenerateTraces(t *testing.T) {
	for _, trace := range [][]float64{nil, {1}, slices.Repeat([]float64{0.1}, 100)} {
		wantNear(t, "the size of a trace that never moves", sampling.EffectiveSampleSize(trace), 0, 0)
	}
	wantNear(t, "the size of a trace that alternates", sampling.EffectiveSampleSize(slices.Repeat([]float64{1, -1}, 50)), 200, 1e-9)
}

func TestSplitRHat(t *testing.T) {
	// The halves have means 1, 3, 5 and 7, whose variance is 20/3, and each has variance 2.
	wantNear(t, "R̂", sampling.SplitRHat([]float64{0, 2, 2, 4}, []float64{99, 4, 6, 6, 8}), math.Sqrt(0.5+10.0/3), 1e-12)

	a, b := autoregressive(1, 0.5, 10_000), autoregressive(2, 0.5, 10_000)
	wantNear(t, "R̂ of chains that agree", sampling.SplitRHat(a, b), 1, 0.005)
	for i := range a {
		a[i] += float64(i) / 2000
	}
	if r := sampling.SplitRHat(a); r < 1.3 {
		t.Errorf("R̂ of one chain that drifts is %g", r)
	}
	for _, traces := range [][][]float64{nil, {{1, 2, 3}}, {{1, 1, 1, 1}}} {
		if r := sampling.SplitRHat(traces...); !math.IsNaN(r) {
			t.Errorf("R̂ of %v is %g", traces, r)
		}
	}
}

func TestNRMSD(t *testing.T) {
	wantNear(t, "NRMSD", sampling.NRMSD([]float64{2, 10}, []float64{1, 3}), 2.5, 1e-12)
}

func TestHistogram(t *testing.T) {
	h := sampling.NewHistogram(-1, 0, 2)
	if d := h.Density(); !slices.Equal(d, []float64{0, 0}) {
		t.Errorf("an empty histogram has density %v", d)
	}
	for x, w := range map[float64]float64{-1: 1, -0.5: 2, 0: 1, -1.1: 2, math.Inf(1): 1, math.NaN(): 1} {
		h.Add(x, w)
	}
	lo, hi := h.Bucket(1)
	if w, d := h.Weights(), h.Density(); !slices.Equal(w, []float64{1, 3}) || !slices.Equal(d, []float64{0.25, 0.75}) || lo != -0.5 || hi != 0 {
		t.Errorf("weights %v, density %v, second bucket %g to %g", w, d, lo, hi)
	}
}
