package sampling_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/metrolight/metrolight/sampling"
)

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }

// parabola is the textbook's target, whose integral is 1/12.
func parabola(x float64) float64 {
	if x < 0 || x > 1 {
		return 0
	}
	return (x - 0.5) * (x - 0.5)
}

// parabolaCDF is the distribution function of the normalised parabola.
func parabolaCDF(x float64) float64 { return 0.5 + 4*(x-0.5)*parabola(x) }

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newChain[S any](t testing.TB, rng *rand.Rand, f sampling.Target[S], p sampling.Proposal[S], start sampling.Start[S]) *sampling.Chain[S] {
	t.Helper()
	chain, err := sampling.New(rng, f, p, start)
	check(t, err)
	return chain
}

// A recording is one of the two ways to run a chain.
type recording[S any] struct {
	name string
	run  func(*sampling.Chain[S], int, func(S, float64)) error
}

func recordings[S any]() []recording[S] {
	return []recording[S]{{"plain", (*sampling.Chain[S]).Run}, {"expected", (*sampling.Chain[S]).RunExpected}}
}

func wantNear(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %g, want %g ± %g", what, got, want, tolerance)
	}
}
