// Package sampling draws samples from any density by Markov chain Monte Carlo.
//
// Suppose that you can evaluate a function f ≥ 0, but can neither integrate it
// nor invert it. The Metropolis algorithm still gives samples in proportion to
// f. It proposes a change to the current state, and takes it always if f rises
// and sometimes if f falls:
//
//	X = X₀
//	for i = 1 to n
//		X′ = mutate(X)
//		a = min(1, f(X′)/f(X))
//		record(X, (1 − a) × weight)
//		record(X′, a × weight)
//		if random() < a
//			X = X′
//
// That is [Chain.RunExpected]. [Chain.Run] is the plain form, which records
// only the state at which each step ends. Either works because the flow from
// any state x to any other y, f(x) × q(x→y) × a, equals the flow back, where q
// is the density of the proposal. With this detailed balance, a chain that is
// distributed as f stays so; and one that can reach everywhere gets there.
//
// # Making a chain
//
// [New] takes a random source and three parts, over a state of any type:
//
//   - A [Target] is f, as a [Density] or a [LogDensity].
//   - A [Proposal] is mutate. For numbers there are [UniformResample],
//     [UniformStep], [WrappedStep], [GaussianStep] and [DiscreteStep]. For
//     vectors there are [AllCoordinates], [OneCoordinate], [Gibbs], [Langevin]
//     and [Hamiltonian]. [Independent] and [Mixture] serve any state. A
//     proposal is only a function, so your own is a few lines, and if it is not
//     symmetric it returns the ratio that puts the balance right.
//   - A [Start] is X₀ and the weight. A chain that starts [At] a given state is
//     biased until it has forgotten it, and needs [Chain.BurnIn]. One from a
//     [Weighted] or [Resampled] start has no bias at all.
//
// Small steps are accepted but go nowhere, and large ones are rejected.
// [Chain.Tune] finds a size between them. If f has peaks that are far apart,
// mix in a proposal that can jump from one to another.
//
// # Using the samples
//
// Samples tell the shape of f and not its size. A [Histogram] shows the shape.
// The weight of a resampled start estimates the size, ∫f, and with it
// [Chain.Integrate] estimates ∫f·g for any g.
//
// Each sample resembles the last, so n of them are worth fewer than n
// independent ones: [EffectiveSampleSize] says how many. No one chain can tell
// that it has missed a peak; run several from different starts, and compare
// them with [SplitRHat]. For a few states, [Finite] follows a chain's
// distribution exactly.
//
// # Errors
//
// A target that is not a density gives an error: see [ErrZero] and
// [ErrInvalid]. An argument that could never be right, such as a negative step
// size, is a mistake in the program and panics, as it does in math/rand.
//
// The notation is that of Pharr, Jakob and Humphreys, Physically Based
// Rendering, 3rd edition, section 13.4.
package sampling
