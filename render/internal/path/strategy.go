package path

// Strategy is a way to make a path: from S vertices that start on a light and T
// that start at the camera. With T = 0, the last of the S is merged with a gather point.
type Strategy struct{ S, T int }

// StrategyAt returns the strategy of some depth that a primary sample chooses.
func StrategyAt(u float64, depth int) Strategy {
	s := int(u * float64(depth+2))
	return Strategy{s, depth + 2 - s}
}

// Depth returns the number of scattering events on the path; of a merged one, those before the merge.
func (s Strategy) Depth() int { return s.S + s.T - 2 }

// IsMerge reports whether s is vertex merging.
func (s Strategy) IsMerge() bool { return s.T == 0 }

// Side says where a subpath starts.
type Side int

// The two sides.
const (
	FromCamera Side = iota
	FromLight
)

// SegmentClasses is how many of a subpath's segments are tuned separately. The last class holds all later segments.
const SegmentClasses = 10

// SegmentClass returns the class of the segment that leaves a subpath's k-th vertex, counting from zero.
func SegmentClass(k int) int { return min(k, SegmentClasses-1) }
