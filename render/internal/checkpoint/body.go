package checkpoint

import (
	"errors"
	"fmt"
	"image"
	"io"
	"math"
	"slices"
)

// Write writes the blocks of a state, which start a body.
func (s *State) Write(w io.Writer) error {
	if err := WriteJSON(w, s); err != nil {
		return err
	}
	if err := WriteFloats(w, s.Plan.Pilot.Inverse); err != nil {
		return err
	}
	if err := WriteJSON(w, &s.Snapshots); err != nil {
		return err
	}
	for _, snapshot := range s.Snapshots {
		if err := WriteFloats(w, snapshot.Pixels); err != nil {
			return err
		}
	}
	return nil
}

// Read lays what Write wrote, in any version, over s. The camera has a window of some size, and a snapshot has so many pixels.
func (s *State) Read(r io.Reader, version int, window image.Point, probes int) error {
	s.Plan.Pilot = Pilot{}
	if err := ReadJSON(r, s); err != nil {
		return fmt.Errorf("its state: %w", err)
	}
	if err := s.Check(); err != nil {
		return err
	}
	if s.Samples == 0 && s.Inherited == nil {
		return errors.New("it has no samples")
	}
	if err := s.Plan.Pilot.read(r, window); err != nil {
		return fmt.Errorf("its pilot: %w", err)
	}
	if err := s.readSnapshots(r, probes); err != nil {
		return fmt.Errorf("its record of noise: %w", err)
	}
	s.migrate(version)
	return nil
}

// migrate makes a state what this release would have written.
func (s *State) migrate(version int) {
	if version == 1 { // which did not merge vertices
		s.Inherited, s.Totals, s.Migrated = &Inherited{Totals: s.Totals}, Totals{}, true
	}

	// The first release of version 2 also counted the samples that merging left out of a round.
	s.Extras.ChainSamples = min(s.Extras.ChainSamples, s.Samples)
}

// Check reports counts that no render could have reached.
func (t *Totals) Check() error {
	for _, count := range []int64{t.Rounds, t.Samples, t.Subpaths, t.Mutations, t.PlainWork, t.ChainWork} {
		if count < 0 || count > 1<<60 {
			return errors.New("its counts of work are impossible")
		}
	}
	return nil
}

func (p *Pilot) read(r io.Reader, window image.Point) (err error) {
	if min(p.Width, p.Height) < 1 || p.Width > window.X || p.Height > window.Y || p.Scale < 0 || p.Scale > 1 {
		return errors.New("the grid does not fit the film")
	}
	if p.Inverse, err = ReadFloats(r, p.Width*p.Height); err != nil {
		return err
	}
	if slices.ContainsFunc(p.Inverse, func(x float32) bool { return !(x >= 0 && x <= math.MaxFloat32) }) {
		return errors.New("a cell is negative or not finite")
	}
	return nil
}

func (s *State) readSnapshots(r io.Reader, probes int) (err error) {
	s.Snapshots = nil
	if err := ReadJSON(r, &s.Snapshots); err != nil {
		return err
	}
	var before float64
	for i := range s.Snapshots {
		snapshot := &s.Snapshots[i]
		if snapshot.Samples <= before {
			return errors.New("the snapshots are out of order")
		}
		if snapshot.Pixels, err = ReadFloats(r, 3*probes); err != nil {
			return err
		}
		before = snapshot.Samples
	}
	return nil
}
