package viewer

import (
	"context"
	"math"
	"time"

	"github.com/metrolight/metrolight/render"
)

const (
	// draftTime is what a first draft should take. The rest of 150 ms is for the request, for
	// the render that is abandoned to let go of the cores, and for the way to the screen.
	draftTime = 80 * time.Millisecond

	// A first draft has so many pixels at first, and then as many as the machine makes in that time.
	usualDraft, leastDraft, mostDraft = 4000, 1500, 400_000

	// The denoiser measures noise between two halves, which takes a second round of samples.
	leastDraftSamples = 3000

	// The second draft has so many times the pixels of the first, if the picture has as many times more again.
	draftGrowth = 5
)

// drafter fits first drafts to the speed of the machine and the cost of the scene.
type drafter struct{ pixels float64 }

func newDrafter() *drafter { return &drafter{usualDraft} }

// first shows a draft by path tracing, which has the least to set up.
func (d *drafter) first(ctx context.Context, t *take) {
	o, start := t.options, time.Now()
	o.Integrator, o.ChainsOnly, o.Mutation = render.Path, false, nil
	t.draft(ctx, o, d.pixels, 1)
	d.learn(time.Since(start))
}

// learn shrinks the drafts faster than it lets them grow, since one that is late is worse than one that is small.
func (d *drafter) learn(took time.Duration) {
	d.pixels *= min(max(float64(draftTime)/float64(took), 0.5), 1.25)
	d.pixels = min(max(d.pixels, leastDraft), mostDraft)
}

// secondDraft has the render's own integrator, and so the caustics that the first lacks.
func (t *take) secondDraft(ctx context.Context, first float64) {
	if pixels := draftGrowth * first; draftGrowth*pixels <= float64(t.size.X*t.size.Y) {
		t.draft(ctx, t.options, pixels, 2)
	}
}

// draft shows a denoised picture of about so many pixels. If that fails, so will the render, which then says why.
func (t *take) draft(ctx context.Context, o render.Options, pixels float64, samples int) {
	all := float64(t.size.X * t.size.Y)
	pixels = min(pixels, all)
	scaled := func(side int) int { return max(int(math.Round(float64(side)*math.Sqrt(pixels/all))), 1) }
	o.Width, o.Height = scaled(t.film.X), scaled(t.film.Y)
	o.SamplesPerPixel, o.Denoise, o.Draft = max(samples, int(math.Ceil(leastDraftSamples/pixels))), true, true
	if m, err := render.Render(ctx, t.scene, o); err == nil {
		t.feed.Draft(m)
	}
}
