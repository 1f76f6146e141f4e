package target

import (
	"context"
	"fmt"
	"image"
	"math"
	"time"

	"github.com/metrolight/metrolight/internal/imaging/compare"
	"github.com/metrolight/metrolight/internal/imaging/imageio"

	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/scene"
)

// sceneTarget is a scene on a film of some size.
type sceneTarget struct {
	*Opener
	name  string
	scene *scene.Scene
	size  image.Point
	given *Reference

	merges bool // the default estimator would, if it were let
}

// filmSize returns the size that was asked for, or else the scene's own, shrunk to LongerSide.
func (o *Opener) filmSize(s *scene.Scene) image.Point {
	own := s.Summary()
	switch {
	case o.Size.Y > 0:
		return o.Size
	case o.Size.X > 0:
		return image.Pt(o.Size.X, max((own.Height*o.Size.X+own.Width/2)/own.Width, 1))
	}
	longer := max(own.Width, own.Height, LongerSide)
	shrink := func(side int) int { return max((side*LongerSide+longer/2)/longer, 1) }
	return image.Pt(shrink(own.Width), shrink(own.Height))
}

// prepare takes any reference that was given, and renders for a moment. That
// finds what is wrong before time is spent, and spares the first run a cold start.
func (t *sceneTarget) prepare(ctx context.Context) error {
	if t.Opener.Reference != "" {
		if err := t.loadReference(t.Opener.Reference); err != nil {
			return err
		}
	}
	options := t.options(Budget{Time: time.Nanosecond}, 0)
	options.Unbiased = false
	m, err := render.Render(ctx, t.scene, options)
	if err == nil && t.given != nil {
		_, err = t.given.Measure(linear(m))
	}
	if err != nil {
		return fmt.Errorf("%s: %w", t.name, err)
	}
	t.merges = m.Stats.Merging != nil
	return nil
}

// loadReference makes a file the reference. Unless a size was asked for, the film takes
// the file's if that has the scene's shape, and otherwise the scene's own.
func (t *sceneTarget) loadReference(path string) error {
	picture, err := compare.Load(path)
	if err != nil {
		return err
	}
	m, own := picture.Image(), t.scene.Summary()
	if t.Size == (image.Point{}) {
		t.size = image.Pt(own.Width, own.Height)
		if skew := m.Width*own.Height - m.Height*own.Width; max(skew, -skew) < max(own.Width, own.Height) {
			t.size = image.Pt(m.Width, m.Height)
		}
	}
	if t.given, err = newReference(path, m, Given); err == nil {
		t.given.Source = path
	}
	return err
}

func (t *sceneTarget) Info() Info {
	return Info{t.name, fmt.Sprintf("a scene, with paths of up to %d scattering events", t.scene.Summary().MaxDepth), true}
}

func (t *sceneTarget) options(b Budget, seed uint64) render.Options {
	return render.Options{
		Time: b.Time, SamplesPerPixel: b.SamplesPerPixel, Seed: seed,
		Width: t.size.X, Height: t.size.Y, Threads: t.Threads,
		Unbiased: true, // or part of an error would be the blur of merging, in the runs and in the reference
	}
}

func (t *sceneTarget) Run(ctx context.Context, s Sampler, b Budget, seed uint64) (*Run, error) {
	options, clock := t.options(b, seed), recorder{start: time.Now()}
	options.Integrator, options.Mutation, options.ChainsOnly = s.Integrator, s.Mutation, s.Mutation != nil
	options.Progress = func(p render.Progress) {
		clock.advance(p.Done, func() Snapshot { return snapshot(p.Picture()) })
	}
	m, err := render.Render(ctx, t.scene, options)
	if err != nil {
		return nil, err
	}
	run := &Run{Snapshots: clock.finish(snapshot(m)), Mutations: m.Stats.Mutations}
	if chains := m.Stats.Chains; chains != nil {
		run.Autocorrelation, run.ByKind = chains.Autocorrelation, tallies(chains.ByKind)
		run.ByDepth = make([]mlt.Stats, m.Stats.MaxDepth+1)
		for _, d := range chains.ByDepth {
			run.ByDepth[d.Depth] = tallies(d.ByKind)
		}
	}
	return run, nil
}

func snapshot(m *render.Image) Snapshot {
	return Snapshot{Work: float64(m.Stats.Rays) / float64(m.Width*m.Height), Picture: linear(m)}
}

// raysPerSample is a rough figure, for a budget of work that need not be met closely.
const raysPerSample = 4

// Calibrate finds the samples a pixel that take a budget of work, by a few runs that are thrown away.
func (t *sceneTarget) Calibrate(ctx context.Context, s Sampler, b Budget) (Budget, error) {
	if b.Work == 0 {
		return b, nil
	}
	samples := max(b.Work/(8*raysPerSample), 1)
	for try := range uint64(3) {
		run, err := t.Run(ctx, s, Budget{SamplesPerPixel: samples}, referenceSeed+try)
		if err != nil {
			return b, err
		}
		rays := run.Snapshots[len(run.Snapshots)-1].Work
		samples = int(min(max(math.Round(float64(samples)*float64(b.Work)/rays), 1), float64(8*b.Work)))
	}
	return Budget{SamplesPerPixel: samples}, nil
}

func linear(m *render.Image) *imageio.Image {
	return &imageio.Image{Width: m.Width, Height: m.Height, Channels: 3, Floats: m.Pix}
}

func tallies(kinds []render.Acceptance) (stats mlt.Stats) {
	for _, k := range kinds {
		stats.Add(mlt.Tally{Kind: k.Kind, Proposed: k.Proposed, Accepted: k.Rate * float64(k.Proposed)})
	}
	return stats
}

func (t *sceneTarget) Reference(ctx context.Context, b Budget) (*Reference, error) {
	if t.given != nil {
		return t.given, nil
	}
	b = Budget{Time: b.Time, SamplesPerPixel: b.SamplesPerPixel + b.Work/raysPerSample}
	r, err := t.renderReference(ctx, b)
	if err != nil || !t.merges {
		return r, err
	}
	merged, err := t.renderMerged(ctx, b)
	if err != nil {
		return nil, err
	}
	r.Missing = merged.missing(r)
	return r, nil
}

func (t *sceneTarget) store(cache referenceCache, m *imageio.Image, b Budget) {
	if err := cache.store(m, b); err != nil {
		t.Log(fmt.Sprintf("warning: the reference was not cached: %v", err))
	}
}

func (t *sceneTarget) renderReference(ctx context.Context, b Budget) (*Reference, error) {
	cache := newReferenceCache(t.Cache, t.scene.Fingerprint(), t.size, t.Version)
	if halves, effort := cache.find(b); halves != nil {
		if r, err := fromHalves(halves, effort.Describe(t.Info())); err == nil {
			t.Log(fmt.Sprintf("%q: using the cached reference", t.name))
			return r, nil
		}
	}
	t.Log(fmt.Sprintf("%q: rendering a reference, in two halves of %s", t.name, b.Describe(t.Info())))
	halves, err := estimateHalves(func(seed uint64) (*imageio.Image, error) {
		m, err := render.Render(ctx, t.scene, t.options(b, seed))
		if err != nil {
			return nil, err
		}
		return linear(m), nil
	})
	if err != nil {
		return nil, err
	}
	t.store(cache, halves, b)
	return fromHalves(halves, b.Describe(t.Info()))
}
