package sampling_test

import (
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"strings"

	"github.com/metrolight/metrolight/sampling"
)

// The textbook's example: a parabola, sampled by a mixture of large and small steps.
func Example() {
	f := sampling.Density(func(x float64) float64 {
		if x < 0 || x > 1 {
			return 0
		}
		return (x - 0.5) * (x - 0.5)
	})
	mutate := sampling.Mixture([]float64{0.1, 0.9}, sampling.UniformResample(0, 1), sampling.UniformStep(0.05))
	rng := rand.New(rand.NewPCG(1, 2))
	chain, err := sampling.New(rng, f, mutate, sampling.Weighted(sampling.Uniform(0, 1)))
	if err != nil {
		log.Fatal(err)
	}

	histogram := sampling.NewHistogram(0, 1, 8)
	if err := chain.RunExpected(1_000_000, histogram.Add); err != nil {
		log.Fatal(err)
	}
	for i, density := range histogram.Density() {
		lo, hi := histogram.Bucket(i)
		fmt.Printf("%.3f to %.3f %s\n", lo, hi, strings.Repeat("#", int(math.Round(10*density))))
	}
	// Output:
	// 0.000 to 0.125 #######################
	// 0.125 to 0.250 ############
	// 0.250 to 0.375 ####
	// 0.375 to 0.500 #
	// 0.500 to 0.625 #
	// 0.625 to 0.750 ####
	// 0.750 to 0.875 ############
	// 0.875 to 1.000 #######################
}

// A resampled start estimates ∫f, so the chain can estimate ∫f·g: here
// ∫ exp(−x²)·x² dx, which is √π/2 = 0.886.
func ExampleChain_Integrate() {
	f := sampling.Density(func(x float64) float64 { return math.Exp(-x * x) })
	start := sampling.Resampled(sampling.Uniform(-5, 5), 100_000)
	chain, err := sampling.New(rand.New(rand.NewPCG(1, 2)), f, sampling.GaussianStep(1.5), start)
	if err != nil {
		log.Fatal(err)
	}
	integral, err := chain.Integrate(500_000, func(x float64) float64 { return x * x })
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("∫f = %.1f, ∫f·g = %.1f\n", chain.Weight(), integral)
	// Output: ∫f = 1.8, ∫f·g = 0.9
}

// On a normal density, a Gaussian step of twice its standard deviation is accepted half of the time.
func ExampleChain_Tune() {
	f := sampling.LogDensity(func(x float64) float64 { return -x * x / 2 })
	chain, err := sampling.New(rand.New(rand.NewPCG(1, 2)), f, sampling.GaussianStep(0.001), sampling.At(0.0))
	if err != nil {
		log.Fatal(err)
	}
	sigma, err := chain.Tune(20_000, 0.5, 0.001, sampling.GaussianStep)
	if err != nil {
		log.Fatal(err)
	}
	if err := chain.Run(10_000, func(_, _ float64) {}); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("σ = %.1f accepts %.1f\n", sigma, chain.AcceptanceRate())
	// Output: σ = 2.0 accepts 0.5
}

// A step that multiplies stays positive, but is not symmetric: its Hastings
// ratio is y/x. The target is the gamma density of shape 3, whose mean is 3.
func ExampleProposal() {
	f := sampling.LogDensity(func(x float64) float64 { return 2*math.Log(x) - x })
	multiply := func(rng *rand.Rand, x, _ float64) (y, hastings float64) {
		y = x * math.Exp(rng.NormFloat64())
		return y, math.Log(y / x)
	}
	chain, err := sampling.New(rand.New(rand.NewPCG(1, 2)), f, multiply, sampling.At(1.0))
	if err != nil {
		log.Fatal(err)
	}
	if err := chain.BurnIn(1000); err != nil {
		log.Fatal(err)
	}
	mean, err := chain.Integrate(100_000, func(x float64) float64 { return x })
	fmt.Printf("%.1f %v\n", mean, err)
	// Output: 3.0 <nil>
}

// A state can be anything. Here it is the order of five things, and the target
// halves for each one that is out of place.
func ExampleProposal_permutations() {
	type order [5]int
	f := sampling.Density(func(x order) float64 {
		weight := 1.0
		for place, thing := range x {
			if thing != place {
				weight /= 2
			}
		}
		return weight
	})
	swap := func(rng *rand.Rand, x, _ order) (order, float64) {
		i, j := rng.IntN(len(x)), rng.IntN(len(x))
		x[i], x[j] = x[j], x[i] // An array is passed by value, so this is a copy.
		return x, 0
	}
	sorted := order{0, 1, 2, 3, 4}
	chain, err := sampling.New(rand.New(rand.NewPCG(1, 2)), f, swap, sampling.At(sorted))
	if err != nil {
		log.Fatal(err)
	}
	share, err := chain.Integrate(200_000, func(x order) float64 {
		if x == sorted {
			return 1
		}
		return 0
	})
	fmt.Printf("sorted %.2f of the time, exactly %.2f %v\n", share, 32.0/326, err)
	// Output: sorted 0.10 of the time, exactly 0.10 <nil>
}

// Following the gradient gives nearly independent samples in fifty dimensions, where a random walk crawls.
func ExampleHamiltonian() {
	f := sampling.LogDensity(func(x []float64) (logF float64) {
		for _, v := range x {
			logF -= v * v / 2
		}
		return logF
	})
	gradient := func(grad, x []float64) {
		for i, v := range x {
			grad[i] = -v
		}
	}
	for _, proposal := range []sampling.Proposal[[]float64]{
		sampling.AllCoordinates(sampling.GaussianStep(0.33)),
		sampling.Hamiltonian(gradient, 0.16, 10),
	} {
		chain, err := sampling.New(rand.New(rand.NewPCG(1, 2)), f, proposal, sampling.At(make([]float64, 50)))
		if err != nil {
			log.Fatal(err)
		}
		var trace []float64
		if err := chain.Run(20_000, func(x []float64, _ float64) { trace = append(trace, x[0]) }); err != nil {
			log.Fatal(err)
		}
		fmt.Printf("steps for each independent sample: %.0f\n", sampling.AutocorrelationTime(trace))
	}
	// Output:
	// steps for each independent sample: 147
	// steps for each independent sample: 1
}

// Two states of weights 2 and 3, each of which always proposes the other.
func ExampleFinite() {
	chain, err := sampling.NewFinite([]float64{2, 3}, [][]float64{{0, 1}, {1, 0}})
	if err != nil {
		log.Fatal(err)
	}
	p := []float64{1, 0}
	for range 5 {
		p = chain.Evolve(p)
		fmt.Printf("%.3f\n", p)
	}
	// Output:
	// [0.000 1.000]
	// [0.667 0.333]
	// [0.222 0.778]
	// [0.519 0.481]
	// [0.321 0.679]
}

func ExampleNew_badTarget() {
	rng := rand.New(rand.NewPCG(1, 2))
	_, err := sampling.New(rng, sampling.Density(math.Sin), sampling.GaussianStep(1), sampling.At(-math.Pi/2))
	fmt.Println(err)
	nowhere := sampling.Density(func(float64) float64 { return 0 })
	_, err = sampling.New(rng, nowhere, sampling.GaussianStep(1), sampling.Resampled(sampling.Uniform(0, 1), 100))
	fmt.Println(err)
	// Output:
	// sampling: the target is not a density: it is negative (-1) at -1.5707963267948966
	// sampling: the target is zero at every start (100 tried)
}

func ExampleResample() {
	picks := make([]int, 8)
	mean := sampling.Resample(picks, []float64{1, 0, 2, 5}, 0.5)
	fmt.Println(picks, mean)
	// Output: [0 2 2 3 3 3 3 3] 2
}
