package viewer

import (
	"cmp"
	"context"
	"image"
	"runtime"
	"slices"
	"time"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/preview"
	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/scene"
)

// rest is how long the camera must be still before the render proper begins. It is longer
// than the gaps between a drag's requests, and leaves the cores to the draft's way to the page.
const rest = 120 * time.Millisecond

// endless is the most samples a pixel that a render may be given.
const endless = 1 << 30

// take is the making of one picture: a draft at once, a larger one when the camera has come to rest, and then the render.
type take struct {
	scene   *scene.Scene
	options render.Options
	size    image.Point // of the picture
	film    image.Point // which is larger if there is a crop
	feed    *preview.Feed
}

// keepRendering begins a take at each restart. Its first draft is never cut short, so that pictures keep coming while the camera moves.
func (v *Viewer) keepRendering(ctx context.Context) {
	// Go gives a goroutine that has been waiting a turn only every 10 ms or so while renders keep all its
	// threads busy. With threads to spare, a request and its draft start at once.
	cores := runtime.GOMAXPROCS(0)
	threads := cmp.Or(v.config.Options.Threads, cores)
	runtime.GOMAXPROCS(2*cores + 1)
	defer runtime.GOMAXPROCS(cores)

	drafts := newDrafter()
	abandon, ended := func() {}, make(chan struct{})
	close(ended)
	for {
		select {
		case <-v.restart:
			abandon()
		case <-ctx.Done():
			abandon()
			<-ended
			return
		}
		t, err := v.newTake(threads)
		if v.noteRenderProblem(err); err != nil {
			continue
		}
		drafts.first(ctx, t)

		rendering, cancel := context.WithCancel(ctx)
		earlier, done, pixels := ended, make(chan struct{}), drafts.pixels
		abandon, ended = cancel, done
		go func() {
			defer close(done)
			<-earlier // so that there is never more than one film in memory
			if err := t.refine(rendering, pixels); rendering.Err() == nil {
				v.noteRenderProblem(err)
			}
		}()
	}
}

func (v *Viewer) newTake(threads int) (t *take, err error) {
	v.mu.Lock()
	defer v.mu.Unlock()
	t = &take{scene: v.loaded.Scene, options: *v.optionsFor(&v.wanted.camera)}
	o := &t.options
	o.Threads, o.Abandon = threads, true
	if t.size.X, t.size.Y, err = o.Size(t.scene); err != nil {
		return nil, err
	}
	whole := *o
	whole.Crop = &render.Crop{Right: 1, Bottom: 1}
	if t.film.X, t.film.Y, err = whole.Size(t.scene); err != nil {
		return nil, err
	}
	t.feed = v.server.NewFeed(preview.Shot{
		Size: t.size, Endless: o.SamplesPerPixel == 0,
		Command: slices.Concat(v.config.Command, v.staged.flags(v.config.Staging.Sky.Image), v.wanted.camera.flags()),
	})
	return t, nil
}

func (v *Viewer) noteRenderProblem(err error) {
	if err != nil {
		v.config.Report(err)
	}
	v.update(func() { v.renderProblem = err })
}

// refine follows a first draft of so many pixels. It returns when ctx ends, or the render fails.
func (t *take) refine(ctx context.Context, drafted float64) error {
	select {
	case <-time.After(rest):
	case <-ctx.Done():
		return ctx.Err()
	}
	t.secondDraft(ctx, drafted)
	if err := ctx.Err(); err != nil {
		return err
	}
	o := t.options
	o.SamplesPerPixel, o.MayDenoise = cmp.Or(o.SamplesPerPixel, endless), true
	o.Progress = func(p render.Progress) { t.feed.Follow(ctx, p) }
	_, err := render.Render(ctx, t.scene, o)
	return err
}
