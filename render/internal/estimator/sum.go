package estimator

import (
	"io"

	"github.com/metrolight/metrolight/render/internal/checkpoint"
	"github.com/metrolight/metrolight/render/internal/picture"
	"github.com/metrolight/metrolight/render/internal/tuning"
)

// Sum is the picture of some saved Estimators together. It needs no scene.
type Sum struct {
	*picture.Picture
	ledger ledger
	last   checkpoint.State
}

// NewSum returns an empty Sum.
func NewSum(s picture.Settings) *Sum { return &Sum{Picture: picture.NewSum(s)} }

// Merge adds what Estimator.Save wrote.
func (s *Sum) Merge(r io.Reader, version int) error {
	s.last = checkpoint.State{}
	if err := s.Add(r, version, &s.last); err != nil {
		return err
	}
	return s.ledger.add(&s.last)
}

// Report returns the work of all, and the tuning of the last. With no scene, it has no guides.
func (s *Sum) Report() Report {
	last := &s.last
	return Report{
		Totals: s.ledger.all(), Allocation: tuning.AllocationOf(&last.Plan), Mutations: last.Balance.Mutations,
		Spread: last.Plan.Spread, Splits: max(last.Splitting.Mean, 1), Gathers: last.Merging.Gathers, Radius: last.Merging.Radius,
		HighlightRays: last.Balance.HighlightRays, EmissionBoxes: 1,
	}
}
