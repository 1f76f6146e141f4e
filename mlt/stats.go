package mlt

// Tally counts the proposals of one kind.
type Tally struct {
	Kind     string
	Proposed int64
	Accepted float64 // the sum of their probabilities of acceptance
}

// Rate returns the fraction of proposals that were accepted, or zero if there were none.
func (t Tally) Rate() float64 { return t.Accepted / float64(max(t.Proposed, 1)) }

// Stats has a Tally for each kind of proposal, in the order of first appearance.
type Stats []Tally

// Add counts t under its kind.
func (s *Stats) Add(t Tally) {
	for i := range *s {
		if sum := &(*s)[i]; sum.Kind == t.Kind {
			sum.Proposed += t.Proposed
			sum.Accepted += t.Accepted
			return
		}
	}
	*s = append(*s, t)
}

// Total returns the sum over all kinds.
func (s Stats) Total() Tally {
	var sum Tally
	for _, t := range s {
		sum.Proposed += t.Proposed
		sum.Accepted += t.Accepted
	}
	return sum
}
