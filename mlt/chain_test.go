package mlt_test

import (
	"errors"
	"math"
	"testing"

	"github.com/metrolight/metrolight/internal/mutation"
	"github.com/metrolight/metrolight/internal/testkit/stattest"
	"github.com/metrolight/metrolight/mlt"
)

var mixed = mlt.Mixture{{Weight: 1, Mutation: mlt.Large{}}, {Weight: 9, Mutation: mlt.Uniform{Size: 0.05}}}

const buckets = 5

// parabola is (x − ½)², recorded by bucket.
func parabola(u *mlt.Sample, bucket *int) float64 {
	x := u.At(0)
	*bucket = int(x * buckets)
	return (x - 0.5) * (x - 0.5)
}

func parabolaOver(bucket int) float64 {
	primitive := func(i int) float64 { return math.Pow(float64(i)/buckets-0.5, 3) / 3 }
	return primitive(bucket+1) - primitive(bucket)
}

// product reads as many coordinates as its first one says, like a path whose
// length varies. Each further coordinate multiplies it by 3x, whose mean is 3/2.
func product(u *mlt.Sample, bucket *int) float64 {
	*bucket = int(u.At(0) * buckets)
	f := 1.0
	for i := range *bucket {
		f *= 3 * u.At(10*i+1)
	}
	return f
}

func productOver(bucket int) float64 { return math.Pow(1.5, float64(bucket)) / buckets }

// unwrapped is a step that may leave the unit cube.
type unwrapped struct{}

func (unwrapped) Mutate(p *mlt.Proposal) {
	for i := range p.Coordinates {
		p.Coordinates[i].X += 0.6 * (p.Rand() - 0.5)
	}
}

// Few candidates and short chains leave no room for a bias to hide in.
func TestShortChainsAreUnbiased(t *testing.T) {
	targets := map[string]struct {
		f    mlt.Target[int]
		over func(int) float64
	}{"parabola": {parabola, parabolaOver}, "varying dimension": {product, productOver}}
	mutations := map[string]mlt.Mutation{"large": mlt.Large{}, "small": mlt.Uniform{Size: 0.3}, "mixed": mixed, "unwrapped": unwrapped{}}
	for targetName, target := range targets {
		for name, mutation := range mutations {
			const runs, steps = 20_000, 12
			var estimates [buckets][runs]float64
			for run := range runs {
				starts, integral, err := mlt.Starts(target.f, 3, 1, uint64(run))
				if err != nil {
					t.Fatal(err)
				}
				chain := mlt.Chain[int]{Target: target.f, Mutation: mutation, Record: func(bucket *int, weight float64) {
					estimates[*bucket][run] += weight * integral / steps
				}}
				chain.Start(starts[0], uint64(run))
				chain.Run(steps)
			}
			for b := range buckets {
				if p := stattest.Mean(estimates[b][:], target.over(b)); p < stattest.Significance {
					t.Errorf("%s, %s: bucket %d is biased, p = %g", targetName, name, b, p)
				}
			}
		}
	}
}

func TestBootstrapEstimatesTheIntegral(t *testing.T) {
	estimates := make([]float64, 100)
	for i := range estimates {
		_, estimates[i], _ = mlt.Starts(parabola, 1000, 1, uint64(i))
	}
	if p := stattest.Mean(estimates, 1.0/12); p < stattest.Significance {
		t.Errorf("the estimates do not centre on 1/12, p = %g", p)
	}
}

func TestUnusableTargetsHaveNoStart(t *testing.T) {
	for _, f := range []float64{0, -1, math.NaN(), math.Inf(1)} {
		_, _, err := mlt.Starts(func(*mlt.Sample, *int) float64 { return f }, 10, 1, 0)
		if !errors.Is(err, mlt.ErrNoStart) {
			t.Errorf("f = %v: got %v, want ErrNoStart", f, err)
		}
	}
}

func TestWeightsAddUpToTheSteps(t *testing.T) {
	var sum float64
	chain := mlt.Chain[int]{Target: parabola, Mutation: mixed, Record: func(_ *int, weight float64) { sum += weight }}
	chain.Start(mlt.RandomPoint(1), 1)
	const steps = 100_000
	stats := chain.Run(steps)
	if math.Abs(sum-steps) > 1e-6 || stats.Total().Proposed != steps {
		t.Errorf("weight %v and %d proposals after %d steps", sum, stats.Total().Proposed, steps)
	}
	for _, tally := range stats {
		// The exact rate of large steps on this parabola is ½.
		if tally.Kind == "large" && math.Abs(tally.Rate()-0.5) > 0.02 {
			t.Errorf("large steps are accepted at a rate of %v", tally.Rate())
		}
	}
}

func TestStepsDoNotAllocate(t *testing.T) {
	for _, spec := range mutation.All() {
		chain := mlt.Chain[int]{Target: product, Mutation: spec.Mutation(), Record: func(*int, float64) {}}
		chain.Start(mlt.RandomPoint(1), 1)
		chain.Run(1000)
		if n := testing.AllocsPerRun(1000, func() { chain.Step() }); n != 0 {
			t.Errorf("%v: %v allocations a step", spec, n)
		}
	}
}

// After a compound step, a target that keeps the current point must be told of it again.
func TestTargetKnowsTheCurrentPointWhenAnchored(t *testing.T) {
	var evaluated, kept, current float64
	anchored := 0
	chain := mlt.Chain[float64]{
		Mutation: mlt.Mixture{{Weight: 1, Mutation: mlt.Anchored{Size: 0.1}}, {Weight: 1, Mutation: mlt.MultipleTry{Tries: 3, Mutation: mlt.Large{}}}},
		Target: func(u *mlt.Sample, x *float64) float64 {
			if *x, evaluated = u.At(0), u.At(0); u.IsCurrent() {
				kept = evaluated
			}
			if u.IsAnchored() {
				if anchored++; kept != current {
					t.Fatalf("the target has %v for the current point %v", kept, current)
				}
			}
			return *x
		},
	}
	chain.Start(mlt.RandomPoint(1), 1)
	kept, current = evaluated, evaluated
	for range 200 {
		if o := chain.Step(); o.Accepted {
			kept, current = evaluated, *o.To
		}
	}
	if anchored < 50 {
		t.Errorf("only %d steps were anchored", anchored)
	}
}

func BenchmarkStep(b *testing.B) {
	var sums [buckets]float64
	chain := mlt.Chain[int]{Target: parabola, Mutation: mixed, Record: func(b *int, weight float64) { sums[*b] += weight }}
	chain.Start(mlt.RandomPoint(1), 1)
	for b.Loop() {
		chain.Step()
	}
}
