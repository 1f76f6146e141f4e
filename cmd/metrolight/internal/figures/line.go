package figures

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/metrolight/metrolight/internal/imaging/chart"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/sampling"
)

// chainOnLine returns a chain on f from x, whose small step is symmetric, with the experiment's changes.
func (l experiment) chainOnLine(f func(float64) float64, small sampling.Proposal[float64], x float64) (*sampling.Chain[float64], error) {
	d, proposal := l.target, small
	if l.Wrap {
		proposal = func(rng *rand.Rand, x, spare float64) (y, hastings float64) {
			y, hastings = small(rng, x, spare)
			return d.lo + (d.hi-d.lo)*mlt.Wrap((y-d.lo)/(d.hi-d.lo)), hastings
		}
	}
	if share := l.Large.or(0); share > 0 {
		proposal = sampling.Mixture([]float64{share, 1 - share}, sampling.UniformResample(d.lo, d.hi), proposal)
	}
	for x = l.Start.or(x); f(x) == 0; {
		x = d.lo + (d.hi-d.lo)*l.rng.Float64()
	}
	return sampling.New(l.rng, sampling.Density(f), proposal, sampling.At(x))
}

// sample burns a chain in, and returns the normalised histogram of its further steps.
func (d density) sample(l experiment, chain *sampling.Chain[float64]) ([]float64, error) {
	if err := chain.BurnIn(1000); err != nil {
		return nil, err
	}
	h := d.histogram(l.buckets)
	err := chain.Run(l.steps, h.Add)
	return h.Density(), err
}

// sineHumps returns two humps that touch at a zero.
func sineHumps() density {
	return density{integral: 4, lo: 0, hi: 2 * math.Pi, f: func(x float64) float64 {
		return indicator(x > 0 && x < 2*math.Pi) * math.Abs(math.Sin(x))
	}}
}

// absSin shows the histogram of one long chain.
func absSin(l experiment) (*figureResult, error) {
	d := l.target
	chain, err := l.chainOnLine(d.f, sampling.UniformStep(l.Step.or(0.5)), 1)
	if err != nil {
		return nil, err
	}
	estimate, err := d.sample(l, chain)
	if err != nil {
		return nil, err
	}
	exact := d.exact(l.buckets)
	t := newTable("x", "estimate", "exact")
	t.addColumns("", d.centres(l.buckets), estimate, exact)
	return &figureResult{
		charts: chart.Sheet{d.chart(commas(l.steps)+" samples", "x", estimate)},
		table:  t,
		finding: fmt.Sprintf("The rmse of the density is %.4f, and the left half of the buckets hold %.1f%% of the samples.",
			rms(minus(estimate, exact)), 100*floats.Sum(estimate[:l.buckets/2])*d.width(l.buckets)),
	}, nil
}

// cauchyDensity returns a target with heavy tails.
func cauchyDensity() density {
	return density{f: func(x float64) float64 { return 1 / (1 + x*x) }, integral: math.Pi, lo: -10, hi: 10}
}

// cauchy shows a short chain's trace and its histogram.
func cauchy(l experiment) (*figureResult, error) {
	const burnIn = 500
	d := l.target
	chain, err := l.chainOnLine(d.f, sampling.GaussianStep(l.Step.or(1)), 0)
	if err != nil {
		return nil, err
	}
	trace, err := traceOf(chain, burnIn+l.steps, identity)
	if err != nil {
		return nil, err
	}
	steps, kept := count(1, len(trace)), trace[burnIn:]
	path := chart.New("Trace", "step", "x")
	path.Shade("burn-in", 0, burnIn, slices.Min(trace), slices.Max(trace))
	path.Trace("chain", chart.Blue, steps, trace)

	estimate := d.estimate(l.buckets, kept)
	visits := d.chart(commas(l.steps)+" samples", "x", estimate)
	finding := fmt.Sprintf("Acceptance %.2f.", chain.AcceptanceRate())
	if l.Function == "" && !l.Wrap { // either cuts the tails off
		visits.Legend[1].Name = "exact: Student's t with ν = 1"
		finding += fmt.Sprintf(" Of the samples, %.1f%% lie beyond ±10, where the exact share is %.1f%%.",
			100*mean(mapSlice(kept, func(x float64) float64 { return indicator(math.Abs(x) > d.hi) })), 200*math.Atan(1/d.hi)/math.Pi)
	}
	return &figureResult{charts: chart.Sheet{path, visits}, table: traceTable(d, steps, trace, estimate), finding: finding}, nil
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
	sample := func(correction float64) ([]float64, error) {
		multiply := func(rng *rand.Rand, x, _ float64) (y, hastings float64) {
			z := rng.NormFloat64()
			return x * math.Exp(z), correction * z
		}
		chain, err := sampling.New(l.rng, target, multiply, sampling.At(1.0))
		if err != nil {
			return nil, err
		}
		return d.sample(l, chain)
	}
	right, err := sample(1)
	if err != nil {
		return nil, err
	}
	wrong, err := sample(0)
	if err != nil {
		return nil, err
	}

	with, without := d.chart("With the Hastings correction", "rate λ", right), d.chart("Without it", "rate λ", wrong)
	without.Curve("posterior/λ, normalised", chart.Vermilion, d.lo, d.hi, distuv.Gamma{Alpha: conjugate.Alpha - 1, Beta: conjugate.Beta}.Prob)
	shareY(with, without)
	exact := d.exact(l.buckets)
	t := newTable("rate", "corrected", "uncorrected", "exact")
	t.addColumns("", d.centres(l.buckets), right, wrong, exact)
	return &figureResult{
		charts:  chart.Sheet{with, without},
		table:   t,
		finding: fmt.Sprintf("The rmse of the density is %.4f with the correction and %.4f without.", rms(minus(right, exact)), rms(minus(wrong, exact))),
	}, nil
}
