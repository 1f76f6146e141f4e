package sampling

import "math"

// BurnIn takes a number of steps and records nothing, so that the chain may
// forget where it began. That shrinks start-up bias but never removes it.
func (c *Chain[S]) BurnIn(steps int) error {
	err := c.Run(steps, func(S, float64) {})
	c.steps, c.accepted = 0, 0
	return err
}

// Tune is a burn-in that also finds a step size. Beginning with guess, it
// seeks the size at which family(size) is accepted at the given rate. Then it
// freezes that proposal as the chain's own, and returns the size.
//
// For a random walk aim at about 0.5 in one dimension and 0.23 in many
// (Roberts, Gelman and Gilks 1997); for [Langevin] at 0.57, and for
// [Hamiltonian] at 0.65. A few thousand steps are enough. Tune panics unless
// the rate is between 0 and 1 and the guess is positive.
func (c *Chain[S]) Tune(steps int, rate, guess float64, family func(size float64) Proposal[S]) (size float64, err error) {
	require(rate > 0 && rate < 1, "Tune needs a rate between 0 and 1")
	require(positive(guess), "Tune needs a positive guess")

	// Stochastic approximation on the logarithm of the size (Robbins and Monro
	// 1951). The gain falls only when the error changes sign (Kesten 1958), so
	// a guess that is far out is left quickly.
	const (
		batch = 10
		reach = 100 // keeps the size finite if no size gives the rate
	)
	shift, turns, lastMiss := 0.0, 1.0, 0.0
	c.proposal, size = family(guess), guess
	for ; steps >= batch; steps -= batch {
		c.steps, c.accepted = 0, 0
		if err := c.Run(batch, func(S, float64) {}); err != nil {
			return size, err
		}
		miss := c.AcceptanceRate() - rate
		if miss*lastMiss < 0 {
			turns++
		}
		shift, lastMiss = min(max(shift+2*miss/turns, -reach), reach), miss
		size = guess * math.Exp(shift)
		c.proposal = family(size)
	}
	return size, c.BurnIn(steps)
}
