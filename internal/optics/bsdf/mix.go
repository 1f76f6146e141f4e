package bsdf

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// Mix is one of two materials, chosen at random wherever a path meets it.
type Mix struct {
	First, Second *Material
	Amount        *texture.Float // the probability of Second, limited to [0, 1]
}

// NewMix returns the material that p describes.
func NewMix(p Mix) *Material {
	amount, fixed := p.Amount.Constant()
	switch {
	case fixed && amount <= 0:
		return p.First
	case fixed && amount >= 1:
		return p.Second
	}
	return &Material{
		kind:   mix,
		needs:  needsChoice | floatNeeds(p.Amount) | p.First.needs | p.Second.needs,
		black:  p.First.black && p.Second.black,
		amount: p.Amount,
		parts:  [2]*Material{p.First, p.Second},
	}
}

// choose follows mixes down to a plain material, stretching u back to [0, 1) at each.
func (m *Material) choose(s *geom.Surface, u float32) (*Material, float32) {
	for m.kind == mix {
		if amount := geom.Clamp(m.amount.Eval(s), 0, 1); u < amount {
			m, u = m.parts[1], u/amount
		} else {
			m, u = m.parts[0], (u-amount)/(1-amount)
		}
		u = geom.Clamp(u, 0, geom.BelowOne)
	}
	return m, u
}
