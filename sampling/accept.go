package sampling

// Acceptance returns min(1, proposed/current), the probability with which a
// Metropolis chain moves between states of those densities (Metropolis et al.
// 1953). A chain never moves to a state of zero density, and leaves one for
// any state that has some.
func Acceptance(current, proposed float64) float64 {
	switch {
	case !(proposed > 0):
		return 0
	case current == 0:
		return 1
	}
	return min(1, proposed/current) // compiles without a branch, which could not be predicted
}
