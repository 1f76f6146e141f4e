package mlt

// Anchored moves the position on the film as [Lens] does, and asks the target to
// keep the rest of the path in place: see [Sample.IsAnchored]. On a target that
// cannot, it is the same as Lens.
type Anchored struct {
	Size float64
}

// Mutate implements [Mutation].
func (m Anchored) Mutate(p *Proposal) {
	Lens(m).Mutate(p)
	p.Kind, p.request = "anchored", anchorRequest
}

// Manifold is like [Anchored], but asks the target to keep in place what the path reaches by way of mirrors and
// glass: see [Sample.IsManifoldWalk] (Jakob and Marschner 2012). On a target that cannot, it is the same as [Lens].
type Manifold struct {
	Size float64
}

// Mutate implements [Mutation].
func (m Manifold) Mutate(p *Proposal) {
	Lens(m).Mutate(p)
	p.Kind, p.request = "manifold", manifoldRequest
}

// ReversibleJump moves to the next of the layout's Strategies or to the one before, and
// asks the target to make the same path by that strategy: see [Sample.IsJump]
// (Bitterli, Jakob, Novák and Jarosz 2018). It never changes the path, so it needs
// other mutations beside it. Where there is no such strategy, it is rejected. A target that
// knows the strategies' weights may Amend dimension zero too, and so choose by those, as the renderer's does.
type ReversibleJump struct{}

// Mutate implements [Mutation].
func (ReversibleJump) Mutate(p *Proposal) {
	p.Kind, p.request = "jump", jumpRequest
	if p.Layout.Strategies < 2 {
		p.Hastings = 0
		return
	}
	for i := range p.Coordinates {
		if c := &p.Coordinates[i]; c.Dim == 0 {
			c.X += float64(2*int(2*p.Rand())-1) / float64(p.Layout.Strategies)
		}
	}
}

// request is what a chain asks of its target in one evaluation, besides f.
type request uint8

const (
	noRequest request = iota
	anchorRequest
	manifoldRequest
	jumpRequest
	currentRequest
)

// IsAnchored reports whether the point differs from the chain's current one in its Lens
// alone, and the target is asked to Amend it so that the rest stays in place. [Anchored]
// asks that, and so does [Adaptive] where it is the chain's whole Mutation.
//
// The current point is the start, or the last that was evaluated in a step that was
// accepted, or the last for which IsCurrent held, whichever came latest.
func (s *Sample) IsAnchored() bool { return s.request == anchorRequest }

// IsManifoldWalk is like IsAnchored, for the request of [Manifold].
func (s *Sample) IsManifoldWalk() bool { return s.request == manifoldRequest }

// IsJump reports whether the point differs from the chain's current one in its strategy
// alone, and the target is asked to Amend it so that it makes the same path.
func (s *Sample) IsJump() bool { return s.request == jumpRequest }

// IsCurrent reports whether the point is the chain's current one. A mutation that
// evaluates several points in a step may accept one that was not the last, so the
// chain evaluates it again before it next asks the target to Amend a proposal.
func (s *Sample) IsCurrent() bool { return s.request == currentRequest }

// Amend replaces some coordinates of an anchored point, a manifold walk or a jump, before they are read.
// The reverse move must restore the old ones, or else the target must return zero. The Jacobian
// is the volume of a small box of new coordinates, over that of the old ones which they replace.
func (s *Sample) Amend(jacobian float64, coordinates ...Coordinate) {
	s.jacobian *= jacobian
	for _, c := range coordinates {
		if c.Dim >= len(s.slots) {
			s.grow(c.Dim)
		}
		s.slots[c.Dim] = slot{c.X, s.generation}
	}
}

// Rand returns a uniform number in [0, 1) that is no part of the point, for a target
// that has several amendments to choose from. Nothing else may depend on it.
func (s *Sample) Rand() float64 { return s.random.Float64() }
