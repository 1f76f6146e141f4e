package bench

import (
	"context"
	"fmt"
	"runtime"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/bench/target"
	"github.com/metrolight/metrolight/internal/numeric/rng"
)

// Observer is called when every method has had one more run on a target. An error ends the benchmark.
type Observer func(c *Comparison, runs int) error

// Run compares the methods on each target in turn, and adds to the results as it
// goes. If it is interrupted, or fails, they hold every run that was finished.
func (r *Results) Run(ctx context.Context, s *Settings, targets []target.Target, passed Observer) error {
	r.Settings = s.record()
	for _, t := range targets {
		if err := r.compare(ctx, s, t, passed); err != nil {
			return fmt.Errorf("%s: %w", t.Info().Name, err)
		}
	}
	r.Complete = true
	return nil
}

func (r *Results) compare(ctx context.Context, s *Settings, t target.Target, passed Observer) error {
	methods, err := s.methods(t.Info())
	if err != nil {
		return err
	}
	budget := s.budget(t.Info())
	reference, err := t.Reference(ctx, budget)
	if err != nil {
		return err
	}
	c := &Comparison{Target: t.Info(), Budget: budget.String(), Reference: reference}
	c.Width, c.Height = reference.Picture.Image().Width, reference.Picture.Image().Height
	for pass := range s.Runs {
		for turn := range methods {
			i := (turn + pass) % len(methods) // so that none is always first
			runtime.GC()                      // so that none pays for another's garbage
			run, err := t.Run(ctx, methods[i].sampler, budget, rng.Hash(s.Seed, uint64(pass)))
			if err != nil {
				return err
			}
			if err := c.add(i, methods[i].Label, run); err != nil {
				return err
			}
			if pass == 0 && turn == 0 {
				r.Comparisons = append(r.Comparisons, c)
			}
		}
		if err := passed(c, pass+1); err != nil {
			return err
		}
	}
	return nil
}

// add measures a run of the method in some row, and brings the comparison up to date.
func (c *Comparison) add(row int, label Label, run *target.Run) error {
	var curve []Point
	var final Trial
	fresh := &Row{Label: label}
	for _, s := range run.Snapshots {
		d, err := c.Reference.Measure(s.Picture)
		if err != nil {
			return err
		}
		final = Trial{Point{s.Seconds, d.RelativeMSE}, d.MSE, d.Brightness - 1}
		curve, fresh.Picture, fresh.Difference = append(curve, final.Point), s.Picture, d
	}
	if row == len(c.Rows) {
		c.Rows = append(c.Rows, fresh)
	}
	c.Rows[row].add(final, curve, run)
	c.rank()
	return nil
}
