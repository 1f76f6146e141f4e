package mlt

import (
	"math"
	"slices"

	"github.com/metrolight/metrolight/sampling"
)

// Langevin takes a normal step that drifts uphill, with a covariance Σ that is wide
// along the directions in which f changes slowly:
//
//	y = x + ½ Σ ∇log f(x) + √Σ·N(0, I),   Σ⁻¹ = I/size² + F/1.2².
//
// The logarithm of the size is uniform between Min and Max. F is the mean of
// ∇log f·∇log fᵀ, which the chain's Tuner has learnt from points of the same Class and
// dimension, and is zero until then. This is preconditioning by the moments of cached
// gradients, after Luan, Zhao, Bala and Gkioulekas (2020), with a full matrix.
//
// It moves the first 24 coordinates that are read after the Fixed ones. The gradient
// comes from finite differences, so a step costs one evaluation for each of them, and
// one more. A proposal at which the target reads other dimensions is rejected.
type Langevin struct {
	Min, Max float64
}

// Mutate implements [Mutation].
func (m Langevin) Mutate(p *Proposal) { p.kernel, p.langevin = langevinKernel, m }

const (
	maxLangevinDims = 24
	differenceStep  = 1.0 / 8192 // long enough for a target that computes in single precision
	maxSlope        = 2000       // a difference across an edge of f gives no more than this
	maxDrift        = 2          // in standard deviations, along each axis (Roberts and Tweedie 1996)
	fisherStep      = 1.2        // near the best step for a normal target, in its standard deviations
)

// gradient is ∇log f at a state.
type gradient struct {
	known   bool
	class   int
	indices []int // of the state's coordinates that it is taken over
	slopes  []float64
}

func (g *gradient) key() fisherKey { return fisherKey{g.class, len(g.slopes)} }

// gradientAt returns the gradient at a state, which keeps it. Where a difference
// cannot be taken the slope is zero: any function of the point gives an exact chain.
func (c *Chain[T]) gradientAt(s *state[T]) *gradient {
	g, p := &s.gradient, &c.proposal
	if g.known {
		return g
	}
	g.known, g.class, g.indices, g.slopes = true, s.layout.Class, g.indices[:0], g.slopes[:0]
	p.Coordinates = append(p.Coordinates[:0], s.coordinates...)
	for i, at := range s.coordinates {
		if at.Dim < s.layout.Fixed || len(g.slopes) == maxLangevinDims {
			continue
		}
		h, slope := math.Copysign(differenceStep, 0.5-at.X), 0.0
		p.Coordinates[i].X += h
		if c.evaluate(c.scratch, p.Coordinates, noRequest); c.scratch.isLike(s) {
			slope = min(max(math.Log(c.scratch.f/s.f)/h, -maxSlope), maxSlope)
		}
		p.Coordinates[i].X = at.X
		g.indices, g.slopes = append(g.indices, i), append(g.slopes, slope)
	}
	return g
}

// isLike reports whether f is positive at two states, which have the same class and dimensions.
func (s *state[T]) isLike(other *state[T]) bool {
	return s.f > 0 && other.f > 0 && s.layout.Class == other.layout.Class && s.layout.Fixed == other.layout.Fixed &&
		slices.EqualFunc(s.coordinates, other.coordinates, func(a, b Coordinate) bool { return a.Dim == b.Dim })
}

// drift makes a Langevin proposal, and returns its probability of acceptance. Along each
// eigenvector of Σ, in standard deviations, the step is d(x) + ξ for a drift d and a
// normal ξ. The step back needs ξ′ = −(d(x) + ξ + d(y)), so the Hastings ratio is
// exp(Σ (ξ² − ξ′²)/2).
func (c *Chain[T]) drift(m Langevin) float64 {
	p, x, y := &c.proposal, c.current, c.proposed
	from := c.gradientAt(x)
	fisher, size := c.Tuner.fisher(from.key()), m.Min*math.Pow(m.Max/m.Min, p.Rand())
	if p.Kind = "langevin"; c.Tuner != nil && !fisher.isSettled() {
		p.trial.gradient = from
	}
	var deviations, steps [maxLangevinDims]float64
	driftAlong := func(axis int, g *gradient) float64 {
		return min(max(deviations[axis]*fisher.component(axis, g.slopes)/2, -maxDrift), maxDrift)
	}

	p.Coordinates = append(p.Coordinates[:0], x.coordinates...)
	var logHastings float64
	for axis := range from.slopes {
		deviations[axis] = 1 / math.Sqrt(1/(size*size)+fisher.eigenvalue(axis)/(fisherStep*fisherStep))
		xi := p.Normal()
		steps[axis], logHastings = driftAlong(axis, from)+xi, logHastings+xi*xi/2
		for j, i := range from.indices {
			p.Coordinates[i].X += steps[axis] * deviations[axis] * fisher.eigenvector(axis, j)
		}
	}
	for _, i := range from.indices {
		p.Coordinates[i].X = Wrap(p.Coordinates[i].X)
	}
	if c.evaluate(y, p.Coordinates, noRequest); !y.isLike(x) {
		return 0
	}
	to := c.gradientAt(y)
	for axis := range from.slopes {
		xi := steps[axis] + driftAlong(axis, to)
		logHastings -= xi * xi / 2
	}
	return sampling.Acceptance(x.f, y.f*math.Exp(logHastings))
}
