package estimator

// resampler is systematic resampling of a stream of weights. Those that reach the threshold
// pass as they are, and lighter ones are gathered into items of that weight.
type resampler struct{ threshold, accumulated float32 }

// newResampler takes a uniform number.
func newResampler(threshold float32, u float64) resampler {
	return resampler{threshold, threshold * float32(u)}
}

// resample returns a weight whose expected value is w.
func (s *resampler) resample(w float32) float32 {
	if w >= s.threshold {
		return w
	}
	if s.accumulated += w; s.accumulated < s.threshold {
		return 0
	}
	s.accumulated -= s.threshold
	return s.threshold
}
