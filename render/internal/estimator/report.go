package estimator

import "github.com/metrolight/metrolight/render/internal/path"

// Report is all the work in a picture, and what had been learnt by its end.
type Report struct {
	Totals
	Allocation path.Allocation
	Mutations  float64 // per sample
	Spread     float32
	Splits     float64 // camera subpaths per sample

	Gathers, Radius float32 // of merging, which is off if they are zero

	LightPencils, HighlightRays, EmissionBoxes, GuidedRegions int
}

// Report returns that of the rounds so far.
func (e *Estimator) Report() Report {
	return Report{
		Totals: e.ledger.all(), Allocation: e.plan.Allocation, Mutations: e.tuner.Mutations, Spread: e.plan.Spread, Splits: e.splitting.Mean(),
		Gathers: e.merging.Gathers(), Radius: e.merging.Radius(),
		LightPencils: e.manifold.Pencils(), HighlightRays: e.highlights.Rays(), EmissionBoxes: e.emission.Boxes(), GuidedRegions: e.guiding.GuidedRegions(),
	}
}
