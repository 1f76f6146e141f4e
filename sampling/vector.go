package sampling

import (
	"math"
	"math/rand/v2"
	"slices"
)

// AllCoordinates moves every coordinate of a vector at once, each by its own
// draw from p. AllCoordinates(GaussianStep(σ)) is random-walk Metropolis.
func AllCoordinates[E any](p Proposal[E]) Proposal[[]E] {
	return func(rng *rand.Rand, x, spare []E) (y []E, hastings float64) {
		var none E
		y = append(spare[:0], x...)
		for i := range y {
			var h float64
			y[i], h = p(rng, x[i], none)
			hastings += h
		}
		return y, hastings
	}
}

// OneCoordinate moves one coordinate of a vector, picked at random, by p.
func OneCoordinate[E any](p Proposal[E]) Proposal[[]E] {
	return func(rng *rand.Rand, x, spare []E) (y []E, hastings float64) {
		var none E
		y = append(spare[:0], x...)
		i := rng.IntN(len(x))
		y[i], hastings = p(rng, x[i], none)
		return y, hastings
	}
}

// Gibbs sweeps over a vector, replacing each coordinate in turn (Geman and
// Geman 1984). conditional must draw coordinate i from the target's
// distribution given the other coordinates of x, and leave x as it is. Such a
// draw keeps the target's distribution exactly, so a sweep is always accepted.
func Gibbs[E any](conditional func(rng *rand.Rand, x []E, i int) E) Proposal[[]E] {
	return func(rng *rand.Rand, x, spare []E) (y []E, hastings float64) {
		y = append(spare[:0], x...)
		for i := range y {
			y[i] = conditional(rng, y, i)
		}
		return y, math.Inf(1)
	}
}

// A Gradient writes ∇log f at x into grad, and leaves x as it is.
type Gradient func(grad, x []float64)

// Langevin proposes a Gaussian step that drifts uphill,
//
//	y = x + ½ size² ∇log f(x) + size·N(0, I),
//
// which makes the chain the Metropolis-adjusted Langevin algorithm, MALA
// (Roberts and Tweedie 1996). That is one leapfrog step of [Hamiltonian], with
// the same Hastings ratio. It panics unless the size is positive.
func Langevin(gradient Gradient, size float64) Proposal[[]float64] {
	require(positive(size), "Langevin needs a positive size")
	return Hamiltonian(gradient, size, 1)
}

// Hamiltonian gives x a momentum p ~ N(0, I) and proposes the end of its
// [Leapfrog] trajectory (Duane et al. 1987; Neal 2011). The Hastings ratio is
// the loss of kinetic energy, so the chain accepts by the change in the total
// energy H = −log f(x) + ½|p|², which stays small however far the trajectory
// goes. It panics unless the size and the number of steps are positive.
func Hamiltonian(gradient Gradient, size float64, steps int) Proposal[[]float64] {
	require(positive(size) && steps > 0, "Hamiltonian needs a positive size and number of steps")
	return func(rng *rand.Rand, x, spare []float64) (y []float64, hastings float64) {
		// The momentum and the gradient live in the capacity beyond y.
		n := len(x)
		room := slices.Grow(spare[:0], 3*n)[:3*n]
		y, p, grad := room[:n], room[n:2*n], room[2*n:]
		copy(y, x)
		for i := range p {
			p[i] = rng.NormFloat64()
		}
		before := kinetic(p)
		leapfrog(gradient, y, p, grad, size, steps)
		return y, before - kinetic(p)
	}
}

// Leapfrog advances a position x and a momentum p, in place, by steps of the
// given size under Hamilton's equations dx/dt = p, dp/dt = ∇log f(x). It is
// reversible and preserves volume. It panics if x and p differ in length.
func Leapfrog(gradient Gradient, x, p []float64, size float64, steps int) {
	require(len(x) == len(p), "Leapfrog needs x and p of one length")
	leapfrog(gradient, x, p, make([]float64, len(x)), size, steps)
}

func leapfrog(gradient Gradient, x, p, grad []float64, size float64, steps int) {
	gradient(grad, x)
	for range steps {
		for i := range x {
			p[i] += size / 2 * grad[i]
			x[i] += size * p[i]
		}
		gradient(grad, x)
		for i := range x {
			p[i] += size / 2 * grad[i]
		}
	}
}

// kinetic returns ½|p|².
func kinetic(p []float64) (energy float64) {
	for _, v := range p {
		energy += v * v / 2
	}
	return energy
}
