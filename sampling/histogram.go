package sampling

import "slices"

// A Histogram sums weights in buckets of equal width.
type Histogram struct {
	lo, hi  float64
	scale   float64 // buckets per unit of x
	weights []float64
	outside float64
}

// NewHistogram returns an empty histogram on [lo, hi]. It panics unless
// lo < hi and there is at least one bucket.
func NewHistogram(lo, hi float64, buckets int) *Histogram {
	require(positive(hi-lo) && buckets > 0, "NewHistogram needs lo < hi and at least one bucket")
	return &Histogram{lo: lo, hi: hi, scale: float64(buckets) / (hi - lo), weights: make([]float64, buckets)}
}

// Add adds a weight at x. It is a record function for [Chain.Run] and [Chain.RunExpected].
func (h *Histogram) Add(x, weight float64) {
	if x >= h.lo && x <= h.hi {
		h.weights[min(int((x-h.lo)*h.scale), len(h.weights)-1)] += weight
	} else {
		h.outside += weight
	}
}

// Bucket returns the two ends of bucket i.
func (h *Histogram) Bucket(i int) (lo, hi float64) {
	return h.lo + float64(i)/h.scale, h.lo + float64(i+1)/h.scale
}

// Weights returns the weight in each bucket. From a [Weighted] or [Resampled]
// start, a bucket's weight over the number of steps estimates ∫f over it.
func (h *Histogram) Weights() []float64 { return slices.Clone(h.weights) }

// Density returns each bucket's share of all the weight, over its width: an
// estimate of f/∫f. Weight that fell outside the histogram counts toward the
// whole, so cutting off the tails does not raise the middle. The density of an
// empty histogram is zero.
func (h *Histogram) Density() []float64 {
	total := h.outside
	for _, w := range h.weights {
		total += w
	}
	density := make([]float64, len(h.weights))
	if total != 0 {
		for i, w := range h.weights {
			density[i] = w / total * h.scale
		}
	}
	return density
}
