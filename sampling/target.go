package sampling

import (
	"errors"
	"fmt"
	"math"
)

// The ways in which a target can fail to be a density. Errors that wrap them
// name the state at fault.
var (
	// ErrZero means that the target is zero at every start that was tried.
	ErrZero = errors.New("the target is zero")
	// ErrInvalid means that the target is negative, NaN or infinite somewhere.
	ErrInvalid = errors.New("the target is not a density")
)

// A Target is the function f, in proportion to which a chain visits states of
// type S. It need not integrate to one. [Density] and [LogDensity] make one.
type Target[S any] struct {
	eval  func(S) float64
	isLog bool
}

// Density returns the target f. It must be finite and not negative, and zero
// at any state where the chain may not go.
func Density[S any](f func(x S) float64) Target[S] {
	return Target[S]{eval: f}
}

// LogDensity returns the target whose natural logarithm is logF, which must be
// −∞ at any state where the chain may not go. Use it where f would underflow,
// as a product of many likelihoods does.
func LogDensity[S any](logF func(x S) float64) Target[S] {
	return Target[S]{eval: logF, isLog: true}
}

// valid reports whether v, a result of eval, stands for a density.
func (t Target[S]) valid(v float64) bool {
	return v <= math.MaxFloat64 && (v >= 0 || t.isLog)
}

// log returns log f from a result of eval.
func (t Target[S]) log(v float64) float64 {
	if t.isLog {
		return v
	}
	return math.Log(v)
}

// invalid returns the error for a result v of eval, at x, that is not valid.
func invalid[S any](x S, v float64) error {
	what := "infinite"
	switch {
	case math.IsNaN(v):
		what = "NaN"
	case v < 0:
		what = fmt.Sprintf("negative (%g)", v)
	}
	return fmt.Errorf("sampling: %w: it is %s at %v", ErrInvalid, what, x)
}
