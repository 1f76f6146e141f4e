package inspect

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/internal/system/parallel"
	"github.com/metrolight/metrolight/render/internal/estimator"
	"github.com/metrolight/metrolight/render/internal/film"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/sampler"
	"github.com/metrolight/metrolight/render/internal/tuning"
)

// Breakdown is the light of a bidirectional render, on a film for each depth and on two for each strategy.
type Breakdown struct {
	view
	samples int64

	depths               []*layer // from the least
	weighted, unweighted map[path.Strategy]*layer
}

// layer is a film that all threads take turns at. It adds integers, so their order does not matter.
type layer struct {
	sync.Mutex
	film   *film.Film
	writer *film.Writer
}

func (l *layer) splat(at geom.Vec2, c spectrum.RGB) {
	l.Lock()
	defer l.Unlock()
	l.writer.Splat(at, c)
}

// Strategies returns those of the depths that some settings allow, by depth and then by S.
func Strategies(s *estimator.Settings) (all []path.Strategy) {
	for depth := s.MinDepth; depth <= s.MaxDepth; depth++ {
		for lightVertices := range depth + 2 {
			all = append(all, path.Strategy{S: lightVertices, T: depth + 2 - lightVertices})
		}
	}
	return all
}

// BreakdownBytes returns about the memory of a Breakdown, and of all its pictures.
func BreakdownBytes(s *estimator.Settings) int64 {
	const developedBytes = 12 // a pixel
	depths := int64(s.MaxDepth - s.MinDepth + 1)
	strategies := depths * int64(s.MinDepth+s.MaxDepth+4) / 2
	return (depths + 2*strategies) * (film.Bytes(s.Layout(), 1) + s.Area()*developedBytes)
}

// NewBreakdown takes so many samples a pixel. It returns the context's error if that is cancelled.
func NewBreakdown(ctx context.Context, w *world.World, s *estimator.Settings, samplesPerPixel int) (*Breakdown, error) {
	b := &Breakdown{view: newView(w, s, tuning.Bidirectional), weighted: map[path.Strategy]*layer{}, unweighted: map[path.Strategy]*layer{}}
	for range s.MaxDepth - s.MinDepth + 1 {
		b.depths = append(b.depths, b.newLayer())
	}
	for _, strategy := range Strategies(s) {
		b.weighted[strategy], b.unweighted[strategy] = b.newLayer(), b.newLayer()
	}
	b.plan.LightToCamera = 1 // so that its picture is no noisier than the others
	window := b.layout.Window.Size()
	b.samples = int64(samplesPerPixel) * int64(window.X) * int64(window.Y)
	round := sampler.New(window, s.Seed, s.Shard).Round(sampler.Start{}, b.samples, b.plan)

	var cancelled atomic.Bool
	defer context.AfterFunc(ctx, func() { cancelled.Store(true) })()
	tracers := make([]*path.Tracer, s.Threads)
	parallel.ForUnless(&cancelled, int((b.samples+sampler.BatchSize-1)/sampler.BatchSize), s.Threads, func(thread, batch int) {
		if tracers[thread] == nil {
			tracers[thread] = path.NewTracer(b.scene, b.plan)
		}
		var id path.SampleID
		from := int64(batch) * sampler.BatchSize
		for i := from; i < min(from+sampler.BatchSize, b.samples); i++ {
			round.SampleID(&id, i, 0)
			b.add(tracers[thread].Sample(&id, nil).Found)
		}
	})
	return b, ctx.Err()
}

func (b *Breakdown) newLayer() *layer {
	f := film.New(b.layout, b.typical, 1)
	return &layer{film: f, writer: f.Writer(0)}
}

func (b *Breakdown) add(found []path.Contribution) {
	for i := range found {
		c := &found[i]
		b.depths[c.Depth()-b.MinDepth].splat(c.Position, c.Colour)
		if weighted := b.weighted[c.Strategy]; weighted != nil {
			weighted.splat(c.Position, c.Colour)
			b.unweighted[c.Strategy].splat(c.Position, c.Colour.Scale(1/c.Weight))
		}
	}
}

// Depth returns the picture of the light that has scattered so often, as three channels of linear sRGB, top row first.
func (b *Breakdown) Depth(depth int) []float32 { return b.develop(b.depths[depth-b.MinDepth]) }

// Strategy returns the pictures of a strategy, with its MIS weights and without.
func (b *Breakdown) Strategy(s path.Strategy) (weighted, unweighted []float32) {
	return b.develop(b.weighted[s]), b.develop(b.unweighted[s])
}

func (b *Breakdown) develop(l *layer) []float32 {
	size, window := b.layout.Crop.Size(), b.layout.Window.Size()
	exposure := film.Exposure{Samples: float64(b.samples) / float64(window.X) / float64(window.Y)}
	channels := make([]float32, 0, 3*size.X*size.Y)
	for y := range size.Y {
		for x := range size.X {
			c := b.Film.Response.Apply(l.film.Pixel(x, y, exposure))
			channels = append(channels, c.R, c.G, c.B)
		}
	}
	return channels
}
