package picture

import (
	"errors"
	"fmt"
	"io"

	"github.com/metrolight/metrolight/render/internal/checkpoint"
	"github.com/metrolight/metrolight/render/internal/features"
	"github.com/metrolight/metrolight/render/internal/film"
)

// Write writes the body of a checkpoint: a state, which it completes, and then the films.
// The state must have its counts of samples, with those that were inherited.
func (p *Picture) Write(w io.Writer, s *checkpoint.State) error {
	x := &p.extras
	s.Extras = checkpoint.Extras{HalfSamples: x.halfSamples, ChainSamples: x.chainSamples, HasFeatures: x.features != nil, HasDepth: x.depths != nil}
	s.Extras.AllFeatures, s.Extras.Lights, s.Extras.Masks = x.complete, p.LightNames(), p.HasMasks()
	s.Snapshots = checkpoint.Convert(p.noise.snapshots, func(m snapshot) checkpoint.Snapshot {
		return checkpoint.Snapshot{Samples: m.samples, Pixels: m.pixels}
	})
	parts := []func(io.Writer) error{s.Write, p.own.film.Save}
	if h := p.inherited; h != nil {
		s.Inherited.Overlap, s.Inherited.Missed, parts = h.overlap, h.missed, append(parts, h.film.Save)
	}
	if x.halfSamples > 0 {
		parts = append(parts, x.half.Save)
	}
	if x.chainSamples > 0 {
		parts = append(parts, x.chains.Save)
	}
	parts = append(parts,
		func(w io.Writer) error { return features.Save(w, x.features, p.Size().X, x.complete) },
		func(w io.Writer) error { return features.SaveDepths(w, x.depths, p.Size().X) })
	if p.lights != nil {
		parts = append(parts, p.lights.save)
	}
	for _, save := range parts {
		if err := save(w); err != nil {
			return err
		}
	}
	return p.saveMasks(w)
}

// Restore is Add for a Picture that is empty and is to go on, with its estimate of noise.
func (p *Picture) Restore(r io.Reader, version int, s *checkpoint.State) error {
	if err := p.Add(r, version, s); err != nil {
		return err
	}
	p.noise.snapshots = checkpoint.Convert(s.Snapshots, func(m checkpoint.Snapshot) snapshot { return snapshot{m.Samples, m.Pixels} })
	return nil
}

// Add reads what Write wrote. It lays the state over s, and adds the films to p's. A film
// is a sum over samples, chains included, so each counts by the samples that it took.
func (p *Picture) Add(r io.Reader, version int, s *checkpoint.State) error {
	if err := s.Read(r, version, p.Window(), p.probes()); err != nil {
		return err
	}
	first := p.allSamples() == 0
	if !s.Migrated {
		if err := p.own.add(r, s.Samples); err != nil {
			return err
		}
	}
	if s.Inherited != nil {
		if err := p.addInherited(r, s.Inherited); err != nil {
			return err
		}
	}
	if err := p.addExtras(r, &s.Extras, s.Samples); err != nil {
		return err
	}
	if err := p.addLights(r, s.Extras.Lights, s.Extras.HalfSamples > 0, first); err != nil {
		return fmt.Errorf("its light groups: %w", err)
	}
	if err := p.addMasks(r, s.Extras.Masks); err != nil {
		return fmt.Errorf("its masks: %w", err)
	}
	return nil
}

func (f *exposedFilm) add(r io.Reader, samples int64) error {
	if err := f.film.Add(r, f.samples == 0); err != nil {
		return fmt.Errorf("its film: %w", err)
	}
	f.overlap += min(samples, f.samples-f.overlap)
	f.samples += samples
	return nil
}

func (p *Picture) addInherited(r io.Reader, saved *checkpoint.Inherited) error {
	if p.inherited == nil {
		p.inherited = newInheritance(p.layout)
	}
	if len(saved.Missed) > len(p.inherited.missed) || saved.Samples < 1 || saved.Check() != nil {
		return errors.New("its inherited work is malformed")
	}
	for i, level := range saved.Missed {
		p.inherited.missed[i] += level
	}
	return p.inherited.add(r, saved.Samples)
}

// addExtras adds those of a saved film of so many samples. The features are the same in every shard that has them.
func (p *Picture) addExtras(r io.Reader, saved *checkpoint.Extras, samples int64) (err error) {
	x := &p.extras
	if min(saved.HalfSamples, saved.ChainSamples) < 0 || saved.HalfSamples > samples {
		return errors.New("its halves or its chains have an impossible count of samples")
	}
	if saved.HalfSamples > 0 {
		if x.half == nil {
			x.half = p.own.film.NewHalf()
		}
		if err := x.half.Add(r); err != nil {
			return fmt.Errorf("its half: %w", err)
		}
	}
	if saved.ChainSamples > 0 {
		if x.chains == nil {
			x.chains = film.New(p.layout, 1, p.writers)
		}
		if err := x.chains.Add(r, x.chainSamples == 0); err != nil {
			return fmt.Errorf("its chains' film: %w", err)
		}
	}
	if saved.HasFeatures {
		x.complete = saved.AllFeatures
		if x.features, err = features.Load(r, p.Size(), x.complete, x.features); err != nil {
			return fmt.Errorf("its features: %w", err)
		}
	}
	if saved.HasFeatures && saved.HasDepth {
		if x.depths, err = features.LoadDepths(r, p.Size()); err != nil {
			return fmt.Errorf("its depths: %w", err)
		}
	}
	x.halfSamples, x.chainSamples = x.halfSamples+saved.HalfSamples, x.chainSamples+saved.ChainSamples
	return nil
}
