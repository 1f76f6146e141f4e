package figures

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/chart"
	"github.com/metrolight/metrolight/sampling"
)

// gaussians returns a target with three peaks of different widths.
func gaussians() density {
	return density{
		f: func(x float64) float64 {
			return 10*math.Exp(-4*square(x+4)) + 3*math.Exp(-0.2*square(x+1)) + math.Exp(-2*square(x-5))
		},
		integral: 10*math.Sqrt(math.Pi/4) + 3*math.Sqrt(math.Pi/0.2) + math.Sqrt(math.Pi/2),
		lo:       -10,
		hi:       10,
	}
}

// walk returns the places visited by a walker on f that starts within ±10 and steps by up to ±1, unless that is changed.
func walk(l experiment, f func(float64) float64) ([]float64, error) {
	chain, err := l.chainOnLine(f, sampling.UniformStep(l.Step.or(1)), 20*l.rng.Float64()-10)
	if err != nil {
		return nil, err
	}
	return traceOf(chain, l.steps, identity)
}

func identity(x float64) float64 { return x }

// threeGaussians shows one walker's histogram at three lengths.
func threeGaussians(l experiment) (*figureResult, error) {
	d := l.target
	trace, err := walk(l, d.f)
	if err != nil {
		return nil, err
	}
	exact := d.exact(l.buckets)
	nrmsd := func(steps int) float64 { return sampling.NRMSD(d.estimate(l.buckets, trace[:steps]), exact) }
	s := &figureResult{table: newTable("steps", "x", "estimate", "exact", "nrmsd")}
	shown := []int{max(l.steps/100, 1), l.steps / 10, l.steps}
	errors := mapSlice(shown, nrmsd)
	for i, steps := range shown {
		estimate := d.estimate(l.buckets, trace[:steps])
		s.charts = append(s.charts, d.chart(fmt.Sprintf("%s steps: NRMSD %.3f", commas(steps), errors[i]), "x", estimate))
		s.table.addColumns(fmt.Sprint(steps), d.centres(l.buckets), estimate, exact, slices.Repeat(errors[i:i+1], l.buckets))
	}
	shareY(s.charts...)

	fall := chart.New("The error as the walk goes on", "steps", "NRMSD").LogX().LogY()
	at := logSpacedSteps(100, l.steps, 60)
	fall.Line("this walker", chart.Blue, reals(at), mapSlice(at, nrmsd))
	fall.Dots("the three histograms", chart.Vermilion, 3, reals(shown), errors)
	s.charts = append(s.charts, fall)
	s.finding = fmt.Sprintf("NRMSD is %.3f, %.3f and %.3f after %s, %s and %s steps.",
		errors[0], errors[1], errors[2], commas(shown[0]), commas(shown[1]), commas(shown[2]))
	return s, nil
}

// randomWalk is the same walker on a flat target, which accepts every step.
func randomWalk(l experiment) (*figureResult, error) {
	trace, err := walk(l, func(float64) float64 { return 1 })
	if err != nil {
		return nil, err
	}
	d := l.target
	path := chart.New("The walk", "step", "x")
	steps := count(1, l.steps)
	deviation := func(sign float64) []float64 {
		return mapSlice(steps, func(n float64) float64 { return trace[0] + sign*l.Step.or(1)*math.Sqrt((n-1)/3) })
	}
	path.Band("exact standard deviation, "+l.Step.String()+"√(steps/3)", chart.Grey, steps, deviation(-1), deviation(1))
	path.Trace("walker", chart.Blue, steps, trace)
	path.X.Min, path.X.Max = 0, float64(l.steps)

	estimate := d.estimate(l.buckets, trace)
	visits := d.chart("Its histogram, beside the target that it ignores", "x", estimate)
	visits.Legend[1].Name = cmp.Or(l.Function, "three Gaussians")
	return &figureResult{
		charts: chart.Sheet{path, visits},
		table:  traceTable(d, steps, trace, estimate),
		finding: fmt.Sprintf("The walker ranged from %s to %s, and spent %.0f%% of its steps within ±10.",
			chart.Decimal(slices.Min(trace), 0), chart.Decimal(slices.Max(trace), 0), 100*mean(estimate)*(d.hi-d.lo)),
	}, nil
}

// traceTable holds a histogram, its exact values and the trace that it came from.
func traceTable(d density, steps, trace, estimate []float64) table {
	t := newTable("series", "x", "y")
	t.addColumns("histogram", d.centres(len(estimate)), estimate)
	t.addColumns("exact", d.centres(len(estimate)), d.exact(len(estimate)))
	t.addColumns("trace", steps, trace)
	return t
}

// walker animates the histogram as it fills in. Four of the frames make the still picture.
func walker(l experiment) (*figureResult, error) {
	d := l.target
	trace, err := walk(l, d.f)
	if err != nil {
		return nil, err
	}
	exact := d.exact(l.buckets)
	s := &figureResult{table: newTable("steps", "walker", "nrmsd")}
	top := 1.15 * slices.Max(d.exact(1000))
	var frames []*chart.Chart
	for _, steps := range logSpacedSteps(10, l.steps, 49) {
		estimate, x := d.estimate(l.buckets, trace[:steps]), trace[steps-1]
		c := d.chart("Step "+commas(steps), "x", estimate)
		c.Dots("walker", chart.Vermilion, 3.5, []float64{x}, []float64{d.pdf(x)})
		c.X.Min, c.X.Max, c.Y.Max = d.lo, d.hi, top
		frames = append(frames, c)
		s.table.add("", float64(steps), x, sampling.NRMSD(estimate, exact))
	}
	for quarter := 1; quarter <= 4; quarter++ {
		s.charts = append(s.charts, frames[quarter*(len(frames)-1)/4])
	}
	s.animation, err = animate(l.ctx, l.heading, mapSlice(frames, func(c *chart.Chart) chart.Sheet { return chart.Sheet{c} }), tints(40))
	return s, err
}
