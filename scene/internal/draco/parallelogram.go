package draco

// acrossIsKnown reports whether the face across from a corner has all its values before the i-th.
func (s sequence) acrossIsKnown(c corner, i int) bool {
	far := s.adjacency[c]
	return far != noCorner && max(s.valueAt(far), s.valueAt(far.next()), s.valueAt(far.previous())) < i
}

// addParallelogram adds the value at a corner that would make a parallelogram
// of its face and the one across from it (Touma and Gotsman 1998).
func (s sequence) addParallelogram(c corner, sum []int32) {
	far := s.adjacency[c]
	tip, left, right := s.at(s.valueAt(far)), s.at(s.valueAt(far.next())), s.at(s.valueAt(far.previous()))
	for k := range sum {
		sum[k] += left[k] + right[k] - tip[k]
	}
}

// oneParallelogram predicts from the face by which the traversal came to a vertex.
func (s sequence) oneParallelogram(i int, guess []int32) {
	if !s.acrossIsKnown(s.corners[i], i) {
		s.previous(i, guess)
		return
	}
	clear(guess)
	s.addParallelogram(s.corners[i], guess)
}

// parallelograms predicts the mean of up to four parallelograms about a vertex.
// The stream flags those that span a crease, and they are left out.
func (r *reader) parallelograms(s sequence) predictor {
	var creases [4]flagDecoder // by the number of parallelograms, less one
	for i := range creases {
		if r.varint() > 0 {
			creases[i] = r.flags()
		}
	}
	known := make([]corner, 0, len(creases))
	return func(i int, guess []int32) {
		known = known[:0]
		for c := range s.fan(s.corners[i]) {
			if len(known) < len(creases) && s.acrossIsKnown(c, i) {
				known = append(known, c)
			}
		}
		clear(guess)
		var used int32
		for _, c := range known {
			if !creases[len(known)-1].next() {
				s.addParallelogram(c, guess)
				used++
			}
		}
		if used == 0 {
			s.previous(i, guess)
			return
		}
		for k := range guess {
			guess[k] /= used
		}
	}
}
