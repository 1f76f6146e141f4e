// Package render makes pictures of scenes.
//
// The default integrator shares the light between low-discrepancy bidirectional
// sampling and Metropolis chains, and tunes itself as it goes. All integrators
// converge to the same picture.
package render

import (
	"context"
	"time"

	"github.com/metrolight/metrolight/internal/world"
	"github.com/metrolight/metrolight/render/internal/estimator"
	"github.com/metrolight/metrolight/scene"
)

// Render returns a picture of s.
//
// If ctx is cancelled, it stops within a moment and returns the context's error
// together with the picture so far, which is as bright as it should be and only
// noisier. With any other error there is no picture.
func Render(ctx context.Context, s *scene.Scene, options Options) (*Image, error) {
	start := time.Now()
	w := (*world.Handle)(s).World()
	settings, err := options.settings(w)
	if err != nil {
		return nil, err
	}
	e := estimator.New(w, settings)
	budget := newBudget(&options, e.Pixels(), start)
	picture := func() *Image {
		size := e.Size()
		return &Image{Width: size.X, Height: size.Y, Pix: e.Develop(), Stats: newStats(e, &options, time.Since(start))}
	}
	for {
		size, limit := budget.next(&e.State().Totals)
		if size == 0 {
			break
		}
		e.Round(size, limit)
		if options.Progress != nil {
			progress := budget.progress(&e.State().Totals)
			progress.picture = picture
			options.Progress(progress)
		}
		if err = ctx.Err(); err != nil {
			break
		}
	}
	return picture(), err
}
