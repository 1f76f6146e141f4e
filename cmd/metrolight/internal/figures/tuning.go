package figures

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/metrolight/metrolight/internal/imaging/chart"
	"github.com/metrolight/metrolight/sampling"
)

// tuningSteps is the length of a burn-in that tunes the step size.
const tuningSteps = 10_000

// A stepEfficiency is what a step size achieves: efficiency is in effective samples per step.
type stepEfficiency struct{ sigma, acceptance, efficiency float64 }

// measureStep runs a random walk of step sigma on the standard normal density
// in some dimensions. If rate is not zero, it first tunes the step to that.
func measureStep(dimensions, steps int, sigma, rate float64, rng *rand.Rand) (stepEfficiency, error) {
	family := func(sigma float64) sampling.Proposal[[]float64] {
		return sampling.AllCoordinates(sampling.GaussianStep(sigma))
	}
	target := sampling.LogDensity(func(x []float64) float64 { return -floats.Dot(x, x) / 2 })
	start := mapSlice(make([]float64, dimensions), func(float64) float64 { return rng.NormFloat64() })
	chain, err := sampling.New(rng, target, family(sigma), sampling.At(start))
	if err == nil && rate > 0 {
		sigma, err = chain.Tune(tuningSteps, rate, sigma, family)
	}
	if err != nil {
		return stepEfficiency{}, err
	}
	trace, err := traceOf(chain, steps, func(x []float64) float64 { return x[0] })
	return stepEfficiency{sigma, chain.AcceptanceRate(), 1 / sampling.AutocorrelationTime(trace)}, err
}

// stepSize sweeps the step of a random walk, in one dimension and in twenty.
func stepSize(l experiment) (*figureResult, error) {
	s := &figureResult{charts: make([]*chart.Chart, 4), table: newTable("step", "dimensions", "sigma", "acceptance", "exact_acceptance", "efficiency")}
	var findings []string
	for column, space := range []struct {
		title        string
		dimensions   int
		lo, hi, rate float64
	}{
		{"1 dimension", 1, 0.1, 50, 0.5},
		{"20 dimensions", 20, 0.05, 2, 0.23},
	} {
		// The last of the chains finds its own step, beginning from the smallest.
		sigmas := append(floats.LogSpan(make([]float64, 17), space.lo, space.hi), space.lo)
		last := len(sigmas) - 1
		all, err := parallel(l, len(sigmas), func(i int, rng *rand.Rand) (stepEfficiency, error) {
			return measureStep(space.dimensions, l.steps, sigmas[i], indicator(i == last)*space.rate, rng)
		})
		if err != nil {
			return nil, err
		}

		// A step of length r is accepted with probability 2Φ(−r/2), whose mean over r is a tail of Student's t.
		n := float64(space.dimensions)
		exact := func(sigma float64) float64 {
			return 2 * distuv.StudentsT{Sigma: 1, Nu: n}.CDF(-sigma*math.Sqrt(n)/2)
		}
		rates := chart.New(space.title, "step size σ", "acceptance rate").LogX()
		rates.Curve("exact", chart.Black, space.lo, space.hi, exact)
		efficiencies := chart.New(space.title, "step size σ", "effective samples per step").LogX()
		plot := func(kind, name string, k chart.Style, ws []stepEfficiency) {
			xs := mapSlice(ws, func(w stepEfficiency) float64 { return w.sigma })
			rates.Dots(name, k, 2.8, xs, mapSlice(ws, func(w stepEfficiency) float64 { return w.acceptance }))
			efficiencies.Dots(name, k, 2.8, xs, mapSlice(ws, func(w stepEfficiency) float64 { return w.efficiency }))
			for _, w := range ws {
				s.table.add(kind, n, w.sigma, w.acceptance, exact(w.sigma), w.efficiency)
			}
		}
		plot("fixed", "measured", chart.Blue, all[:last])
		plot("tuned", fmt.Sprintf("tuned to %.0f%%", 100*space.rate), chart.Vermilion, all[last:])
		rates.Y.Min, rates.Y.Max, efficiencies.Y.Min = 0, 1, 0
		s.charts[column], s.charts[2+column] = rates, efficiencies
		findings = append(findings, fmt.Sprintf("In %s tuning found σ = %.2f, which accepts %.0f%% and needs %.1f steps for each effective sample.",
			space.title, all[last].sigma, 100*all[last].acceptance, 1/all[last].efficiency))
	}
	s.finding = strings.Join(findings, " ")
	return s, nil
}
