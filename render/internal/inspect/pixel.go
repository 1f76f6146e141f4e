package inspect

import (
	"cmp"
	"context"
	"fmt"
	"image"
	"maps"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/internal/system/parallel"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render/internal/path"
)

// Family is the paths of a pixel that meet the same materials in the same order and the same way, and end on the same light.
type Family struct {
	Colour spectrum.RGB // that they give the pixel
	Found  int          // how many were found

	// One of them, drawn in proportion to its light.
	Strategy path.Strategy
	Point    mlt.Point

	size float32 // the sum of their colours' sizes
}

// add takes in more of a family, and keeps one of the two paths, given a uniform number.
func (f *Family) add(more *Family, u float64) {
	f.Colour, f.Found, f.size = f.Colour.Add(more.Colour), f.Found+more.Found, f.size+more.size
	if u*float64(f.size) < float64(more.size) {
		f.Strategy, f.Point = more.Strategy, more.Point
	}
}

// families has each by a name that tells it from the others.
type families map[string]*Family

func (all families) add(name string, f *Family, u float64) {
	if all[name] == nil {
		all[name] = new(Family)
	}
	all[name].add(f, u)
}

const (
	// lightSubpaths is how many a search takes for each of its samples. They cannot be aimed at the pixel, so few of them land there.
	lightSubpaths = 32

	searchBatch = 128 // samples
)

// Families searches a pixel of the picture with so many bidirectional samples, and returns what it finds, the brightest first.
func (p *Paths) Families(ctx context.Context, pixel image.Point, samples int) ([]*Family, error) {
	window := p.layout.Window.Size()
	plan := *p.plan
	plan.LightSubpaths = lightSubpaths / float32(window.X) / float32(window.Y) // for each sample of each pixel, as MIS counts them

	var cancelled atomic.Bool
	defer context.AfterFunc(ctx, func() { cancelled.Store(true) })()
	all, random := families{}, rng.Stream(p.Seed)
	searches, found := make([]*search, p.Threads), make([]families, 256)
	for first := 0; first < samples; first += len(found) * searchBatch {
		batches := min((samples-first+searchBatch-1)/searchBatch, len(found))
		if !parallel.ForUnless(&cancelled, batches, p.Threads, func(thread, batch int) {
			if searches[thread] == nil {
				searches[thread] = &search{Paths: newPaths(p.view), tracer: path.NewTracer(p.scene, &plan), pixel: pixel.Add(p.layout.Picture().Min), samples: samples}
			}
			found[batch] = searches[thread].run(first + batch*searchBatch)
		}) {
			break
		}
		for _, batch := range found[:batches] { // in order, so that nothing depends on the threads
			for _, name := range slices.Sorted(maps.Keys(batch)) {
				all.add(name, batch[name], random.Float64())
			}
		}
	}
	var list []*Family
	for _, name := range slices.Sorted(maps.Keys(all)) {
		list = append(list, all[name])
	}
	slices.SortStableFunc(list, func(a, b *Family) int { return cmp.Compare(b.Colour.Luminance(), a.Colour.Luminance()) })
	return list, ctx.Err()
}

// search is one thread's part of Families.
type search struct {
	*Paths
	tracer  *path.Tracer
	sampler mlt.Chain[struct{}]
	pixel   image.Point // in the window
	samples int         // of the whole search

	found  families
	random rng.Stream
}

// run takes a batch of samples.
func (s *search) run(first int) families {
	s.found, s.random = families{}, rng.Stream(rng.Hash(s.Seed, uint64(first)))
	window := s.layout.Window.Size()
	for range min(searchBatch, s.samples-first) {
		uniform := mlt.RandomPoint(s.random.Uint64())
		s.try(s.tracer.SampleAt, false, func(dim int) float64 {
			switch u := uniform(dim); dim {
			case path.DimFilm:
				return mlt.Wrap((float64(s.pixel.X) + u) / float64(window.X))
			case path.DimFilm + 1:
				return mlt.Wrap((float64(s.pixel.Y) + u) / float64(window.Y))
			default:
				return u
			}
		})
		for range lightSubpaths {
			s.try(s.tracer.LightTraceAt, true, mlt.RandomPoint(s.random.Uint64()))
		}
	}
	return s.found
}

// try samples a point, and takes in what it finds in the pixel: either by light tracing, or by all other strategies.
func (s *search) try(sample func(*mlt.Sample) []path.Contribution, lightTracing bool, at mlt.Point) {
	var found []path.Contribution
	s.sampler.Target = func(u *mlt.Sample, _ *struct{}) float64 {
		found = sample(u)
		return 0
	}
	s.sampler.Start(at, 0)
	for i := range found {
		c := &found[i]
		if (c.Strategy.T == 1) != lightTracing || lightTracing && image.Pt(int(c.Position.X), int(c.Position.Y)) != s.pixel {
			continue
		}
		if made := s.Evaluate(c.Strategy, at); made != nil {
			colour := s.Film.Response.Apply(c.Colour.Scale(1 / float32(s.samples)))
			s.found.add(familyName(made), &Family{colour, 1, c.Strategy, at, colour.Size()}, s.random.Float64())
		}
	}
}

func familyName(p *Path) string {
	var name strings.Builder
	for v, specular := range p.Scatterings() {
		if v.Primitive != nil {
			fmt.Fprintf(&name, "%q %v", v.Primitive.MaterialName(), specular)
		}
		name.WriteByte(',')
	}
	return name.String() + p.Light
}

// Redraw returns a strategy and a point that make the same path as some others do. The strategy is drawn by its MIS
// weight, with a reversible jump. That undoes the preference of a search, whose weights are not those of a render.
func (p *Paths) Redraw(s path.Strategy, at mlt.Point, seed uint64) (path.Strategy, mlt.Point) {
	depth, layout := s.Depth(), s.Layouts().Free
	chain := mlt.Chain[path.Strategy]{Mutation: mlt.ReversibleJump{}, Target: func(u *mlt.Sample, made *path.Strategy) (f float64) {
		u.Describe(&layout)
		for _, c := range p.evaluator.EvaluateDepth(u, depth) {
			*made, f = c.Strategy, f+float64(c.Level*c.Rate)
		}
		return f
	}}
	p.evaluator.Forget()
	chain.Start(func(dim int) float64 {
		if dim == path.DimStrategy {
			return (float64(s.S) + 0.5) / float64(depth+2)
		}
		return at(dim)
	}, seed)
	p.evaluator.Accept()
	jump := chain.Step()
	if !jump.Accepted {
		return s, at
	}
	s, point := *jump.To, reader{}
	chain.Mutation = point
	chain.Step()
	return s, func(dim int) float64 { return point[dim] }
}

// reader is a mutation that changes nothing, and copies the chain's point.
type reader map[int]float64

// Mutate implements [mlt.Mutation].
func (r reader) Mutate(p *mlt.Proposal) {
	for _, c := range p.Coordinates {
		r[c.Dim] = c.X
	}
}
