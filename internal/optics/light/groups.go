package light

// GroupPowers returns the luminance that each of so many groups emits.
func (s *Set) GroupPowers(groups int) []float64 {
	powers := make([]float64, groups)
	for i := range s.all {
		powers[s.all[i].Group] += float64(s.all[i].power)
	}
	return powers
}
