// Package balancetest holds a mutation to the exact stationary distribution.
//
// If chains start at exact and independent samples of f, then a mutation that is
// in balance leaves them so after any number of steps. The usual tests of independent
// samples therefore hold as they stand, with no allowance for burn-in or correlation.
package balancetest

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/metrolight/metrolight/internal/testkit/stattest"
	"github.com/metrolight/metrolight/mlt"
)

// Steps is the length of each chain, and MaxChains the most that a test can run.
const Steps, MaxChains = 8, 60_000

// Result is how a mutation did on one target.
type Result struct {
	Target string
	P      float64 // the p-value that the chains keep to f, allowing for the number of tests on all targets
	Moved  float64 // the fraction of the chains that ended in another cell
}

// Err describes a result that is significant, and is nil for any other.
func (r Result) Err() error {
	if r.P >= stattest.Significance {
		return nil
	}
	return fmt.Errorf("chains leave the stationary distribution of the target %q (p = %.2g): check the mutation's symmetry and its Hastings ratio", r.Target, r.P)
}

// Train returns a tuner that has learnt from a few chains, which Run does not use again.
func (t *Target) Train(m mlt.Mutation) *mlt.Tuner {
	chain := mlt.Chain[point]{Target: t.f, Mutation: m, Tuner: new(mlt.Tuner)}
	var scores mlt.Scores
	for i, start := range t.training {
		chain.Start(start, uint64(i))
		for range Steps {
			o := chain.Step()
			scores.Add(o.Trial, o.Acceptance, 1)
		}
	}
	chain.Tuner.Learn(&scores)
	return chain.Tuner
}

// Run runs some chains, and applies Pearson's test to where each ends, and to one point
// drawn from the weights that each records. It also tests that some statistics of a
// point do not change on average, which finds the faults of short steps.
func (t *Target) Run(m mlt.Mutation, tuner *mlt.Tuner, chains int) Result {
	ends, recorded := make([]float64, len(t.shares)), make([]float64, len(t.shares))
	var left float64 // the weight that is to come before the point that is drawn
	chain := mlt.Chain[point]{Target: t.f, Mutation: m, Tuner: tuner, Record: func(at *point, weight float64) {
		if 0 <= left && left < weight {
			recorded[at.cell]++
		}
		left -= weight
	}}
	var first, last point
	var before, after []float64
	changes, squares := make([]float64, statistics+t.statistics), make([]float64, statistics+t.statistics)
	result, random := Result{Target: t.Name}, rand.New(rand.NewPCG(3, 4))
	for _, start := range t.starts[:chains] {
		chain.Start(start, random.Uint64())
		left = Steps * random.Float64()
		walk(&chain, &first, &last)
		if ends[last.cell]++; last.cell != first.cell {
			result.Moved += 1 / float64(chains)
		}
		before, after = t.appendStatistics(before[:0], &first), t.appendStatistics(after[:0], &last)
		for i := range changes {
			change := after[i] - before[i]
			changes[i], squares[i] = changes[i]+change, squares[i]+change*change
		}
	}
	expected := floats.ScaleTo(make([]float64, len(t.shares)), float64(chains), t.shares)
	p := min(stattest.ChiSquare(ends, expected), stattest.ChiSquare(recorded, expected))
	for i, change := range changes {
		if squares[i] > 0 {
			p = min(p, 2*distuv.UnitNormal.Survival(math.Abs(change)/math.Sqrt(squares[i])))
		}
	}
	result.P = min(p*float64((2+len(changes))*len(Targets())), 1) // Bonferroni's correction
	return result
}

// walk takes a chain's steps, and copies the points at its two ends.
func walk(chain *mlt.Chain[point], first, last *point) {
	o := chain.Step()
	*first = *o.From
	for range Steps - 1 {
		o = chain.Step()
	}
	if o.Accepted {
		*last = *o.To
	} else {
		*last = *o.From
	}
	chain.Flush()
}

// statistics is how many of them every target has.
const statistics = 4

func (t *Target) appendStatistics(all []float64, p *point) []float64 {
	sin, cos := math.Sincos(2 * math.Pi * p.x)
	all = append(all, p.f, p.x, sin, cos)
	for _, s := range p.more[:t.statistics] {
		all = append(all, float64(s))
	}
	return all
}
