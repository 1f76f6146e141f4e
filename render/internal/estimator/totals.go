package estimator

import (
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render/internal/path"
)

// Totals counts the work of all rounds so far.
type Totals struct {
	Rounds, Samples, Subpaths, Mutations int64

	Rays, Dropped        int64
	FailedStarts         int64 `json:",omitzero"` // of chains whose seed path could not be found again
	PlainWork, ChainWork path.Work
	Light                Light
	Autocorrelation      float64     `json:"Crowding"` // summed over all steps: see pixelWeights.add
	Acceptance           []mlt.Stats // by depth
}

// Light is the luminance that each pass has carried, summed over all samples.
type Light struct {
	Plain, Chains float64
	Merged        float64 // the part of both that came from merging
	Dispersed     float64 // the part of the chains' that held for one wavelength
}

func (l *Light) add(m Light) {
	*l = Light{l.Plain + m.Plain, l.Chains + m.Chains, l.Merged + m.Merged, l.Dispersed + m.Dispersed}
}

// collect takes over a tracer's counts.
func (t *Totals) collect(from *path.Tracer) {
	rays, dropped := from.TakeCounts()
	t.Rays, t.Dropped = t.Rays+rays, t.Dropped+dropped
}

// addAcceptance takes in some statistics by depth, and returns how many steps they count.
func (t *Totals) addAcceptance(byDepth []mlt.Stats) (steps int64) {
	for depth, stats := range byDepth {
		if depth == len(t.Acceptance) {
			t.Acceptance = append(t.Acceptance, nil)
		}
		for _, tally := range stats {
			t.Acceptance[depth].Add(tally)
			steps += tally.Proposed
		}
	}
	return steps
}

// chainSurvey is what one task of the chain pass has measured.
type chainSurvey struct {
	Work         path.Work
	FailedStarts int64
	Acceptance   []mlt.Stats // by depth
	Scores       mlt.Scores
	emission     emissionRecorder

	// Autocorrelation is the sum of the squared weights that chains left in each pixel. MixingVariance
	// is the part of it that more steps would dilute. SeedVariance is the rest, in squared
	// levels: the variance of the seed paths themselves.
	Autocorrelation, MixingVariance, SeedVariance float64
}

func (s *State) addChainSurvey(w *chainSurvey) {
	s.ChainWork += w.Work
	s.FailedStarts += w.FailedStarts
	s.Emission.Chains.add(w.emission.records)
	s.Balance.Survey.ChainWork += w.Work
	s.Autocorrelation += w.Autocorrelation
	s.Balance.Survey.SeedVariance += w.SeedVariance
	s.Balance.Survey.MixingVariance += w.MixingVariance
	s.Steps.Learn(&w.Scores)
	steps := s.addAcceptance(w.Acceptance)
	s.Mutations += steps
	s.Balance.Survey.Mutations += steps
}
