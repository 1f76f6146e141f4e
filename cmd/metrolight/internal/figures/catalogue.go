package figures

// A figure is one experiment, with the words that go with it.
type figure struct {
	name, title string
	run         func(experiment) (*figureResult, error)
	defaults    sizes
	maxSteps    int    // what is reasonable in time and memory
	caption     string // what to see; a sentence with a figure's name in braces is shown only if that figure is
	oneDimensional
}

// oneDimensional is the target of a figure that can be changed, and the flags that it has a use for.
type oneDimensional struct {
	ownTarget func() density
	uses      flagSet
}

// A topic is a part of the index page.
type topic struct {
	title   string
	figures []figure
}

// The limits on steps: for a figure that keeps each step, and for one that only counts them.
const (
	keptSteps    = 2_000_000
	countedSteps = 10_000_000
)

// catalogue returns every figure, in the order of the index page.
func catalogue() (all []figure) {
	for _, t := range topics() {
		all = append(all, t.figures...)
	}
	return all
}

// topics returns the figures by topic. The first three run on the renderer's own chain, and the rest on package sampling.
func topics() []topic {
	return []topic{
		{"The textbook's figures", textbookFigures()},
		{"Error and bias", errorFigures()},
		{"From the parabola to a picture", filmFigures()},
		{"Walkers on a line", walkerFigures()},
		{"Detailed balance", balanceFigures()},
		{"Gradients, tuning and convergence", convergenceFigures()},
		{"Applications", applicationFigures()},
	}
}

// These are parts of captions. Each caption stands alone, so it says what its terms mean.
const (
	aboutMutate1 = "mutate₁ is the large step: it proposes a uniform x, wherever the chain is. "
	aboutMutate2 = "mutate₂ is the small step: it proposes x + 0.1(ξ − 0.5), for a uniform ξ. "
	aboutTarget  = "The target is f(x) = (x − 0.5)² on [0, 1]. "
	aboutBars    = "The bars are the expected values that a chain records, drawn with the area of f. "
	aboutLeft    = "The chain starts at X₀ = 0.1, so that it is stuck on the left, as in the book. "
)

func textbookFigures() []figure {
	return []figure{{
		"13.7", "The textbook's function", theFunction, sizes{}, 0,
		"The running example of Physically Based Rendering, 3rd edition, section 13.4. Its integral is 1/12. " +
			"It has a peak at each end, and between them a zero that small steps find hard to cross.",
		oneDimensional{parabola, functionFlag},
	}, {
		"13.8", "Large steps, and a mixture", largeAndMixed, sizes{steps: 10_000, buckets: 50}, countedSteps,
		aboutTarget + aboutMutate1 + aboutMutate2 + "Chain (a) takes mutate₁ alone, and chain (b) takes it one time in ten and mutate₂ otherwise. " + aboutBars +
			"The two look much alike, and one chain of each cannot say which is better. Figure {textbook-error} repeats them until it can.",
		oneDimensional{parabola, allFlags},
	}, {
		"13.8a", "Large steps: mutate₁ alone", oneChain(Changes.large), sizes{steps: 10_000, buckets: 50}, countedSteps,
		aboutTarget + aboutMutate1 + "Half of the proposals are rejected, but the chain roams freely. It starts at a uniform X₀ with the weight f(X₀), " +
			"which scales all buckets alike and is right only on average. " + aboutBars,
		oneDimensional{parabola, startFlag | functionFlag},
	}, {
		"13.8b", "A mixture: 10% mutate₁, 90% mutate₂", oneChain(Changes.mixed), sizes{steps: 10_000, buckets: 50}, countedSteps,
		aboutTarget + aboutMutate1 + aboutMutate2 + aboutBars + "Small steps are usually accepted, and the book says that this mixture has lower variance than mutate₁ alone. " +
			"One chain cannot show that, and on this function it is not so. Figure {textbook-error} measures it.",
		oneDimensional{parabola, allFlags},
	}, {
		"13.9", "Small steps alone, for a short time and a long one", fromTheLeft(shortAndLong), sizes{steps: 10_000, buckets: 50}, countedSteps,
		aboutTarget + aboutMutate2 + "Such steps rarely pass the zero at 0.5. " + aboutLeft + aboutBars +
			"In (a) it has not left that side, which is therefore twice too high. In (b) the same chain has had thirty times the steps, and has crossed a few times.",
		oneDimensional{parabola, allFlags &^ largeFlag},
	}, {
		"13.9a", "Small steps: mutate₂ alone", fromTheLeft(oneChain(Changes.small)), sizes{steps: 10_000, buckets: 50}, countedSteps,
		aboutTarget + aboutMutate2 + "Such steps rarely pass the zero at 0.5. " + aboutLeft + aboutBars +
			"About five chains in six stay on one side for all of 10,000 steps, and make it twice too high. " +
			"This needs the unwrapped step, for which a proposal outside [0, 1] has f = 0. Wrapping would join the two peaks, and the chain would go round the back.",
		oneDimensional{parabola, allFlags &^ largeFlag},
	}, {
		"13.9b", "Small steps for longer: mutate₂ alone", fromTheLeft(oneChain(Changes.small)), sizes{steps: 300_000, buckets: 50}, countedSteps,
		aboutTarget + aboutMutate2 + "The chain starts at X₀ = 0.1, and has had time to pass the zero at 0.5. " + aboutBars +
			"Each side has the right shape, but their heights depend on a handful of crossings. Figure {13.9a} shows its first 10,000 steps.",
		oneDimensional{parabola, allFlags &^ largeFlag},
	}}
}

func errorFigures() []figure {
	return []figure{{
		"textbook-error", "The textbook's experiments, repeated", textbookError, sizes{steps: 10_000, buckets: 50, runs: 1000}, countedSteps,
		aboutTarget + aboutMutate1 + aboutMutate2 +
			"One chain proves nothing, so each experiment is repeated from resampled starts, and the dots are the run whose error is the median. " +
			"The book says that the mixture has lower variance than mutate₁ alone. On this function it has a higher acceptance rate but a higher rmse: " +
			"only large steps go from one peak to the other, and it takes a tenth as many, so it shares its time between them less evenly. " +
			"Wrapping the small step joins the two peaks, at 0 and 1, into one, and then no chain is stuck. That is why figure {13.9} needs the unwrapped step.",
		oneDimensional{parabola, allFlags &^ wrapFlag},
	}, {
		"narrow-peak", "A target on which the mixture wins", narrowPeak, sizes{steps: 10_000, buckets: 200, runs: 1000}, countedSteps,
		"The target is a Gaussian of standard deviation 0.02 at x = 0.3. " + aboutMutate1 + aboutMutate2 +
			"Nearly all large steps miss the peak, as nearly all random light paths miss the light, so a mixture of the two really does beat mutate₁ alone. " +
			"Small steps alone do a little better still, but only because there is no second peak to find. Figure {textbook-error} has the same experiment on two peaks.",
		oneDimensional{narrowGaussian, allFlags &^ functionFlag},
	}, {
		"startup-bias", "Start-up bias in the mean of many short chains", startupBias, sizes{steps: 10, buckets: 50, runs: 20_000}, countedSteps,
		"A short chain remembers its start, and no number of chains averages that away: uniform starts fill in the valley. " +
			"Burn-in shrinks the bias, at the cost of wasted steps. A weighted start has none. Nor has a resampled one, whose chains all carry nearly the same weight. " +
			"One step in ten is a uniform draw, and the rest go up to 0.05 either way. That is the mixture of figure {13.8b}.",
		oneDimensional{parabola, allFlags},
	}, {
		"expected-values", "Error with and without expected values", expectedValues, sizes{steps: 10_000, buckets: 50, runs: 1000}, countedSteps,
		"The same chains of large steps, recorded in two ways. Sharing each step between the current and the proposed state gains a little overall, " +
			"and a great deal near 0.5, where f is small and a plain chain almost never lands.",
		oneDimensional{parabola, startFlag | functionFlag},
	}, {
		"integral", "Estimating ∫f·g, for g(x) = x²", integral, sizes{steps: 100_000, runs: 100}, countedSteps,
		"A chain gives the mean of g under f, but not the size of f. Multiplying by ∫f, here from one uniform sample for each step, gives ∫f·g. " +
			"A hundred times the steps gives a tenth of the rmse.",
		oneDimensional{parabola, startFlag | functionFlag},
	}}
}

func walkerFigures() []figure {
	return []figure{{
		"three-gaussians", "Three Gaussians", threeGaussians, sizes{steps: 50_000, buckets: 80}, keptSteps,
		"The target is 10 exp(−4(x + 4)²) + 3 exp(−0.2(x + 1)²) + exp(−2(x − 5)²). The walker starts anywhere in ±10 and steps by up to ±1. " +
			"It learns the shape of each peak long before their relative heights. NRMSD is the rms error over the range of the exact values.",
		oneDimensional{gaussians, allFlags},
	}, {
		"random-walk", "A walker with no acceptance test", randomWalk, sizes{steps: 50_000, buckets: 80}, keptSteps,
		"A walker that takes every step diffuses away, and has no distribution to settle into. The acceptance test is all that ties a chain to its target. " +
			"Figure {three-gaussians} has the same walker with the test.",
		oneDimensional{gaussians, stepFlag | startFlag | functionFlag},
	}, {
		"walker", "A Metropolis walker fills in its histogram", walker, sizes{steps: 100_000, buckets: 80}, keptSteps,
		"A walker steps by up to ±1 among three Gaussians. Time speeds up as it goes. Figure {three-gaussians} measures its error.",
		oneDimensional{gaussians, allFlags},
	}, {
		"abs-sin", "|sin x| on (0, 2π)", absSin, sizes{steps: 1_000_000, buckets: 60}, countedSteps,
		"Steps uniform in ±0.5, after a burn-in of 1,000. The shape of each hump is soon right. Hops over the zero at π are rare, so even a million samples share themselves between the humps only to within a few percent.",
		oneDimensional{sineHumps, allFlags},
	}, {
		"cauchy", "The Cauchy density 1/(1 + x²)", cauchy, sizes{steps: 5000, buckets: 60}, keptSteps,
		"Proposals are N(x, 1), and the first 500 steps are thrown away. The middle is soon right. " +
			"The heavy tails are reached only in rare, long excursions, so a short chain has too few samples there or too many.",
		oneDimensional{cauchyDensity, allFlags},
	}}
}

func balanceFigures() []figure {
	return []figure{{
		"two-state", "Two states of weights 2 and 3", twoState, sizes{steps: 20, runs: 10_000}, keptSteps,
		"The chain starts in the first state and always proposes the other. It always leaves the first, and leaves the second two times in three, " +
			"so the probability overshoots 0.4 at every step, by two thirds as much as at the last.",
		oneDimensional{},
	}, {
		"three-state", "Three states and detailed balance", threeState, sizes{steps: 100_000}, countedSteps,
		"Each of three states is proposed with probability 1/3. A heavy state is visited often and left seldom, a light one the reverse, " +
			"so the flow from any state to another equals the flow back. That is detailed balance.",
		oneDimensional{},
	}}
}

func convergenceFigures() []figure {
	return []figure{{
		"leapfrog", "Leapfrog on the unit oscillator", leapfrog, sizes{steps: 70}, keptSteps,
		"From x = −4 and p = 1, in steps of δ = 0.1. The energy wobbles but does not drift, which is why Hamiltonian Monte Carlo can go far and still be accepted. Figure {hmc} shows it at work.",
		oneDimensional{},
	}, {
		"hmc", "Four samplers on a bivariate normal with correlation 0.8", hmc, sizes{steps: 1000}, keptSteps,
		"All start at (0, 6). Hamiltonian Monte Carlo takes L = 20 leapfrog steps of δ = 0.3, the random walk has σ = 1, and MALA has step 0.7. A Gibbs step moves along one axis and then the other. " +
			"Hamiltonian samples tend to alternate sides, so they can be worth more than independent ones; but each costs 21 gradients, against MALA's two. Figure {leapfrog} follows one trajectory.",
		oneDimensional{},
	}, {
		"rosenbrock", "Three chains on the 3D Rosenbrock function", rosenbrock, sizes{steps: 1_000_000, buckets: 50}, keptSteps,
		"The target is exp(−R), where R sums 100(x₂ − x₁²)² + (1 − x₁)² and the same in x₂ and x₃. Random walks of σ = 0.1 fall into the valley within the 1,000 steps of burn-in, " +
			"but take hundreds of times longer to explore it. R-hat compares the chains, and nears 1 only then.",
		oneDimensional{},
	}, {
		"step-size", "Acceptance and efficiency against step size", stepSize, sizes{steps: 130_000}, keptSteps,
		"A Gaussian random walk on a standard normal density. Tiny steps are all accepted and go nowhere, and huge ones are all rejected. " +
			"The best lie between, on a broad peak: about 50% acceptance in one dimension and 23% in many. The squares are chains that tuned their own step during burn-in.",
		oneDimensional{},
	}}
}

func applicationFigures() []figure {
	return []figure{{
		"posterior", "A Bayesian posterior by an asymmetric proposal", posterior, sizes{steps: 200_000, buckets: 50}, countedSteps,
		"Poisson counts of 2, 0 and 1, with a Gamma(2, 1) prior on the rate, have the posterior Gamma(5, 4). The proposal multiplies λ by a log-normal factor, so it stays positive but is not symmetric. " +
			"Without the Hastings correction the chain converges just as smoothly, to the wrong answer.",
		oneDimensional{},
	}, {
		"tail", "A rare tail probability by a tilted target", tail, sizes{steps: 200_000, buckets: 60}, countedSteps,
		"A standard normal X exceeds 4 about three times in 100,000, so a plain chain waits long for each hit. " +
			"Tilting the target by exp(4x) puts half of the samples in the tail, and weighting them by exp(−4x) undoes the tilt. A resampled start supplies ∫f.",
		oneDimensional{},
	}, {
		"boltzmann", "Ten particles on a line, joined by springs", boltzmann, sizes{steps: 100_000}, keptSteps,
		"Springs join each particle to its neighbours, and the outer two to walls. One particle moves at a time, under the Boltzmann density exp(−U/T). " +
			"If a spring stretched by r has energy r²/2 or r⁴/4, equipartition gives a mean of T/2 or T/4 for each particle.",
		oneDimensional{},
	}}
}
