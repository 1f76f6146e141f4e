package sampling

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Finite is a Metropolis–Hastings chain on the states 0 to n−1, held as a
// matrix so that its distribution can be followed exactly. To simulate the
// same chain, give its Target and Proposal to [New].
type Finite struct {
	weights    []float64
	q          [][]float64
	choices    []choice
	transition [][]float64
}

// NewFinite returns the chain that visits state i in proportion to weights[i],
// and from there proposes state j with probability q[i][j].
func NewFinite(weights []float64, q [][]float64) (*Finite, error) {
	for i, w := range weights {
		if w != 0 && !positive(w) {
			return nil, invalid(i, w)
		}
	}
	if !slices.ContainsFunc(weights, positive) {
		return nil, fmt.Errorf("sampling: %w at every state", ErrZero)
	}
	n := len(weights)
	if len(q) != n || slices.ContainsFunc(q, func(row []float64) bool { return len(row) != n }) {
		return nil, errors.New("sampling: the proposal matrix needs a row and a column for each state")
	}
	f := &Finite{weights: slices.Clone(weights)}
	for i, row := range q {
		c, ok := newChoice(row)
		if !ok || math.Abs(floats.Sum(row)-1) > 1e-9 {
			return nil, fmt.Errorf("sampling: the proposals from state %d, %v, are not probabilities that sum to 1", i, row)
		}
		moves := make([]float64, n)
		for j := range moves {
			a := Acceptance(weights[i]*q[i][j], weights[j]*q[j][i])
			moves[j] += q[i][j] * a
			moves[i] += q[i][j] * (1 - a)
		}
		f.q, f.choices, f.transition = append(f.q, slices.Clone(row)), append(f.choices, c), append(f.transition, moves)
	}
	return f, nil
}

// Transition returns the probability that a step from state i ends at state j.
// It obeys detailed balance: weights[i]·T(i, j) = weights[j]·T(j, i).
func (f *Finite) Transition(i, j int) float64 { return f.transition[i][j] }

// Evolve returns the probability of each state one step after it was p. It
// panics unless p has an entry for each state.
func (f *Finite) Evolve(p []float64) []float64 {
	require(len(p) == len(f.weights), "Evolve needs a probability for each state")
	next := make([]float64, len(p))
	for i, moves := range f.transition {
		floats.AddScaled(next, p[i], moves)
	}
	return next
}

// Target returns the weights as a target, which is zero beyond the states.
func (f *Finite) Target() Target[int] {
	return Density(func(i int) float64 {
		if i < 0 || i >= len(f.weights) {
			return 0
		}
		return f.weights[i]
	})
}

// Proposal returns the proposal that draws from the rows of q.
func (f *Finite) Proposal() Proposal[int] {
	return func(rng *rand.Rand, i, _ int) (j int, hastings float64) {
		j = f.choices[i].pick(rng.Float64())
		return j, math.Log(f.q[j][i] / f.q[i][j])
	}
}
