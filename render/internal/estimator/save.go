package estimator

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/metrolight/metrolight/render/internal/checkpoint"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/pilot"
)

// Save writes all that the rounds so far leave for the next. Chains end with
// their round, so there is nothing of them to write but what they have taught.
func (e *Estimator) Save(w io.Writer) error {
	state, grid := e.state, *e.state.Plan.Pilot
	state.Plan.Pilot, grid.Inverse = &grid, nil // too large for JSON
	state.Extras = e.extras.manifest()
	if err := checkpoint.WriteJSON(w, &state); err != nil {
		return err
	}
	if err := checkpoint.WriteFloats(w, e.state.Plan.Pilot.Inverse); err != nil {
		return err
	}
	if err := e.noise.save(w); err != nil {
		return err
	}
	if err := e.film.Save(w); err != nil {
		return err
	}
	if state.Inherited != nil {
		if err := state.Inherited.film.Save(w); err != nil {
			return err
		}
	}
	return e.extras.save(w, e.Size().X)
}

// Restore takes an Estimator that has done no work to where a saved one, with the
// same settings, had come. After a checkpoint of version 1, the tuning starts afresh.
func (e *Estimator) Restore(r io.Reader, version int) error {
	saved := e.state
	if version == 1 {
		saved = State{}
	}
	if err := e.load(r, version, &saved, &e.noise); err != nil || version == 1 {
		return err
	}
	e.state = saved
	if err := e.state.Bias.check(e.layout.Window.Size()); err != nil {
		return err
	}
	if err := e.state.Emission.check(); err != nil {
		return fmt.Errorf("its emission guide: %w", err)
	}
	if err := e.state.Directions.Check(); err != nil {
		return fmt.Errorf("its direction guide: %w", err)
	}
	if err := e.state.Lights.Check(); err != nil {
		return fmt.Errorf("its light guide: %w", err)
	}
	if e.Method == Hybrid {
		if err := e.state.Splitting.Check(e.layout.Window.Size()); err != nil {
			return fmt.Errorf("its splitting: %w", err)
		}
		if err := e.state.Highlights.check(len(e.state.Splitting.Cells)); err != nil {
			return fmt.Errorf("its highlight rays: %w", err)
		}
		e.state.Plan.Splitting = e.state.Splitting.Map
	}
	e.fitGuides()
	return e.CheckState()
}

// load reads what Save wrote, and adds its films to e's. It leaves s with all that e has inherited.
func (e *Estimator) load(r io.Reader, version int, s *State, g *noiseEstimator) error {
	s.Plan.Pilot = new(pilot.Pilot)
	if err := checkpoint.ReadJSON(r, s); err != nil {
		return fmt.Errorf("its state: %w", err)
	}
	if err := s.checkTotals(); err != nil {
		return err
	}
	if s.Samples == 0 && s.Inherited == nil {
		return errors.New("it has no samples")
	}
	if err := e.loadPilot(r, s.Plan.Pilot); err != nil {
		return fmt.Errorf("its pilot: %w", err)
	}
	if err := g.load(r, e.probes()); err != nil {
		return fmt.Errorf("its record of noise: %w", err)
	}
	inherited := s.Inherited
	if version == 1 {
		inherited, s.Totals = &inheritance{Totals: s.Totals}, Totals{}
	} else if err := e.film.Add(r, e.state.Samples == 0); err != nil {
		return fmt.Errorf("its film: %w", err)
	}
	if inherited != nil {
		sum := e.inherit()
		if err := sum.film.Add(r, sum.Samples == 0); err != nil {
			return fmt.Errorf("its film: %w", err)
		}
		if err := sum.add(inherited); err != nil {
			return err
		}
	}
	s.Inherited = e.state.Inherited
	return e.loadExtras(r, s)
}

func (e *Estimator) loadPilot(r io.Reader, p *pilot.Pilot) (err error) {
	window := e.layout.Window.Size()
	if p == nil || min(p.Width, p.Height) < 1 || p.Width > window.X || p.Height > window.Y || p.Scale < 0 || p.Scale > 1 {
		return errors.New("the grid does not fit the film")
	}
	if p.Inverse, err = checkpoint.ReadFloats(r, p.Width*p.Height); err != nil {
		return err
	}
	if slices.ContainsFunc(p.Inverse, func(x float32) bool { return !(x >= 0 && x <= math.MaxFloat32) }) {
		return errors.New("a cell is negative or not finite")
	}
	return nil
}

func (t *Totals) checkTotals() error {
	for _, count := range []int64{t.Rounds, t.Samples, t.Subpaths, t.Mutations, int64(t.PlainWork), int64(t.ChainWork)} {
		if count < 0 || count > 1<<60 {
			return errors.New("its counts of work are impossible")
		}
	}
	return nil
}

// CheckState reports tuning with which a round would fail, or all but never end.
// The limits are far from anything that a render arrives at by itself.
func (e *Estimator) CheckState() error {
	switch s := &e.state; {
	case s.Plan.MaxDepth != e.MaxDepth:
		return fmt.Errorf("its plan has a depth of %d", s.Plan.MaxDepth)
	case !(s.Plan.LightSubpaths >= 0 && s.Plan.LightSubpaths <= 256):
		return fmt.Errorf("its plan has %v light subpaths a sample", s.Plan.LightSubpaths)
	case !(s.Plan.Spread >= 0 && s.Plan.Discount >= 0 && s.Plan.Discount < 1):
		return fmt.Errorf("its plan has a spread of %v and a discount of %v", s.Plan.Spread, s.Plan.Discount)
	case slices.Max(s.Plan.LightSamples[:]) > path.MaxLightSamples:
		return fmt.Errorf("its plan has %v light samples a vertex", s.Plan.LightSamples)
	case s.Balance.HighlightRays < 0 || s.Balance.HighlightRays > maxHighlightRays:
		return fmt.Errorf("its plan has %d highlight rays a sample", s.Balance.HighlightRays)
	case s.Merging.Gathers != 0 && !(s.Merging.Gathers >= minGathers && s.Merging.Gathers <= maxGathers && s.Merging.Exposure >= 0 && s.Merging.Exposure < 1e18):
		return fmt.Errorf("its plan has %v gather subpaths a sample, at an exposure of %v", s.Merging.Gathers, s.Merging.Exposure)
	case !(s.Balance.Mutations >= 0 && s.Balance.Mutations <= 1e5):
		return fmt.Errorf("its plan has %v mutations a sample", s.Balance.Mutations)
	}
	return nil
}
