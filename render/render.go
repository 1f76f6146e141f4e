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
	"fmt"
	"time"

	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/internal/system/atomicfile"
	"github.com/metrolight/metrolight/render/internal/estimator"
	"github.com/metrolight/metrolight/scene"
)

// Render returns a picture of s.
//
// If ctx is cancelled, it stops within a moment and returns the context's error
// together with the picture so far, which is as bright as it should be and only
// noisier, unless the options say to Abandon it. An error that wraps [ErrNotSaved]
// comes with the picture too. With any other there is none.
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
	if err := j.estimator.StartLights(w); err != nil {
		return nil, fmt.Errorf("%s: the checkpoint does not fit the scene: %w", options.Checkpoint.Path, err)
	}
	j.estimator.TraceMasks(ctx, w) // first, like the features, so that the rounds can take what time is left
	if settings.Keep.Features {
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
	notDenoised  error         // why the finish does not denoise, though Progress.SetDenoise has asked for it
}

func (j *job) run(ctx context.Context) (*Image, error) {
	if j.options.Abandon {
		defer context.AfterFunc(ctx, j.estimator.Abandon)()
	}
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
		if j.options.Abandon && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err := j.report(ctx); err != nil {
			return nil, err
		}
		if interrupted = ctx.Err(); interrupted != nil && j.options.Abandon {
			return nil, interrupted
		}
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
	progress.setDenoise = func(on bool) { j.setDenoise(ctx, on) }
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

func (j *job) picture() *Image {
	m := j.develop(j.finish)
	if j.notDenoised != nil {
		m.warnNotDenoised(j.notDenoised)
	}
	return m
}

// develop returns the picture so far, with some finish.
func (j *job) develop(f finish) *Image {
	e := j.estimator
	stats := newStats(new(e.Report()), e.Picture, j.options, j.budget.elapsed())
	m := f.apply(e.Picture)
	m.Stats, m.Mutations = stats, mutationMaps(e.Steps)
	m.Noise, _ = e.Noise()
	return m
}
