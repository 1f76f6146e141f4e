package render

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/render/internal/checkpoint"
	"github.com/metrolight/metrolight/render/internal/estimator"
	"github.com/metrolight/metrolight/render/internal/picture"
)

// Shard is one of Count parts of a render, which can run on separate machines. Its
// Index goes from 1 to Count. The zero value is the whole render.
type Shard struct{ Index, Count int }

// Merge returns the picture that the checkpoints of some shards of one render make
// together, each weighted by the samples that it holds. It needs no scene. Given the
// checkpoint of a whole render, it returns that render's picture.
//
// Shards that are missing or unfinished make the picture noisier, and the warnings
// name them. Any file that is damaged, repeated or from another render is an error.
func Merge(ctx context.Context, paths ...string) (m *Image, warnings []string, err error) {
	return MergeOptions{}.Merge(ctx, paths...)
}

// MergeOptions say what is made of merged checkpoints. They mean what they do in Options.
type MergeOptions struct {
	Denoise bool
	Layers  []Layer

	// MayRelight also makes it an error if the files have no light groups, or not the same.
	MayRelight bool

	// WhiteBalance, if set, replaces that of the render.
	WhiteBalance float64

	// Transparent makes it an error if the render was not. One that was is merged so in any case.
	Transparent bool
}

// Merge is the function [Merge], with options. Its warnings include the picture's.
func (o MergeOptions) Merge(ctx context.Context, paths ...string) (m *Image, warnings []string, err error) {
	if err := cmp.Or(checkLayers(o.Layers), checkWhiteBalance(o.WhiteBalance)); err != nil {
		return nil, nil, err
	}
	if len(paths) == 0 {
		return nil, nil, errors.New("there are no checkpoints to merge")
	}
	g := merger{options: o}
	for _, path := range paths {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		accept := func(h *checkpoint.Header) error { return g.accept(path, h) }
		if err := checkpoint.Read(path, accept, func(r io.Reader, version int) error { return g.sum.Merge(r, version) }); err != nil {
			return nil, nil, err
		}
	}
	if o.MayRelight && !g.sum.KeepsLights() {
		return nil, nil, fmt.Errorf("the picture cannot be relit: %w", errNoLights)
	}
	m = g.finish.apply(g.sum.Picture)
	m.Stats = newStats(new(g.sum.Report()), g.sum.Picture, &Options{Integrator: Integrator(g.first.Integrator), Seed: g.first.Seed, MinDepth: g.first.MinDepth}, g.elapsed)
	return m, append(g.warnings(), m.Warnings...), nil
}

// merger is a merge in progress.
type merger struct {
	options    MergeOptions
	finish     finish
	first      *checkpoint.Header
	sum        *estimator.Sum
	paths      map[int]string // by shard
	unfinished []int
	elapsed    time.Duration
}

func (m *merger) accept(path string, h *checkpoint.Header) error {
	if m.first == nil {
		if m.options.Transparent && !h.Transparent {
			return errors.New("it was not rendered as transparent, and the sky cannot be taken out afterwards")
		}
		film := h.Film.Model()
		balance(film, m.options.WhiteBalance)
		m.finish = newFinish(m.options.Denoise, m.options.Layers, h.Transparent, film)
		m.finish.lights = m.finish.lights || m.options.MayRelight
		settings := picture.Settings{
			Keep:   m.finish.keep(h.LightGroups),
			Camera: model.Camera{Projection: h.Projection}, Film: *film, MaxDepth: h.MaxDepth, ChainsOnly: h.ChainsOnly, Threads: runtime.GOMAXPROCS(0),
		}
		most := settings // that the files may bring
		most.Keep.Halves, most.Keep.Features = true, true
		if err := checkMemory(film, most.Bytes(1)+m.finish.bytes(&settings)); err != nil {
			return err
		}
		m.first, m.paths, m.sum = h, map[int]string{}, estimator.NewSum(settings)
	}
	if err := h.Match(m.first); err != nil {
		return fmt.Errorf("not from the same render as %s: %w", m.paths[m.first.Shard], err)
	}
	if other, ok := m.paths[h.Shard]; ok {
		return fmt.Errorf("a duplicate: %s is also shard %d of %d", other, h.Shard, h.Shards)
	}
	m.paths[h.Shard] = path
	m.elapsed += h.Elapsed
	if !h.Finished {
		m.unfinished = append(m.unfinished, h.Shard)
	}
	return nil
}

func (m *merger) warnings() (warnings []string) {
	var missing []int
	for shard := 1; shard <= m.first.Shards; shard++ {
		if _, ok := m.paths[shard]; !ok {
			missing = append(missing, shard)
		}
	}
	note := func(state string, shards []int) {
		if len(shards) > 0 {
			warnings = append(warnings, fmt.Sprintf("%d of %d shards %s (%s), so the picture is noisier",
				len(shards), m.first.Shards, state, ranges(shards)))
		}
	}
	note("missing", missing)
	note("unfinished", m.unfinished)
	return warnings
}

// ranges writes numbers as Slurm does: 1,4-6.
func ranges(numbers []int) string {
	var words []string
	for slices.Sort(numbers); len(numbers) > 0; {
		word, n := fmt.Sprint(numbers[0]), 1
		for n < len(numbers) && numbers[n] == numbers[0]+n {
			n++
		}
		if n > 1 {
			word += fmt.Sprint("-", numbers[n-1])
		}
		words, numbers = append(words, word), numbers[n:]
	}
	return strings.Join(words, ",")
}
