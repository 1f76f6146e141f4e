package mlt

import "github.com/metrolight/metrolight/sampling"

// Delayed tries a Bold move and, if that is rejected, a Timid one from the same
// point (Green and Mira 2001; Rioux-Lavoie et al. 2020). The step then counts as
// the kind "second try". Both parts must be simple: see [Mutation].
type Delayed struct {
	Bold, Timid Mutation
}

// Mutate implements [Mutation].
func (m Delayed) Mutate(p *Proposal) {
	m.Bold.Mutate(p)
	p.kernel, p.delayed = delayedKernel, m
}

// delay evaluates the bold proposal. It returns one if that is accepted, and otherwise
// the probability of accepting a timid proposal that has taken its place.
//
// The move from x to the timid z needs the bold y to be rejected. The move back
// would need the same of a bold y* drawn from z, so detailed balance asks for
//
//	min(1, max(0, f(z) − f(y*)) / (f(x) − f(y))).
func (c *Chain[T]) delay(retry Delayed) float64 {
	p, x, z := &c.proposal, c.current, c.proposed
	a, back := sampling.Acceptance(x.f, c.evaluateProposal(z, noRequest)), 0.0
	if p.Rand() < a {
		return 1
	}
	if f := c.propose(z, x, retry.Timid); f > 0 {
		back = f * (1 - sampling.Acceptance(z.f, c.propose(c.scratch, z, retry.Bold)))
	}
	p.Kind, p.trial = "second try", Trial{}
	return sampling.Acceptance(x.f*(1-a), back)
}
