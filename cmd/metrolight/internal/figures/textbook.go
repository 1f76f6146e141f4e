package figures

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/metrolight/metrolight/internal/imaging/chart"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/sampling"
)

// parabola returns the target of Physically Based Rendering, 3rd edition, section 13.4.
func parabola() density {
	return density{f: func(x float64) float64 { return square(x - 0.5) }, integral: 1.0 / 12, lo: 0, hi: 1}
}

// mutate2 is the book's small step, x + width·(ξ − 0.5). It does not wrap: the
// chain takes the target to be zero at a proposal outside the unit interval.
type mutate2 struct{ width float64 }

// Mutate implements mlt.Mutation.
func (m mutate2) Mutate(p *mlt.Proposal) {
	for i := range p.Coordinates {
		p.Coordinates[i].X += m.width * (p.Rand() - 0.5)
	}
}

// A strategy is a way of mutating.
type strategy struct {
	name, description string
	mutation          mlt.Mutation
}

// The book's longest small step, and its probability of a large one.
const bookStep, bookLarge = 0.05, 0.1

var large = strategy{"large", "mutate₁ alone", mlt.Large{}}

func (c Changes) large() strategy { return large }

func (c Changes) small() strategy {
	if c.Wrap {
		return strategy{"small-wrap", "mutate₂ wrapped", mlt.Uniform{Size: c.Step.or(bookStep)}}
	}
	return strategy{"small", "mutate₂ alone", mutate2{2 * c.Step.or(bookStep)}}
}

func (c Changes) mixed() strategy {
	share := c.Large.or(bookLarge)
	s := strategy{"mixed", c.mixture(), mlt.Mixture{{Weight: share, Mutation: mlt.Large{}}, {Weight: 1 - share, Mutation: c.small().mutation}}}
	if c.Wrap {
		s.name, s.description = "mixed-wrap", s.description+" wrapped"
	}
	return s
}

// mixture says in words how the two mutations are mixed.
func (c Changes) mixture() string {
	percent := 100 * c.Large.or(bookLarge)
	return fmt.Sprintf("%.4g%% mutate₁, %.4g%% mutate₂", percent, 100-percent)
}

// manyCandidates is the size of the bootstrap behind a resampled start.
const manyCandidates = 1000

// start returns the renderer's chain on the experiment's target, with its weight. Unless it is
// told where, it starts at one of some uniform candidates. With one, that is X₀ uniform with weight f(X₀).
func (s strategy) start(l experiment, candidates int, rng *rand.Rand) (*mlt.Chain[float64], float64) {
	chain := &mlt.Chain[float64]{Mutation: s.mutation, Target: func(u *mlt.Sample, x *float64) float64 {
		*x = u.At(0)
		return l.target.f(*x)
	}}
	draw := rng.Uint64() // whether it is needed or not, so that a given start leaves the steps' numbers as they were
	if l.Start.isSet {
		return chain, chain.Start(func(int) float64 { return l.Start.value }, rng.Uint64())
	}
	starts, weight, err := mlt.Starts(chain.Target, candidates, 1, draw)
	for errors.Is(err, mlt.ErrNoStart) { // the weight stays zero, and the chain starts where f is not
		starts, _, err = mlt.Starts(chain.Target, 1, 1, rng.Uint64())
	}
	chain.Start(starts[0], rng.Uint64())
	return chain, weight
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
func (s strategy) try(l experiment, candidates int, rng *rand.Rand) trial {
	chain, weight := s.start(l, candidates, rng)
	t, h := trial{weight: weight}, l.target.histogram(l.buckets)
	recordIn(h, chain)
	for range l.steps {
		step := chain.Step()
		t.acceptance += step.Acceptance / float64(l.steps)
		if step.Accepted && (*step.From < 0.5) != (*step.To < 0.5) {
			t.crossings++
		}
	}
	chain.Flush()
	t.estimate = h.Density()
	return t
}

// theFunction is figure 13.7.
func theFunction(l experiment) (*figureResult, error) {
	d := l.target
	c := chart.New("", "x", "f(x)")
	c.Curve("f(x) = "+cmp.Or(l.Function, "(x − 0.5)²")+" on [0, 1], and 0 outside", chart.Black, d.lo, d.hi, d.f)
	c.Y.Min = 0
	t := newTable("x", "f")
	xs := scaled(0.01, count(0, 101))
	t.addColumns("", xs, mapSlice(xs, d.f))
	return &figureResult{charts: chart.Sheet{c}, table: t}, nil
}

// oneChain returns the experiment of one panel of figures 13.8 and 13.9.
func oneChain(strategyOf func(Changes) strategy) func(experiment) (*figureResult, error) {
	return func(l experiment) (*figureResult, error) { return strategyOf(l.Changes).panel(l), nil }
}

// leftStart is where the chain of figure 13.9 starts: on the side where the book's is stuck.
const leftStart = 0.1

// fromTheLeft has an experiment on the book's own function start at leftStart, unless it is told where.
func fromTheLeft(run func(experiment) (*figureResult, error)) func(experiment) (*figureResult, error) {
	return func(l experiment) (*figureResult, error) {
		if !l.Start.isSet && l.Function == "" {
			l.Start = Number{leftStart, true}
		}
		return run(l)
	}
}

func (s strategy) panel(l experiment) *figureResult {
	d, run := l.target, s.try(l, 1, stream(l.seed, 0))
	exact := d.exact(l.buckets)
	t := newTable("x", "estimate", "exact", "weighted")
	t.addColumns("", d.centres(l.buckets), scaled(d.integral, run.estimate), scaled(d.integral, exact), scaled(run.weight, run.estimate))
	title := commas(l.steps) + " steps"
	if l.Start.isSet {
		title += " from " + l.Start.String()
	}
	return &figureResult{
		charts: chart.Sheet{d.unnormalisedChart(title, scaled(d.integral, run.estimate))},
		table:  t,
		finding: fmt.Sprintf("Acceptance %.3f, rmse %.3f, moves across 0.5: %s. The weight f(X₀) was %.4f.",
			run.acceptance, rms(minus(run.estimate, exact)), commas(run.crossings), run.weight),
	}
}

// largeAndMixed is figure 13.8.
func largeAndMixed(l experiment) (*figureResult, error) {
	return bothPanels([2]strategy{large, l.mixed()}, [2]experiment{l, l}), nil
}

// longerRun is the number of steps of figure 13.9(b) over that of 13.9(a).
const longerRun = 30

// shortAndLong is figure 13.9.
func shortAndLong(l experiment) (*figureResult, error) {
	long := l
	long.steps *= longerRun
	return bothPanels([2]strategy{l.small(), l.small()}, [2]experiment{l, long}), nil
}

// bothPanels sets two chains side by side, on one scale.
func bothPanels(strategies [2]strategy, experiments [2]experiment) *figureResult {
	both := &figureResult{table: newTable("panel", "x", "estimate", "exact", "weighted")}
	for i, letter := range []string{"a", "b"} {
		one := strategies[i].panel(experiments[i])
		c := one.charts[0]
		c.Title = fmt.Sprintf("(%s) %s: %s", letter, strategies[i].description, c.Title)
		both.charts, both.finding = append(both.charts, c), strings.TrimSpace(both.finding+" ("+letter+") "+one.finding)
		for _, row := range one.table[1:] {
			both.table = append(both.table, append([]string{letter}, row...))
		}
	}
	shareY(both.charts...)
	return both
}

// unnormalisedChart shows an estimate of f on the book's scale, with the exact curve over it.
func (d density) unnormalisedChart(title string, estimate []float64) *chart.Chart {
	d.integral = 1
	c := d.chart(title, "x", estimate)
	c.YLabel = "f(x)"
	return c
}
