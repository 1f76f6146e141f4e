package estimator

// sieve thins out a stream of weights. It lets heavy ones through as they are, and gathers light ones into grains.
type sieve struct{ grain, filled float32 }

// newSieve takes a uniform number.
func newSieve(grain float32, u float64) sieve { return sieve{grain, grain * float32(u)} }

// sift returns a weight whose expected value is w.
func (s *sieve) sift(w float32) float32 {
	if w >= s.grain {
		return w
	}
	if s.filled += w; s.filled < s.grain {
		return 0
	}
	s.filled -= s.grain
	return s.grain
}
