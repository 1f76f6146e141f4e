package estimator

import (
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render/internal/path"
)

// Totals counts the work of all rounds so far.
type Totals struct {
	Rounds, Samples, Subpaths, Mutations int64
	Rays, Dropped                        int64
	PlainWork, ChainWork                 path.Work
	Light                                Light
	Crowding                             float64     // see visits.add
	Acceptance                           []mlt.Stats // by depth
}

// Light is the luminance that each pass has carried, summed over all samples.
type Light struct{ Plain, Chains float64 }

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

// walkSurvey is what one task of the chain pass has measured.
type walkSurvey struct {
	Work       path.Work
	Acceptance []mlt.Stats // by depth
	Scores     mlt.Scores
	finder     finder

	// Crowding is as visits.add gives it. Passing is the part that more steps would
	// dilute. Lingering is the rest, in squared levels: the origins' own variance.
	Crowding, Passing, Lingering float64
}

func (s *State) addWalk(w *walkSurvey) {
	s.ChainWork += w.Work
	s.Focus.Chains.add(w.finder.finds)
	s.Balance.Survey.ChainWork += w.Work
	s.Crowding += w.Crowding
	s.Balance.Survey.Lingering += w.Lingering
	s.Balance.Survey.Passing += w.Passing
	s.Steps.Learn(&w.Scores)
	steps := s.addAcceptance(w.Acceptance)
	s.Mutations += steps
	s.Balance.Survey.Mutations += steps
}
