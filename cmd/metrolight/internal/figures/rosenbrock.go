package figures

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/chart"
	"github.com/metrolight/metrolight/sampling"
)

// rosenbrockLog returns −R(x), where R is Rosenbrock's function.
func rosenbrockLog(x []float64) (logF float64) {
	for i := range len(x) - 1 {
		logF -= 100*square(x[i+1]-x[i]*x[i]) + square(1-x[i])
	}
	return logF
}

// rosenbrockMarginal returns the density of the first of three coordinates.
// The other two are Gaussian given those before them, and integrate out.
func rosenbrockMarginal() density {
	f := func(x float64) float64 { return math.Exp(-square(1-x) - 100.0/101*square(1-x*x)) }
	return density{f: f, integral: integrate(f, -6, 6, 200), lo: -1.5, hi: 2}
}

// rosenbrockBurnIn is the number of steps that each chain throws away.
const rosenbrockBurnIn = 1000

// A valleyChain is the trace of each coordinate, during burn-in and after it.
type valleyChain struct{ burnIn, kept [][]float64 }

func runValleyChain(start []float64, steps int, rng *rand.Rand) (v valleyChain, err error) {
	proposal := sampling.AllCoordinates(sampling.GaussianStep(0.1))
	chain, err := sampling.New(rng, sampling.LogDensity(rosenbrockLog), proposal, sampling.At(start))
	if err != nil {
		return v, err
	}
	if v.burnIn, err = pathOf(chain, rosenbrockBurnIn); err != nil {
		return v, err
	}
	v.kept, err = pathOf(chain, steps-1)
	return v, err
}

// rosenbrock runs three chains along a curved valley, and asks when they agree.
func rosenbrock(l experiment) (*figureResult, error) {
	starts := [][]float64{{-2, -1, 2}, {2, -1.5, -2}, {0, 4, 0}}
	chains, err := parallel(l, len(starts), func(i int, rng *rand.Rand) (valleyChain, error) {
		return runValleyChain(starts[i], l.steps, rng)
	})
	if err != nil {
		return nil, err
	}
	t := newTable("series", "x", "y")
	valley, traces := valleyCharts(chains, &t)

	d := rosenbrockMarginal()
	estimate := summariseColumns(mapSlice(chains, func(v valleyChain) []float64 { return d.estimate(l.buckets, v.kept[0]) }), mean)
	t.addColumns("x1 histogram", d.centres(l.buckets), estimate)
	t.addColumns("x1 exact", d.centres(l.buckets), d.exact(l.buckets))

	agreement := chart.New("Agreement between the chains", "steps after burn-in", "split R-hat").LogX()
	at := logSpacedSteps(1000, l.steps, 25)
	var last [3]float64
	for i, name := range []string{"x₁", "x₂", "x₃"} {
		rHats := mapSlice(at, func(steps int) float64 {
			return sampling.SplitRHat(mapSlice(chains, func(v valleyChain) []float64 { return v.kept[i][:steps] })...)
		})
		agreement.Line(name, []chart.Style{chart.Blue, chart.Vermilion, chart.Green}[i], reals(at), rHats)
		t.addColumns(fmt.Sprintf("x%d r-hat", i+1), reals(at), rHats)
		last[i] = rHats[len(rHats)-1]
	}
	agreement.Level("converged", chart.Black, 1)
	return &figureResult{
		charts:  chart.Sheet{valley, traces, d.chart("The first coordinate, after burn-in", "x₁", estimate), agreement},
		table:   t,
		finding: fmt.Sprintf("After %s steps split R-hat is %.3f, %.3f and %.3f for the three coordinates.", commas(l.steps), last[0], last[1], last[2]),
	}, nil
}

// valleyCharts shows the chains from above and against time, and adds the points shown to a table.
func valleyCharts(chains []valleyChain, t *table) (valley, traces *chart.Chart) {
	valley = chart.New("Starts, burn-in (lines) and samples (dots)", "x₁", "x₂")
	traces = chart.New("Traces", "step", "x₂").LogX()
	traces.Shade("burn-in", 1, rosenbrockBurnIn, -2, 4.5)
	styles := []chart.Style{chart.Blue, chart.Vermilion, chart.Green}
	for i, v := range chains {
		name := fmt.Sprint("chain ", i+1)
		sparse := mapSlice(v.kept, func(trace []float64) []float64 {
			return mapSlice(count(0, 400), func(k float64) float64 { return trace[int(k)*len(trace)/400] })
		})
		valley.Dots("", styles[i], 0.9, sparse[0], sparse[1])
		t.addColumns(name+" samples", sparse[0], sparse[1])

		whole := slices.Concat(v.burnIn[1], v.kept[1][1:])
		at := logSpacedSteps(1, len(whole), 700)
		trace := mapSlice(at, func(step int) float64 { return whole[step-1] })
		traces.Trace(name, styles[i], reals(at), trace)
		t.addColumns(name+" trace", reals(at), trace)
	}
	for i, v := range chains {
		name := fmt.Sprint("chain ", i+1)
		valley.Trace("", styles[i], v.burnIn[0], v.burnIn[1])
		valley.Dots(name, styles[i], 3.5, v.burnIn[0][:1], v.burnIn[1][:1])
		t.addColumns(name+" burn-in", v.burnIn[0], v.burnIn[1])
	}
	valley.Curve("x₂ = x₁²", chart.Black, -2, 2, square)
	return valley, traces
}
