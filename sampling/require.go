package sampling

import "math"

// require panics on an argument that no program could mean.
func require(ok bool, message string) {
	if !ok {
		panic("sampling: " + message)
	}
}

// positive reports whether x is finite and above zero.
func positive(x float64) bool { return x > 0 && x <= math.MaxFloat64 }
