package sampling_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/metrolight/metrolight/sampling"
)

func TestFiniteChainsObeyDetailedBalance(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 6).Draw(t, "states")
		weights, q := someWeights(n).Draw(t, "weights"), rapid.SliceOfN(someWeights(n), n, n).Draw(t, "q")
		for _, row := range q {
			floats.Scale(1/floats.Sum(row), row)
		}
		chain, err := sampling.NewFinite(weights, q)
		if err != nil {
			t.Fatal(err)
		}
		for i := range n {
			total := 0.0
			for j := range n {
				total += chain.Transition(i, j)
				there, back := weights[i]*chain.Transition(i, j), weights[j]*chain.Transition(j, i)
				if there < 0 || math.Abs(there-back) > 1e-12*there {
					t.Fatalf("the flow from %d to %d is %g, and back %g", i, j, there, back)
				}
			}
			if math.Abs(total-1) > 1e-12 {
				t.Fatalf("the moves from %d sum to %g", i, total)
			}
		}
		if next := chain.Evolve(weights); !floats.EqualApprox(next, weights, 1e-9) {
			t.Fatalf("the target evolves to %v", next)
		}
	})
}

func TestASimulatedFiniteChainFollowsTheExactOne(t *testing.T) {
	chain, err := sampling.NewFinite([]float64{3, 6, 1, 0}, [][]float64{
		{0.1, 0.2, 0.6, 0.1}, {0.7, 0, 0.2, 0.1}, {0.5, 0.5, 0, 0}, {1, 0, 0, 0},
	})
	check(t, err)
	p := []float64{0, 0, 1, 0}
	for steps := 1; steps <= 5; steps++ {
		p = chain.Evolve(p)
		wantFit(t, fit(t, chain.Target(), chain.Proposal(), 2, steps, func(i int) int { return i }, p))
	}
}

func TestNewFiniteNamesWhatIsWrong(t *testing.T) {
	swap := [][]float64{{0, 1}, {1, 0}}
	for _, c := range []struct {
		weights []float64
		q       [][]float64
		want    string
	}{
		{nil, nil, "zero at every state"},
		{[]float64{0, 0}, swap, "zero at every state"},
		{[]float64{1, -1}, swap, "negative (-1) at 1"},
		{[]float64{math.NaN(), 1}, swap, "NaN at 0"},
		{[]float64{1, 1}, swap[:1], "a row and a column"},
		{[]float64{1, 1}, [][]float64{{0, 1}, {1}}, "a row and a column"},
		{[]float64{1, 1}, [][]float64{{0, 1}, {1, 1}}, "from state 1"},
		{[]float64{1, 1}, [][]float64{{2, -1}, {1, 0}}, "from state 0"},
	} {
		if _, err := sampling.NewFinite(c.weights, c.q); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}
