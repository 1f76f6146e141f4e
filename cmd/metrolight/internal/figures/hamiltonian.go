package figures

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/metrolight/metrolight/internal/imaging/chart"
	"github.com/metrolight/metrolight/sampling"
)

// leapfrog integrates the unit oscillator, whose exact orbit is a circle.
func leapfrog(l experiment) (*figureResult, error) {
	const x0, p0, delta = -4.0, 1.0, 0.1
	const exact = (x0*x0 + p0*p0) / 2
	x, p := []float64{x0}, []float64{p0}
	var xs, ps, energies []float64
	for range l.steps + 1 {
		energy := (square(x[0]) + square(p[0])) / 2
		xs, ps, energies = append(xs, x[0]), append(ps, p[0]), append(energies, energy)
		sampling.Leapfrog(func(grad, x []float64) { grad[0] = -x[0] }, x, p, delta, 1)
	}
	steps := count(0, l.steps+1)
	t := newTable("step", "x", "p", "energy", "exact_x", "exact_p")
	t.addColumns("", steps, xs, ps, energies,
		mapSlice(steps, func(n float64) float64 { return x0*math.Cos(delta*n) + p0*math.Sin(delta*n) }),
		mapSlice(steps, func(n float64) float64 { return p0*math.Cos(delta*n) - x0*math.Sin(delta*n) }))

	phase := chart.New("Phase space", "position x", "momentum p")
	addEllipse(phase, "exact orbit", math.Hypot(x0, p0), 0)
	phase.Dots("leapfrog", chart.Blue, 2, xs, ps)
	phase.Dots("start", chart.Vermilion, 3.5, xs[:1], ps[:1])
	phase.X.Min, phase.X.Max, phase.Y.Min, phase.Y.Max = -7.2, 7.2, -4.5, 4.5
	energy := chart.New("Energy", "step", "H = (x² + p²)/2")
	energy.Dots("leapfrog", chart.Blue, 2, steps, energies)
	energy.Level("exact", chart.Black, exact)
	return &figureResult{
		charts:  chart.Sheet{phase, energy},
		table:   t,
		finding: fmt.Sprintf("The energy stays between %.4f and %.4f, where the exact value is %g.", slices.Min(energies), slices.Max(energies), exact),
	}, nil
}

// addEllipse draws the contour, at some number of standard deviations, of a
// bivariate normal density with unit variances and a given correlation.
func addEllipse(c *chart.Chart, name string, radius, correlation float64) {
	angles := floats.Span(make([]float64, 201), 0, 2*math.Pi)
	coordinate := func(lag float64) []float64 {
		return mapSlice(angles, func(a float64) float64 { return radius * math.Cos(a-lag) })
	}
	c.Line(name, chart.Black, coordinate(0), coordinate(math.Acos(correlation)))
}

// correlation is that of the bivariate normal on which the samplers are compared.
const correlation = 0.8

func bivariateLog(x []float64) float64 {
	return -(x[0]*x[0] - 2*correlation*x[0]*x[1] + x[1]*x[1]) / (2 * (1 - correlation*correlation))
}

func bivariateGradient(grad, x []float64) {
	for i := range grad {
		grad[i] = (correlation*x[1-i] - x[i]) / (1 - correlation*correlation)
	}
}

func bivariateConditional(rng *rand.Rand, x []float64, i int) float64 {
	return correlation*x[1-i] + math.Sqrt(1-correlation*correlation)*rng.NormFloat64()
}

// staircase returns the route of a sampler that changes x and then y in each step.
func staircase(x, y []float64) (xs, ys []float64) {
	xs, ys = []float64{x[0]}, []float64{y[0]}
	for i := 1; i < len(x); i++ {
		xs, ys = append(xs, x[i], x[i]), append(ys, y[i-1], y[i])
	}
	return xs, ys
}

// hmc sets four samplers on one correlated normal density.
func hmc(l experiment) (*figureResult, error) {
	s := &figureResult{table: newTable("sampler", "step", "x1", "x2", "acceptance", "effective_samples")}
	var sizes []string
	for _, sampler := range []struct {
		name     string
		proposal sampling.Proposal[[]float64]
	}{
		{"Hamiltonian", sampling.Hamiltonian(bivariateGradient, 0.3, 20)},
		{"Random walk", sampling.AllCoordinates(sampling.GaussianStep(1))},
		{"Gibbs", sampling.Gibbs(bivariateConditional)},
		{"MALA", sampling.Langevin(bivariateGradient, 0.7)},
	} {
		if err := l.ctx.Err(); err != nil {
			return nil, err
		}
		chain, err := sampling.New(l.rng, sampling.LogDensity(bivariateLog), sampler.proposal, sampling.At([]float64{0, 6}))
		if err != nil {
			return nil, err
		}
		path, err := pathOf(chain, l.steps)
		if err != nil {
			return nil, err
		}
		x, y, rate := path[0], path[1], chain.AcceptanceRate()
		ess := min(sampling.EffectiveSampleSize(x[1:]), sampling.EffectiveSampleSize(y[1:]))
		s.table.addColumns(sampler.name, count(0, len(x)), x, y, slices.Repeat([]float64{rate}, len(x)), slices.Repeat([]float64{ess}, len(x)))
		sizes = append(sizes, sampler.name+" "+chart.Decimal(ess, 0))

		c := chart.New(fmt.Sprintf("%s: %s effective samples, %.0f%% accepted", sampler.name, chart.Decimal(ess, 0), 100*rate), "x₁", "x₂")
		c.Dots("samples", chart.Blue, 0.9, x, y)
		addEllipse(c, "exact 50% and 95%", math.Sqrt(-2*math.Log(0.5)), correlation)
		addEllipse(c, "", math.Sqrt(-2*math.Log(0.05)), correlation)
		routeX, routeY := x[:11], y[:11]
		if sampler.name == "Gibbs" {
			routeX, routeY = staircase(routeX, routeY)
		}
		c.Stroke("first 10 steps", chart.Vermilion.Solid().LineStyle(0.9), routeX, routeY)
		c.Dots("", chart.Vermilion, 1.8, x[:11], y[:11])
		c.X.Min, c.X.Max, c.Y.Min, c.Y.Max = -6, 6, -4.5, 7.5
		s.charts = append(s.charts, c)
	}
	s.finding = fmt.Sprintf("Effective samples out of %s, in the worse coordinate: %s.", commas(l.steps), strings.Join(sizes, ", "))
	return s, nil
}
