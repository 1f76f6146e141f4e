// Package resample keeps a bounded number of the items of a stream, and all of their weight.
package resample

// Stream is systematic resampling of a stream of weights. Those that reach the threshold
// pass as they are, and lighter ones are gathered into items of that weight.
type Stream struct{ threshold, accumulated float32 }

// NewStream takes a threshold and a uniform number.
func NewStream(threshold float32, u float64) Stream { return Stream{threshold, threshold * float32(u)} }

// Next returns a weight whose expected value is w. It is zero if the item is not to be kept.
func (s *Stream) Next(w float32) float32 {
	if w >= s.threshold {
		return w
	}
	if s.accumulated += w; s.accumulated < s.threshold {
		return 0
	}
	s.accumulated -= s.threshold
	return s.threshold
}
