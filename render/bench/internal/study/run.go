package study

import (
	"context"
	"fmt"
	"math/bits"
	"runtime"
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/render/bench/internal/target"
)

// Observer is called when every method that needs it has had one more run on a target,
// and is told whether that was the last. An error ends the benchmark.
type Observer func(c *Comparison, runs int, last bool) error

// Run compares the methods on each target in turn, and adds to the results as it
// goes. If it is interrupted, or fails, they hold every run that was finished.
func (r *Results) Run(ctx context.Context, s *Settings, targets []target.Target, passed Observer) error {
	r.Settings = s.record()
	methods := make([][]method, len(targets))
	for i, t := range targets {
		var err error
		if methods[i], err = s.methods(t.Info()); err != nil {
			return fmt.Errorf("%s: %w", t.Info().Name, err)
		}
	}
	for i, t := range targets {
		if err := r.compare(ctx, s, t, methods[i], passed); err != nil {
			return fmt.Errorf("%s: %w", t.Info().Name, err)
		}
	}
	r.Complete = true
	return nil
}

func (r *Results) compare(ctx context.Context, s *Settings, t target.Target, methods []method, passed Observer) error {
	budget := s.budget(t.Info())
	reference, err := t.Reference(ctx, budget.Times(s.referenceEffort()))
	if err != nil {
		return err
	}
	c := &Comparison{Target: t.Info(), Budget: budget.Describe(t.Info()), ByWork: budget.Work > 0, Reference: reference, omitted: s.omitted(t.Info())}
	c.Width, c.Height = reference.Picture.Image().Width, reference.Picture.Image().Height
	for i := range methods {
		if methods[i].budget, err = t.Calibrate(ctx, methods[i].sampler, budget); err != nil {
			return err
		}
	}
	for pass, last := 0, false; !last; pass++ {
		err := c.runPass(ctx, s, t, methods, pass)
		if len(c.Rows) == 0 {
			return err
		}
		if last = err == nil && !slices.ContainsFunc(c.Rows, s.needsRun); last {
			err = c.finishBiasTests(ctx, s, t, methods)
		}
		if c.rank(s); pass == 0 {
			r.Comparisons = append(r.Comparisons, c)
		}
		if err != nil {
			return err
		}
		if err := passed(c, pass+1, last); err != nil {
			return err
		}
	}
	return nil
}

// seedOf returns that of every method's run of some number.
func (s *Settings) seedOf(run int) uint64 { return rng.Hash(s.Seed, uint64(run)) }

// runPass gives one more run to each method that needs it.
func (c *Comparison) runPass(ctx context.Context, s *Settings, t target.Target, methods []method, pass int) error {
	for turn := range methods {
		i := (turn + pass) % len(methods) // so that none is always first
		if pass > 0 && !s.needsRun(c.Rows[i]) {
			continue
		}
		runtime.GC() // so that none pays for another's garbage
		run, err := t.Run(ctx, methods[i].sampler, methods[i].budget, s.seedOf(pass))
		if err != nil {
			return err
		}
		if err := c.add(s, i, methods[i].Label, run); err != nil {
			return err
		}
	}
	return nil
}

// add measures a run of the method in some row.
func (c *Comparison) add(s *Settings, index int, label Label, run *target.Run) error {
	var trial Trial
	var final *target.Measurement
	for i, snapshot := range run.Snapshots {
		if i == 0 || snapshot.Picture != run.Snapshots[i-1].Picture {
			var err error
			if final, err = c.Reference.Measure(snapshot.Picture); err != nil {
				return err
			}
		}
		trial.curve = append(trial.curve, Point{snapshot.Seconds, snapshot.Work, final.RelativeMSE})
	}
	trial.Point, trial.MSE, trial.Brightness = trial.curve[len(trial.curve)-1], final.MSE, final.Brightness-1
	trial.FLIP = c.Reference.FLIP(final)
	if index == len(c.Rows) {
		c.Rows = append(c.Rows, &Row{Label: label, Picture: final.Picture.Image(), PixelErrors: make([]float64, c.Width*c.Height)})
	}
	row := c.Rows[index]
	row.add(trial, run)
	for i, squared := range final.PixelErrors() {
		row.PixelErrors[i] += (squared - row.PixelErrors[i]) / float64(len(row.Trials))
	}
	row.addBlocks(s, c.Reference, final.Picture.Image())
	return row.pool(final.Picture.Image(), c.Reference)
}

// pool takes the picture of the latest run into the mean of them all, and measures that.
func (r *Row) pool(m *imageio.Image, reference *target.Reference) error {
	runs := len(r.Trials)
	if runs == 1 {
		r.pooled = &imageio.Image{Width: m.Width, Height: m.Height, Channels: m.Channels, Floats: slices.Clone(m.Floats)}
		return nil
	}
	for i, value := range m.Floats {
		r.pooled.Floats[i] += (value - r.pooled.Floats[i]) / float32(runs)
	}
	d, err := reference.Measure(r.pooled)
	if err != nil {
		return err
	}
	powers := bits.Len(uint(runs-1)) - 1 // of two, from 2 up to the runs before
	r.Pooled = append(r.Pooled[:powers], Point{r.Seconds * float64(runs), r.Work * float64(runs), d.RelativeMSE})
	return nil
}
