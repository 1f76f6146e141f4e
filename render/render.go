// Package render makes pictures of scenes.
//
// The default integrator shares the light between low-discrepancy bidirectional
// sampling and Metropolis chains, and tunes itself as it goes. All integrators
// converge to the same picture.
//
// A long render can be watched through [Progress], kept in a [Checkpoint], and
// split into shards that [Merge] puts together.
package render

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/internal/system/atomicfile"
	"github.com/metrolight/metrolight/render/internal/estimator"
	"github.com/metrolight/metrolight/render/internal/features"
	"github.com/metrolight/metrolight/scene"
)

// Render returns a picture of s.
//
// If ctx is cancelled, it stops within a moment and returns the context's error
// together with the picture so far, which is as bright as it should be and only
// noisier. An error that wraps [ErrNotSaved] comes with the picture too. With any
// other there is none.
func Render(ctx context.Context, s *scene.Scene, options Options) (*Image, error) {
	start := time.Now()
	w := (*world.Handle)(s).World()
	settings, err := options.settings(w)
	if err != nil {
		return nil, err
	}
	if path := options.Checkpoint.Path; path != "" {
		unlock, err := atomicfile.Lock(path)
		if err != nil {
			return nil, fmt.Errorf("%s: another render is using this checkpoint", path)
		}
		defer unlock()
	}
	if err := checkMemory(&settings.Film, options.bytes(&settings)); err != nil {
		return nil, err
	}
	j := job{options: &options, world: w, estimator: estimator.New(w, settings), finish: options.finish(&settings.Film)}
	if options.Checkpoint.Path != "" {
		if j.checkpointer, err = resume(s, &options, &settings, j.estimator); err != nil {
			return nil, err
		}
		start = start.Add(-j.checkpointer.header.Elapsed)
	}
	if settings.Keep.Features { // first, so that the rounds can take what time is left
		j.estimator.TraceFeatures(ctx, w)
	}
	if j.budget = newBudget(&options, j.estimator, start); j.budget.time > 0 {
		j.budget.time = max(j.budget.time-j.finish.forecast(j.estimator.Picture), 1)
	}
	return j.run(ctx)
}

// job is one call of Render.
type job struct {
	options      *Options
	world        *world.World
	estimator    *estimator.Estimator
	finish       finish
	budget       *budget
	checkpointer *checkpointer // nil with no checkpoint
}

func (j *job) run(ctx context.Context) (*Image, error) {
	var interrupted error
	for interrupted == nil {
		if j.checkpointer != nil {
			j.budget.reserve = j.checkpointer.saving
		}
		size, limit := j.budget.next()
		if size == 0 {
			break
		}
		j.estimator.Round(size, limit)
		if err := j.report(ctx); err != nil {
			return nil, err
		}
		interrupted = ctx.Err()
	}
	if j.checkpointer != nil {
		if err := j.checkpointer.finish(j.budget.elapsed(), interrupted == nil); err != nil {
			if interrupted != nil {
				err = fmt.Errorf("%w (%w)", err, interrupted)
			}
			return j.picture(), err
		}
	}
	return j.picture(), interrupted
}

// report does what is due after a round.
func (j *job) report(ctx context.Context) error {
	progress := j.budget.progress()
	progress.picture, progress.SamplesPerPixel = j.picture, samplesPerPixel(j.estimator)
	progress.preview = func(denoise bool) *Image { return j.preview(ctx, denoise) }
	if j.options.Progress != nil {
		progress.Noise, _ = j.estimator.Noise()
	}
	if j.checkpointer != nil {
		if err := j.estimator.Check(); err != nil {
			return fmt.Errorf("%s: the render cannot go on: %w", j.checkpointer.Path, err)
		}
		j.checkpointer.tick(progress)
	}
	if j.options.Progress != nil {
		j.options.Progress(progress)
	}
	return nil
}

func samplesPerPixel(e *estimator.Estimator) float64 {
	return float64(e.Units()) / float64(e.Pixels())
}

func (j *job) picture() *Image { return j.develop(j.finish) }

// develop returns the picture so far, with some finish.
func (j *job) develop(f finish) *Image {
	e := j.estimator
	stats := newStats(new(e.Report()), e.Picture, j.options, j.budget.elapsed())
	m := f.apply(e.Picture)
	m.Stats = stats
	m.Noise, _ = e.Noise()
	return m
}

// preview is Progress.Preview. Render has not counted the memory for denoising unless that was asked for.
func (j *job) preview(ctx context.Context, denoise bool) *Image {
	e := j.estimator
	f := newFinish(denoise, []Layer{}, e.Transparent, &e.Film)
	var err error
	if denoise && !j.finish.denoise {
		if !e.Keep.Halves {
			err = errors.New("the options have neither Denoise nor MayDenoise")
		} else if err = checkMemory(&e.Film, f.bytes(&e.Film)+e.Pixels()*features.Bytes); err == nil {
			e.TraceFeatures(ctx, j.world)
		}
		f.denoise = err == nil
	}
	m := j.develop(f)
	if err != nil {
		m.warnNotDenoised(err)
	}
	return m
}
