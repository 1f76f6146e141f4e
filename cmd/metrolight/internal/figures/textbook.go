package figures

import (
	"fmt"
	"math/rand/v2"

	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/sampling"
)

// parabola returns the target of Physically Based Rendering, 3rd edition, section 13.4.
func parabola() density {
	return density{f: func(x float64) float64 { return square(x - 0.5) }, integral: 1.0 / 12, lo: 0, hi: 1}
}

// mutate2 is the book's small step, x + 0.1(ξ − 0.5). It does not wrap: the
// chain takes the target to be zero at a proposal outside the unit interval.
type mutate2 struct{}

// Mutate implements mlt.Mutation.
func (mutate2) Mutate(p *mlt.Proposal) {
	for i := range p.Coordinates {
		p.Coordinates[i].X += 0.1 * (p.Rand() - 0.5)
	}
}

// A strategy is a way of mutating.
type strategy struct {
	name, description string
	mutation          mlt.Mutation
}

var (
	large     = strategy{"large", "mutate₁ alone", mlt.Large{}}
	small     = strategy{"small", "mutate₂ alone", mutate2{}}
	smallWrap = strategy{"small-wrap", "mutate₂ wrapped", mlt.Uniform{Size: 0.05}}
	mixed     = strategy{"mixed", "10% mutate₁, 90% mutate₂", withLargeSteps(small)}
	mixedWrap = strategy{"mixed-wrap", "10% mutate₁, 90% mutate₂ wrapped", withLargeSteps(smallWrap)}
)

// withLargeSteps mixes one large step with nine of a strategy's own.
func withLargeSteps(s strategy) mlt.Mutation {
	return mlt.Mixture{{Weight: 0.1, Mutation: mlt.Large{}}, {Weight: 0.9, Mutation: s.mutation}}
}

// manyCandidates is the size of the bootstrap behind a resampled start.
const manyCandidates = 1000

// start returns the renderer's chain on a density over the unit interval, with its weight.
// It starts at one of some uniform candidates. With one, that is X₀ uniform with weight f(X₀).
func (s strategy) start(d density, candidates int, rng *rand.Rand) (*mlt.Chain[float64], float64, error) {
	target := func(u *mlt.Sample, x *float64) float64 {
		*x = u.At(0)
		return d.f(*x)
	}
	starts, weight, err := mlt.Starts(target, candidates, 1, rng.Uint64())
	if err != nil {
		return nil, 0, err
	}
	chain := &mlt.Chain[float64]{Target: target, Mutation: s.mutation}
	chain.Start(starts[0], rng.Uint64())
	return chain, weight, nil
}

// recordIn has a chain record its expected values in a histogram.
func recordIn(h *sampling.Histogram, chain *mlt.Chain[float64]) {
	chain.Record = func(x *float64, weight float64) { h.Add(*x, weight) }
}

// A trial is the outcome of one chain.
type trial struct {
	estimate   []float64 // the normalised histogram
	weight     float64   // of the start
	acceptance float64
	crossings  int // moves from one side of 0.5 to the other
}

// try runs one chain.
func (s strategy) try(d density, size sizes, candidates int, rng *rand.Rand) (trial, error) {
	chain, weight, err := s.start(d, candidates, rng)
	if err != nil {
		return trial{}, err
	}
	t, h := trial{weight: weight}, d.histogram(size.buckets)
	recordIn(h, chain)
	for range size.steps {
		step := chain.Step()
		t.acceptance += step.Acceptance / float64(size.steps)
		if step.Accepted && (*step.From < 0.5) != (*step.To < 0.5) {
			t.crossings++
		}
	}
	chain.Flush()
	t.estimate = h.Density()
	return t, nil
}

// theFunction is figure 13.7.
func theFunction(experiment) (*figureResult, error) {
	d := parabola()
	c := newChart("", "x", "f(x)")
	c.curve("f(x) = (x − 0.5)² on [0, 1], and 0 outside", black, d.lo, d.hi, d.f)
	t := newTable("x", "f")
	xs := scaled(0.01, count(0, 101))
	t.addColumns("", xs, mapSlice(xs, d.f))
	return &figureResult{charts: []*chart{c}, table: t}, nil
}

// oneChain is figures 13.8 and 13.9.
func (s strategy) oneChain(l experiment) (*figureResult, error) {
	d := parabola()
	run, err := s.try(d, l.sizes, 1, l.rng)
	if err != nil {
		return nil, err
	}
	exact := d.exact(l.buckets)
	t := newTable("x", "estimate", "exact", "weighted")
	t.addColumns("", d.centres(l.buckets), scaled(d.integral, run.estimate), scaled(d.integral, exact), scaled(run.weight, run.estimate))
	return &figureResult{
		charts: []*chart{parabolaChart(commas(l.steps)+" steps", scaled(d.integral, run.estimate))},
		table:  t,
		finding: fmt.Sprintf("Acceptance %.3f, rmse %.3f, moves across 0.5: %s. The weight f(X₀) was %.4f.",
			run.acceptance, rms(minus(run.estimate, exact)), commas(run.crossings), run.weight),
	}, nil
}

// parabolaChart shows an estimate of the parabola on the book's scale, with the exact curve over it.
func parabolaChart(title string, estimate []float64) *chart {
	d := parabola()
	d.integral = 1
	c := d.chart(title, "x", estimate)
	c.yLabel = "f(x)"
	return c
}
