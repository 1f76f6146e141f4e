package sampling

// Resample fills picks with indices into weights, in increasing order, and
// returns the mean weight. The weights must be finite and not negative.
//
// It is systematic resampling (Kitagawa 1996): one uniform number u in [0, 1)
// places an evenly spaced comb over the running sum of the weights, so each
// index is picked within one of its expected number of times. An index of zero
// weight is never picked. If all weights are zero, Resample returns 0 and
// leaves picks as they were.
func Resample(picks []int, weights []float64, u float64) (mean float64) {
	total, last := 0.0, -1
	for i, w := range weights {
		if w > 0 {
			total, last = total+w, i
		}
	}
	if last < 0 {
		return 0
	}
	i, sum := 0, weights[0]
	for k := range picks {
		tooth := (float64(k) + u) / float64(len(picks)) * total
		for sum <= tooth && i < last {
			i++
			sum += weights[i]
		}
		picks[k] = i
	}
	return total / float64(len(weights))
}
