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
// dimension. Until it has, F is zero and the size is a sixteenth. This is preconditioning by the moments of cached
// gradients, after Luan, Zhao, Bala and Gkioulekas (2020), with a full matrix.
//
// It moves the first 24 coordinates that are read after the Fixed ones. The gradient
// comes from finite differences. While F is being learnt they are taken along each
// coordinate, and after that only along the eigenvectors that hold 99% of its trace. A
// step costs an evaluation for each, and one more. A proposal at which the target reads
// other dimensions is rejected.
type Langevin struct {
	Min, Max float64
}

// Mutate implements [Mutation].
func (m Langevin) Mutate(p *Proposal) { p.kernel, p.langevin = langevinKernel, m }

const (
	maxLangevinDims = 24
	untunedSize     = 1.0 / 16
	differenceStep  = 1.0 / 8192 // long enough for a target that computes in single precision
	maxSlope        = 2000       // a difference across an edge of f gives no more than this
	maxDrift        = 2          // in standard deviations, along each axis (Roberts and Tweedie 1996)
	fisherStep      = 1.2        // near the best step for a normal target, in its standard deviations
)

// gradient is ∇log f at a state.
type gradient struct {
	known, reported bool
	class           int
	indices         []int                    // of the state's coordinates that it is taken over
	slopes          []float64                // along those coordinates, while F is being learnt
	components      [maxLangevinDims]float64 // along the eigenvectors of F
}

func (g *gradient) key() fisherKey { return fisherKey{g.class, len(g.indices)} }

// gradientAt returns the gradient at a state, which keeps it. It need not be
// accurate: any function of the point gives an exact chain.
func (c *Chain[T]) gradientAt(s *state[T]) *gradient {
	g := &s.gradient
	if g.known {
		return g
	}
	*g = gradient{known: true, class: s.layout.Class, indices: g.indices[:0], slopes: g.slopes[:0]}
	for i, at := range s.coordinates {
		if at.Dim >= s.layout.Fixed && len(g.indices) < maxLangevinDims {
			g.indices = append(g.indices, i)
		}
	}
	fisher := c.Tuner.fisher(g.key())
	if fisher.isSettled() {
		for axis := fisher.firstSteep; axis < len(g.indices); axis++ {
			g.components[axis] = c.slope(s, fisher, axis)
		}
		return g
	}
	for axis := range g.indices {
		g.slopes = append(g.slopes, c.slope(s, nil, axis))
	}
	for axis := range g.indices {
		g.components[axis] = fisher.component(axis, g.slopes)
	}
	return g
}

// slope returns the derivative of log f along an eigenvector, or zero if a difference cannot be taken.
func (c *Chain[T]) slope(s *state[T], basis *fisherMatrix, axis int) float64 {
	p := &c.proposal
	p.Coordinates = append(p.Coordinates[:0], s.coordinates...)
	for j, i := range s.gradient.indices {
		p.Coordinates[i].X += differenceStep * basis.eigenvector(axis, j)
	}
	if c.evaluate(c.scratch, p.Coordinates, noRequest); !c.scratch.isLike(s) {
		return 0
	}
	return min(max(math.Log(c.scratch.f/s.f)/differenceStep, -maxSlope), maxSlope)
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
	if !fisher.isKnown() {
		size *= untunedSize
	}
	if p.Kind = "langevin"; !from.reported && !fisher.isSettled() { // once, or a chain that is stuck would teach one direction
		p.trial.gradient, from.reported = from, true
	}
	var deviations, steps [maxLangevinDims]float64
	driftAlong := func(axis int, g *gradient) float64 {
		return min(max(deviations[axis]*g.components[axis]/2, -maxDrift), maxDrift)
	}

	p.Coordinates = append(p.Coordinates[:0], x.coordinates...)
	var logHastings float64
	for axis := range from.indices {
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
	for axis := range from.indices {
		xi := steps[axis] + driftAlong(axis, to)
		logHastings -= xi * xi / 2
	}
	return sampling.Acceptance(x.f, y.f*math.Exp(logHastings))
}
