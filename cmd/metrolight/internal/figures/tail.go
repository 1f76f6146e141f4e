package figures

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/metrolight/metrolight/internal/imaging/chart"
	"github.com/metrolight/metrolight/sampling"
)

// threshold is where the rare tail of the standard normal density φ begins.
const threshold = 4

// tailEstimates returns the estimate of P(X > threshold) at each checkpoint from
// a chain on f = φ(x)·exp(tilt·x), and adds the chain's states to a histogram.
// The probability is ∫f·g, where g is exp(−tilt·x) in the tail and zero elsewhere.
func tailEstimates(l experiment, tilt float64, at []int, h *sampling.Histogram) (estimates []float64, err error) {
	target := sampling.LogDensity(func(x float64) float64 { return distuv.UnitNormal.LogProb(x) + tilt*x })
	start := sampling.Resampled(sampling.Uniform(tilt-7, tilt+7), 100_000)
	chain, err := sampling.New(l.rng, target, sampling.GaussianStep(2), start)
	if err != nil {
		return nil, err
	}
	sum, steps := 0.0, 0
	for _, checkpoint := range at {
		err := chain.Run(checkpoint-steps, func(x, weight float64) {
			sum += weight * indicator(x > threshold) * math.Exp(-tilt*x)
			h.Add(x, weight)
		})
		if err != nil {
			return nil, err
		}
		steps = checkpoint
		estimates = append(estimates, sum/float64(steps))
	}
	return estimates, nil
}

// tail estimates a small probability with and without tilting the target toward it.
func tail(l experiment) (*figureResult, error) {
	const million = 1e6
	exact, at := distuv.UnitNormal.Survival(threshold), logSpacedSteps(100, l.steps, 200)
	d := density{lo: -4, hi: 8}
	visits := chart.New("Where the chains go", "x", "probability density")
	visits.Shade("the tail", threshold, d.hi, 0, 0.45)
	running := chart.New("Their estimates of P(X > 4)", "steps", "probability, in millionths").LogX()
	t := newTable("series", "x", "y")
	var last [2]float64
	for i, name := range []string{"plain", "tilted"} {
		tilt, k, h := float64(i)*threshold, []chart.Style{chart.Vermilion, chart.Blue}[i], d.histogram(l.buckets)
		estimates, err := tailEstimates(l, tilt, at, h)
		if err != nil {
			return nil, err
		}
		visits.Bars(name, k, d.width(l.buckets), d.centres(l.buckets), h.Density())
		running.Line(name, k, reals(at), scaled(million, estimates))
		t.addColumns(name+" histogram", d.centres(l.buckets), h.Density())
		t.addColumns(name+" estimate", reals(at), estimates)
		last[i] = estimates[len(estimates)-1]
	}
	visits.Curve("exact", chart.Black, d.lo, d.hi, distuv.UnitNormal.Prob)
	visits.Curve("", chart.Black, d.lo, d.hi, distuv.Normal{Mu: threshold, Sigma: 1}.Prob)
	running.Level("exact", chart.Black, million*exact)
	running.Y.Min = 0
	t.add("exact estimate", float64(l.steps), exact)
	return &figureResult{
		charts: chart.Sheet{visits, running},
		table:  t,
		finding: fmt.Sprintf("After %s steps the tilted chain gives %.1f in a million and the plain one %.1f, against an exact %.1f.",
			commas(l.steps), million*last[1], million*last[0], million*exact),
	}, nil
}
