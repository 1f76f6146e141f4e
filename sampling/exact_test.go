package sampling_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/metrolight/metrolight/internal/testkit/stattest"
	"github.com/metrolight/metrolight/sampling"
)

// fit runs many independent chains from one state, and returns the p-value of
// the hypothesis that they end in each cell with the given probability.
func fit[S any](t *testing.T, f sampling.Target[S], p sampling.Proposal[S], start S, steps int, cell func(S) int, want []float64) float64 {
	t.Helper()
	const chains = 10_000
	rng := seeded(1)
	observed, expected := make([]float64, len(want)), make([]float64, len(want))
	for range chains {
		chain := newChain(t, rng, f, p, sampling.At(start))
		check(t, chain.BurnIn(steps))
		observed[cell(chain.State())]++
	}
	for i := range want {
		expected[i] = chains * want[i]
	}
	return stattest.ChiSquare(observed, expected)
}

func wantFit(t *testing.T, p float64) {
	t.Helper()
	if !(p > stattest.Significance) {
		t.Errorf("the chains do not have the target's distribution: p = %g", p)
	}
}

func equalCells(n int) []float64 { return slices.Repeat([]float64{1 / float64(n)}, n) }

func parabolaCell(x float64) int { return min(int(20*parabolaCDF(x)), 19) }

// ramp is the distribution of density ½ + x on [0, 1].
var ramp = sampling.Distribution[float64]{
	Draw:       func(rng *rand.Rand, _ float64) float64 { return math.Sqrt(0.25+2*rng.Float64()) - 0.5 },
	LogDensity: func(x float64) float64 { return math.Log(0.5 + x) },
}

func TestScalarProposalsSampleTheParabola(t *testing.T) {
	t.Parallel()
	targets := map[string]sampling.Target[float64]{
		"density": sampling.Density(parabola),
		"log":     sampling.LogDensity(func(x float64) float64 { return math.Log(parabola(x)) - 5000 }),
	}
	for name, proposal := range map[string]sampling.Proposal[float64]{
		"resample":    sampling.UniformResample(0, 1),
		"uniform":     sampling.UniformStep(0.9),
		"wrapped":     sampling.WrappedStep(0.2, 0, 1),
		"wrapped far": sampling.WrappedStep(3.3, 0, 1),
		"gaussian":    sampling.GaussianStep(0.6),
		"independent": sampling.Independent(ramp),
		"mixture":     sampling.Mixture([]float64{1, 0, 2}, sampling.Independent(ramp), nil, sampling.UniformStep(0.05)),
	} {
		for kind, f := range targets {
			t.Run(name+"/"+kind, func(t *testing.T) { wantFit(t, fit(t, f, proposal, 0.4, 60, parabolaCell, equalCells(20))) })
		}
	}
}

func TestFitNoticesAMissingHastingsRatio(t *testing.T) {
	uncorrected := func(rng *rand.Rand, _, _ float64) (y, hastings float64) { return ramp.Draw(rng, 0), 0 }
	if p := fit(t, sampling.Density(parabola), uncorrected, 0.4, 20, parabolaCell, equalCells(20)); p > stattest.Significance {
		t.Errorf("p = %g", p)
	}
}

func TestDiscreteStepSamplesABinomial(t *testing.T) {
	binomial := distuv.Binomial{N: 8, P: 0.3}
	var want []float64
	for k := range 9 {
		want = append(want, binomial.Prob(float64(k)))
	}
	f := sampling.Density(func(k int) float64 {
		if k < 0 || k >= len(want) {
			return 0
		}
		return want[k]
	})
	wantFit(t, fit(t, f, sampling.DiscreteStep(1, 3), 8, 60, func(k int) int { return k }, want))
}

// The bivariate normal density with unit variances and correlation rho.
const rho = 0.8

var bivariate = sampling.LogDensity(func(x []float64) float64 {
	return -(x[0]*x[0] - 2*rho*x[0]*x[1] + x[1]*x[1]) / (2 * (1 - rho*rho))
})

func bivariateGradient(grad, x []float64) {
	grad[0], grad[1] = (rho*x[1]-x[0])/(1-rho*rho), (rho*x[0]-x[1])/(1-rho*rho)
}

// bivariateCell returns which of 36 cells of equal probability holds x.
func bivariateCell(x []float64) int {
	sixth := func(z float64) int { return min(int(6*distuv.UnitNormal.CDF(z)), 5) }
	return 6*sixth(x[0]) + sixth((x[1]-rho*x[0])/math.Sqrt(1-rho*rho))
}

func vectorProposals() map[string]sampling.Proposal[[]float64] {
	drift := func(rng *rand.Rand, x, _ float64) (y, hastings float64) { // N(x + 0.3, 1)
		y = x + 0.3 + rng.NormFloat64()
		return y, -0.6 * (y - x)
	}
	gibbs := sampling.Gibbs(func(rng *rand.Rand, x []float64, i int) float64 {
		return rho*x[1-i] + math.Sqrt(1-rho*rho)*rng.NormFloat64()
	})
	// These steps are long enough to be badly wrong without their Hastings ratios.
	langevin, hamiltonian := sampling.Langevin(bivariateGradient, 0.75), sampling.Hamiltonian(bivariateGradient, 0.7, 3)
	return map[string]sampling.Proposal[[]float64]{
		"all":         sampling.AllCoordinates(drift),
		"one":         sampling.OneCoordinate(drift),
		"gibbs":       gibbs,
		"langevin":    langevin,
		"hamiltonian": hamiltonian,
		"mixture":     sampling.Mixture([]float64{1, 1, 1}, gibbs, hamiltonian, sampling.OneCoordinate(drift)),
	}
}

func TestVectorProposalsSampleABivariateNormal(t *testing.T) {
	for name, proposal := range vectorProposals() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			wantFit(t, fit(t, bivariate, proposal, []float64{0.5, -0.5}, 120, bivariateCell, equalCells(36)))
		})
	}
}

// Even chains of three small steps are unbiased from a weighted start, whichever way they are recorded.
func TestStartsAndRecordingsEstimateAnIntegral(t *testing.T) {
	const exact = 1.0 / 80 // ∫f·f
	pValue := func(estimate func(*rand.Rand) float64) float64 {
		rng, estimates := seeded(2), make([]float64, 20_000)
		for i := range estimates {
			estimates[i] = estimate(rng)
		}
		mean, deviation := stat.MeanStdDev(estimates, nil)
		return 2 * distuv.UnitNormal.Survival(math.Abs(mean-exact)/stat.StdErr(deviation, float64(len(estimates))))
	}
	f, step := sampling.Density(parabola), sampling.UniformStep(0.1)
	for name, start := range map[string]sampling.Start[float64]{
		"weighted":  sampling.Weighted(ramp),
		"resampled": sampling.Resampled(ramp, 4),
		"wide":      sampling.Resampled(sampling.Uniform(-1, 1), 40),
	} {
		for _, how := range recordings[float64]() {
			t.Run(name+"/"+how.name, func(t *testing.T) {
				wantFit(t, pValue(func(rng *rand.Rand) (sum float64) {
					check(t, how.run(newChain(t, rng, f, step, start), 3, func(x, w float64) { sum += w * parabola(x) / 3 }))
					return sum
				}))
			})
		}
	}
	integrate := func(rng *rand.Rand, start sampling.Start[float64]) float64 {
		integral, err := newChain(t, rng, f, step, start).Integrate(3, parabola)
		check(t, err)
		return integral
	}
	wantFit(t, pValue(func(rng *rand.Rand) float64 { return integrate(rng, sampling.Resampled(ramp, 4)) }))
	if p := pValue(func(rng *rand.Rand) float64 { return integrate(rng, sampling.At(rng.Float64())) / 12 }); p > stattest.Significance {
		t.Errorf("a naive start shows no bias: p = %g", p)
	}
}

func TestProposalsHaveTheirStatedDistributions(t *testing.T) {
	for name, c := range map[string]struct {
		proposal sampling.Proposal[float64]
		cdf      func(y float64) float64 // of a proposal from 2.9
	}{
		"resample": {sampling.UniformResample(1, 3), func(y float64) float64 { return (y - 1) / 2 }},
		"uniform":  {sampling.UniformStep(0.5), func(y float64) float64 { return y - 2.4 }},
		"wrapped":  {sampling.WrappedStep(0.5, 1, 3), func(y float64) float64 { return math.Mod(y-0.4, 2) }},
		"gaussian": {sampling.GaussianStep(3), distuv.Normal{Mu: 2.9, Sigma: 3}.CDF},
		"mixture": {
			sampling.Mixture([]float64{1, 3}, sampling.UniformResample(2.75, 3), sampling.UniformResample(2, 2.75)),
			func(y float64) float64 { return y - 2 },
		},
	} {
		t.Run(name, func(t *testing.T) {
			rng, h := seeded(3), sampling.NewHistogram(0, 1, 20)
			for range 20_000 {
				y, _ := c.proposal(rng, 2.9, 0)
				h.Add(c.cdf(y), 1)
			}
			wantFit(t, stattest.ChiSquare(h.Weights(), slices.Repeat([]float64{1000}, 20)))
		})
	}
}

func TestLangevinHasTheTextbookHastingsRatio(t *testing.T) {
	const size = 0.6
	logQ := func(x, y []float64) (sum float64) {
		grad := make([]float64, 2)
		bivariateGradient(grad, x)
		for i := range x {
			sum += distuv.Normal{Mu: x[i] + size*size/2*grad[i], Sigma: size}.LogProb(y[i])
		}
		return sum
	}
	x := []float64{0.3, -1.2}
	y, hastings := sampling.Langevin(bivariateGradient, size)(seeded(4), x, nil)
	wantNear(t, "the ratio", hastings, logQ(y, x)-logQ(x, y), 1e-12)
}

func TestLeapfrogIsReversibleAndOfSecondOrder(t *testing.T) {
	spring := func(grad, x []float64) { grad[0] = -x[0] }
	miss := func(steps int) float64 {
		x, p := []float64{1}, []float64{0}
		sampling.Leapfrog(spring, x, p, 1/float64(steps), steps)
		miss := x[0] - math.Cos(1)
		p[0] = -p[0]
		sampling.Leapfrog(spring, x, p, 1/float64(steps), steps)
		wantNear(t, "the way back", math.Hypot(x[0]-1, p[0]), 0, 1e-14)
		return miss
	}
	wantNear(t, "the gain from halving the step", miss(20)/miss(40), 4, 0.01)
}
