package figures

import (
	"math"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/metrolight/metrolight/internal/testkit/testenv"
)

// The tests in this file hold the numbers of each figure to an exact answer.
// Unless a test says otherwise, a bound on a random error is at least four
// standard deviations, a significance of about 1e-4.

// column returns the numbers under a heading, from all rows or those whose first cell is one of the labels.
func (tb table) column(t *testing.T, heading string, labels ...string) (values []float64) {
	t.Helper()
	i := slices.Index(tb[0], heading)
	for _, row := range tb[1:] {
		if i >= 0 && (len(labels) == 0 || slices.Contains(labels, row[0])) {
			x, err := strconv.ParseFloat(row[i], 64)
			check(t, err)
			values = append(values, x)
		}
	}
	if len(values) == 0 {
		t.Fatalf("no column %q in rows %q", heading, labels)
	}
	return values
}

func last(xs []float64) float64 { return xs[len(xs)-1] }

func between(t *testing.T, what string, got, lo, hi float64) {
	t.Helper()
	if !(got >= lo && got <= hi) {
		t.Errorf("%s is %g, want %g to %g", what, got, lo, hi)
	}
}

func near(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	between(t, "the greatest error of "+what, floats.Distance(got, want, math.Inf(1)), 0, tolerance)
}

// numbers returns a figure's table from the command's default seed.
func numbers(t *testing.T, name string, o Options) table {
	t.Helper()
	t.Parallel()
	o.Seed = 1
	return perform(t, name, o).table
}

func TestTextbookErrorAgreesWithAnIndependentSimulation(t *testing.T) {
	testenv.Slow(t)
	tb := numbers(t, "textbook-error", Options{})
	if want := []string{"strategy", "steps", "runs", "rmse", "acceptance", "never_crossed"}; !slices.Equal(tb[0], want) {
		t.Errorf("the columns are %q", tb[0])
	}
	for name, row := range map[string][5]float64{
		"large":      {10_000, 1000, 0.113, 0.500, 0},
		"mixed":      {10_000, 1000, 0.156, 0.824, 0},
		"small":      {10_000, 1000, 1.30, 0.860, 0.83},
		"mixed-wrap": {10_000, 1000, 0.128, 0.885, 0},
		"small-wrap": {10_000, 1000, 0.179, 0.928, 0},
	} {
		for i, heading := range tb[0][1:] {
			between(t, name+" "+heading, tb.column(t, heading, name)[0], 0.9*row[i], 1.1*row[i])
		}
	}
}

func TestMixtureWinsOnTheNarrowPeak(t *testing.T) {
	tb := numbers(t, "narrow-peak", Options{Runs: 50})
	between(t, "the ratio of errors", tb.column(t, "rmse", "mixed")[0]/tb.column(t, "rmse", "large")[0], 0.2, 0.4)
}

func TestHistogramsConverge(t *testing.T) {
	for _, c := range []struct {
		name      string
		steps     Count
		label     []string
		tolerance float64
	}{
		{"13.8a", 500_000, nil, 0.015},
		{"13.8b", 500_000, nil, 0.02},
		{"abs-sin", 0, nil, 0.025},
		{"three-gaussians", 1_000_000, []string{"1000000"}, 0.025},
	} {
		t.Run(c.name, func(t *testing.T) {
			tb := numbers(t, c.name, Options{Steps: c.steps})
			near(t, "the histogram", tb.column(t, "estimate", c.label...), tb.column(t, "exact", c.label...), c.tolerance)
		})
	}
}

func TestDensitiesAreNormalised(t *testing.T) {
	for name, d := range map[string]density{"parabola": parabola(), "gaussians": gaussians(), "rosenbrock": rosenbrockMarginal()} {
		between(t, "the area of "+name, floats.Sum(d.exact(7))*d.width(7), 0.999, 1.001)
	}
}

func TestOnlyWeightedStartsAreUnbiased(t *testing.T) {
	tb := numbers(t, "startup-bias", Options{Buckets: 10})
	bias := func(start string) float64 {
		return 12 * rms(minus(tb.column(t, "estimate", start), tb.column(t, "exact", start)))
	}
	between(t, "the naive error", bias("naive"), 0.55, 0.7)
	between(t, "the error after burn-in", bias("burn-in"), 0.1, 0.22)
	between(t, "the weighted error", bias("weighted"), 0, 0.06)
	between(t, "the resampled error", bias("resampled"), 0, 0.045)
}

func TestExpectedValuesLowerTheError(t *testing.T) {
	tb := numbers(t, "expected-values", Options{Steps: 1000, Runs: 300})
	ratio := last(tb.column(t, "error", "expected values by steps")) / last(tb.column(t, "error", "plain by steps"))
	between(t, "the ratio of errors", ratio, 0.85, 0.95)
}

func TestIntegralClosesIn(t *testing.T) {
	tb := numbers(t, "integral", Options{Runs: 10})
	between(t, "the estimate", last(tb.column(t, "estimate")), 1.0/30-0.0012, 1.0/30+0.0012)
	between(t, "the rms error", last(tb.column(t, "rms_error")), 0, 0.0005)
}

func TestRandomWalkAcceptsEveryStep(t *testing.T) {
	trace := numbers(t, "random-walk", Options{Steps: 5000}).column(t, "y", "trace")
	between(t, "the mean squared step", square(rms(minus(trace[1:], trace[:len(trace)-1]))), 1.0/3-0.02, 1.0/3+0.02)
}

func TestTwoState(t *testing.T) {
	tb := numbers(t, "two-state", Options{})
	exact := tb.column(t, "exact")
	near(t, "the exact probability", exact[:11], []float64{1, 0, 0.667, 0.222, 0.519, 0.321, 0.453, 0.365, 0.423, 0.384, 0.410}, 0.0005)
	near(t, "the simulation", tb.column(t, "simulated"), exact, 0.023)
}

func TestThreeStateFlowsBalance(t *testing.T) {
	tb := numbers(t, "three-state", Options{})
	want := scaled(1.0/30, []float64{5, 3, 1, 3, 14, 1, 1, 1, 1})
	near(t, "the exact flows", tb.column(t, "exact_flow"), want, 1e-6)
	near(t, "the measured flows", tb.column(t, "flow"), want, 0.012)
}

func TestCauchy(t *testing.T) {
	tb := numbers(t, "cauchy", Options{Steps: 1_000_000})
	near(t, "the histogram", tb.column(t, "y", "histogram"), tb.column(t, "y", "exact"), 0.04)
}

func TestLeapfrogFollowsTheOscillator(t *testing.T) {
	tb := numbers(t, "leapfrog", Options{})
	near(t, "x", tb.column(t, "x"), tb.column(t, "exact_x"), 0.02)
	near(t, "p", tb.column(t, "p"), tb.column(t, "exact_p"), 0.02)
	near(t, "the energy", tb.column(t, "energy"), slices.Repeat([]float64{8.5}, 71), 0.021)
}

func TestEverySamplerFindsTheCorrelation(t *testing.T) {
	tb := numbers(t, "hmc", Options{Steps: 100_000})
	for _, name := range []string{"Hamiltonian", "Random walk", "Gibbs", "MALA"} {
		x, y := tb.column(t, "x1", name), tb.column(t, "x2", name)
		between(t, name+" covariance", floats.Dot(x, y)/float64(len(x)), 0.7, 0.9)
	}
	between(t, "Hamiltonian's gain", tb.column(t, "effective_samples", "Hamiltonian")[0]/tb.column(t, "effective_samples", "Random walk")[0], 10, 100)
}

func TestRosenbrockChainsComeToAgree(t *testing.T) {
	tb := numbers(t, "rosenbrock", Options{})
	near(t, "the histogram", tb.column(t, "y", "x1 histogram"), tb.column(t, "y", "x1 exact"), 0.27)
	between(t, "the last R-hat", last(tb.column(t, "y", "x1 r-hat")), 0.999, 1.03)
}

func TestStepSize(t *testing.T) {
	tb := numbers(t, "step-size", Options{Steps: 30_000})
	near(t, "the acceptance", tb.column(t, "acceptance"), tb.column(t, "exact_acceptance"), 0.02)
	near(t, "the tuned acceptance", tb.column(t, "acceptance", "tuned"), []float64{0.5, 0.23}, 0.035)
}

func TestPosteriorNeedsTheCorrection(t *testing.T) {
	tb := numbers(t, "posterior", Options{})
	exact := tb.column(t, "exact")
	near(t, "the corrected histogram", tb.column(t, "corrected"), exact, 0.06)
	between(t, "the uncorrected error", rms(minus(tb.column(t, "uncorrected"), exact)), 0.12, 0.16)
}

func TestTail(t *testing.T) {
	const exact = 3.16712e-5
	between(t, "the estimate", last(numbers(t, "tail", Options{}).column(t, "y", "tilted estimate")), 0.95*exact, 1.05*exact)
}

func TestBoltzmannObeysEquipartition(t *testing.T) {
	tb := numbers(t, "boltzmann", Options{Steps: 30_000})
	z := minus(tb.column(t, "energy"), tb.column(t, "exact"))
	floats.Div(z, tb.column(t, "standard_error"))
	between(t, "the rms of 16 z-scores", rms(z), 0.25, 2.1)
}
