package study

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/metrolight/metrolight/internal/testkit/testenv"
	"github.com/metrolight/metrolight/render/bench/internal/target"
)

// blockLaws draw a run's mean over a block, whose true value is one.
var blockLaws = map[string]func(*rand.Rand) float64{
	"normal": func(r *rand.Rand) float64 { return 1 + 0.05*r.NormFloat64() },
	"a few bright samples": func(r *rand.Rand) (sum float64) {
		for at := r.ExpFloat64(); at < 0.5; at += r.ExpFloat64() {
			sum += 2 * r.ExpFloat64()
		}
		return sum
	},
	"fireflies in one run of ten": func(r *rand.Rand) float64 {
		mean := 0.95 + 0.05*r.NormFloat64()
		if r.IntN(10) == 0 {
			mean += 0.5 * r.ExpFloat64()
		}
		return mean
	},
}

// failures returns in how many of some trials a method fails, whose first block is off by some bias. Its
// reference is exact, or else is two halves of eight runs each. A suspect gets as many runs again.
func failures(trials, runs int, law func(*rand.Rand) float64, exact bool, bias float64) (failed int) {
	random := rand.New(rand.NewPCG(5, 5))
	for range trials {
		test := biasTest{make([]target.Block, 48), math.Inf(1)}
		for i := range test.blocks {
			b := &test.blocks[i]
			if b.Mean, b.Scale = 1, 1; !exact {
				first, second := draw(8, law, random), draw(8, law, random) // as the pixels of a block
				difference, byPixels := (floats.Sum(first)-floats.Sum(second))/16, floats.Distance(first, second, 2)/16
				b.Mean, b.Variance, test.effort = floats.Sum(append(first, second...))/16, max(difference*difference, byPixels*byPixels), 16
			}
		}
		var means [][]float64
		runUpTo := func(n int) {
			for len(means) < n {
				means = append(means, draw(len(test.blocks), law, random))
				means[len(means)-1][0] += bias
			}
		}
		if runUpTo(runs); test.suspects(means) {
			runUpTo(2 * runs)
		}
		if test.apply(means).fails() {
			failed++
		}
	}
	return failed
}

// At a rate of 0.1%, over five failures in 500 trials have a probability under 10⁻⁴.
func TestMethodsWithNoBiasPass(t *testing.T) {
	testenv.Slow(t)
	for name, law := range blockLaws {
		for _, runs := range []int{3, 6, 30} {
			for _, exact := range []bool{true, false} {
				failed := failures(500, runs, law, exact, 0)
				if t.Logf("%s, %d runs, exact %v: %d", name, runs, exact, failed); failed > 5 {
					t.Errorf("%s: with %d runs, %d of 500 methods fail", name, runs, failed)
				}
			}
		}
	}
}

func TestBiasOfAFewTimesARunsNoiseFails(t *testing.T) {
	for _, c := range []struct {
		runs int
		bias float64
	}{{6, 0.25}, {6, -0.5}, {30, 0.15}} {
		failed := failures(200, c.runs, blockLaws["normal"], false, c.bias)
		if t.Logf("%+v: %d", c, failed); failed < 170 {
			t.Errorf("%+v: only %d of 200 methods fail", c, failed)
		}
	}
}
