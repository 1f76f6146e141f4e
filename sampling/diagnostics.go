package sampling

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// AutocorrelationTime returns τ = 1 + 2 Σ ρ(k), where ρ(k) is the correlation
// between values k steps apart in a trace from [Chain.Run]. The mean of the
// trace has τ times the variance that independent samples would give.
//
// The sum is cut off by Geyer's initial monotone sequence (1992), and can be
// trusted if the trace is some fifty times longer than τ. A chain that
// alternates can have τ < 1, down to a floor of 1/log₁₀ n for n ≥ 10 values
// (Vehtari et al. 2021). A trace that never changes, or is empty, has τ = +∞.
func AutocorrelationTime(trace []float64) float64 {
	if len(trace) == 0 || slices.Min(trace) == slices.Max(trace) {
		return math.Inf(1)
	}
	c := autocovariance(trace)
	tau, last := -1.0, math.Inf(1)
	for k := 0; k+1 < len(c); k += 2 {
		pair := (c[k] + c[k+1]) / c[0]
		if pair <= 0 {
			break
		}
		last = min(last, pair)
		tau += 2 * last
	}
	return max(tau, 1/max(math.Log10(float64(len(trace))), 1))
}

// autocovariance returns a multiple of the covariance at each lag, from the power spectrum.
func autocovariance(trace []float64) []float64 {
	padded := make([]float64, 1<<bits.Len(uint(2*len(trace)-1)))
	mean := stat.Mean(trace, nil)
	for i, x := range trace {
		padded[i] = x - mean
	}
	fft := fourier.NewFFT(len(padded))
	power := fft.Coefficients(nil, padded)
	for i, z := range power {
		power[i] = complex(real(z)*real(z)+imag(z)*imag(z), 0)
	}
	return fft.Sequence(padded, power)[:len(trace)]
}

// EffectiveSampleSize returns the number of independent samples that would
// give as good a mean as the trace: its length over its [AutocorrelationTime].
func EffectiveSampleSize(trace []float64) float64 {
	return float64(len(trace)) / AutocorrelationTime(trace)
}

// SplitRHat tells whether chains from different starts have come to agree. It
// cuts each trace in halves of n values, and compares the variance B of their
// means with the mean W of their variances (Gelman et al. 2013, section 11.4):
//
//	R̂ = √((n−1)/n + B/W).
//
// R̂ falls toward 1 as they converge; above 1.01, run for longer. Of traces that
// differ in length, only as much of the end is used as the shortest has. The
// result is NaN if that is fewer than four values, or if all values are equal.
func SplitRHat(traces ...[]float64) float64 {
	n := math.MaxInt
	for _, trace := range traces {
		n = min(n, len(trace)/2)
	}
	if len(traces) == 0 || n < 2 {
		return math.NaN()
	}
	var means, variances []float64
	for _, trace := range traces {
		for half := range slices.Chunk(trace[len(trace)-2*n:], n) {
			mean, variance := stat.MeanVariance(half, nil)
			means, variances = append(means, mean), append(variances, variance)
		}
	}
	return math.Sqrt(float64(n-1)/float64(n) + stat.Variance(means, nil)/stat.Mean(variances, nil))
}

// NRMSD returns the normalised root-mean-square deviation of an estimate: the
// root of its mean squared error, over the range (greatest less least) of the
// exact values. It panics unless the two have the same length, and some.
func NRMSD(estimate, exact []float64) float64 {
	require(len(estimate) == len(exact) && len(exact) > 0, "NRMSD needs two slices of one length, not empty")
	rmsd := floats.Distance(estimate, exact, 2) / math.Sqrt(float64(len(exact)))
	return rmsd / (slices.Max(exact) - slices.Min(exact))
}
