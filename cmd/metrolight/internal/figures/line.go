package figures

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/metrolight/metrolight/sampling"
)

// sample burns a chain in from x, and returns the normalised histogram of its further steps.
func (d density) sample(l experiment, target sampling.Target[float64], proposal sampling.Proposal[float64], x float64) ([]float64, error) {
	chain, err := sampling.New(l.rng, target, proposal, sampling.At(x))
	if err != nil {
		return nil, err
	}
	if err := chain.BurnIn(1000); err != nil {
		return nil, err
	}
	h := d.histogram(l.buckets)
	err = chain.Run(l.steps, h.Add)
	return h.Density(), err
}

// absSin samples two humps that touch at a zero.
func absSin(l experiment) (*figureResult, error) {
	d := density{integral: 4, lo: 0, hi: 2 * math.Pi, f: func(x float64) float64 {
		return indicator(x > 0 && x < 2*math.Pi) * math.Abs(math.Sin(x))
	}}
	estimate, err := d.sample(l, sampling.Density(d.f), sampling.UniformStep(0.5), 1)
	if err != nil {
		return nil, err
	}
	exact := d.exact(l.buckets)
	t := newTable("x", "estimate", "exact")
	t.addColumns("", d.centres(l.buckets), estimate, exact)
	return &figureResult{
		charts: []*chart{d.chart(commas(l.steps)+" samples", "x", estimate)},
		table:  t,
		finding: fmt.Sprintf("The rmse of the density is %.4f, and the left half of the buckets hold %.1f%% of the samples.",
			rms(minus(estimate, exact)), 100*floats.Sum(estimate[:l.buckets/2])*d.width(l.buckets)),
	}, nil
}

// cauchy samples a target with heavy tails.
func cauchy(l experiment) (*figureResult, error) {
	const burnIn = 500
	target := sampling.Density(func(x float64) float64 { return 1 / (1 + x*x) })
	chain, err := sampling.New(l.rng, target, sampling.GaussianStep(1), sampling.At(0.0))
	if err != nil {
		return nil, err
	}
	trace, err := traceOf(chain, burnIn+l.steps, identity)
	if err != nil {
		return nil, err
	}
	steps, kept := count(1, len(trace)), trace[burnIn:]
	path := newChart("Trace", "step", "x")
	path.shade("burn-in", 0, burnIn, slices.Min(trace), slices.Max(trace))
	path.trace("chain", blue, steps, trace)

	d := density{f: distuv.StudentsT{Sigma: 1, Nu: 1}.Prob, integral: 1, lo: -10, hi: 10}
	estimate := d.estimate(l.buckets, kept)
	visits := d.chart(commas(l.steps)+" samples", "x", estimate)
	visits.legend[1].name = "exact: Student's t with ν = 1"
	return &figureResult{
		charts: []*chart{path, visits},
		table:  traceTable(d, steps, trace, estimate),
		finding: fmt.Sprintf("Acceptance %.2f. Of the samples, %.1f%% lie beyond ±10, where the exact share is %.1f%%.", chain.AcceptanceRate(),
			100*mean(mapSlice(kept, func(x float64) float64 { return indicator(math.Abs(x) > d.hi) })), 200*math.Atan(1/d.hi)/math.Pi),
	}, nil
}

// posterior samples the rate of a Poisson process with a step that multiplies, and so is not symmetric.
func posterior(l experiment) (*figureResult, error) {
	prior, counts := distuv.Gamma{Alpha: 2, Beta: 1}, []float64{2, 0, 1}
	target := sampling.LogDensity(func(rate float64) float64 {
		return prior.LogProb(rate) + floats.Sum(mapSlice(counts, distuv.Poisson{Lambda: rate}.LogProb))
	})
	conjugate := distuv.Gamma{Alpha: prior.Alpha + floats.Sum(counts), Beta: prior.Beta + float64(len(counts))}
	d := density{f: conjugate.Prob, integral: 1, lo: 0, hi: 4}

	// The density of y = x·exp(z) has a factor 1/y, so the Hastings ratio is y/x.
	multiply := func(correction float64) sampling.Proposal[float64] {
		return func(rng *rand.Rand, x, _ float64) (y, hastings float64) {
			z := rng.NormFloat64()
			return x * math.Exp(z), correction * z
		}
	}
	right, err := d.sample(l, target, multiply(1), 1)
	if err != nil {
		return nil, err
	}
	wrong, err := d.sample(l, target, multiply(0), 1)
	if err != nil {
		return nil, err
	}

	with, without := d.chart("With the Hastings correction", "rate λ", right), d.chart("Without it", "rate λ", wrong)
	without.curve("posterior/λ, normalised", vermilion, d.lo, d.hi, distuv.Gamma{Alpha: conjugate.Alpha - 1, Beta: conjugate.Beta}.Prob)
	shareY(with, without)
	exact := d.exact(l.buckets)
	t := newTable("rate", "corrected", "uncorrected", "exact")
	t.addColumns("", d.centres(l.buckets), right, wrong, exact)
	return &figureResult{
		charts:  []*chart{with, without},
		table:   t,
		finding: fmt.Sprintf("The rmse of the density is %.4f with the correction and %.4f without.", rms(minus(right, exact)), rms(minus(wrong, exact))),
	}, nil
}
