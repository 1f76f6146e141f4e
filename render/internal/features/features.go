// Package features traces what each pixel sees, apart from how it is lit: the auxiliary features
// that guide denoising, and that compositors call AOVs.
//
// They have rays of their own, so that the render is the same with them and without, and so that
// they can be had for a render that has already ended. They do not depend on its seed.
package features

import (
	"context"
	"image"
	"math"

	"github.com/metrolight/metrolight/internal/imaging/denoise"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/internal/optics/camera"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/internal/system/parallel"
	"github.com/metrolight/metrolight/render/internal/film"
)

// View is what a render looks at.
type View struct {
	World    *world.World
	Model    *model.Camera
	Camera   *camera.Camera // of the layout's window
	Layout   *film.Layout
	MaxDepth int
	HideSky  bool    // the camera does not see the sky directly
	Typical  float32 // the order of magnitude of the picture's radiance
	Draft    bool    // every pixel gets the fewest samples that give it an even colour
}

// Every pixel gets a few samples, and more where those differ: at edges, on fine textures and in
// penumbras. A large picture gets fewer for each pixel, since its details are larger.
const (
	tileSize   = 2 * model.MaxFilterRadius
	maxSamples = 64 // of one pixel

	samplesPerDeviation = 100 // that a pixel wants, for a relative standard deviation of one among its first

	// A tile's pixels get on average at most their share of extraSamples besides, or leastExtra each.
	extraSamples = 2e6
	leastExtra   = 2

	smallPicture = 1 << 18 // pixels
)

// Trace returns the features of the picture's pixels, top row first, or nil if ctx is cancelled.
func Trace(ctx context.Context, v *View, threads int) []denoise.Features {
	window, size := v.Layout.Window.Size(), v.Layout.Crop.Size()
	p := pass{
		width: size.X, sums: make([]denoise.Features, size.X*size.Y), weights: make([]weights, size.X*size.Y),
		first: 2 * len(palettes), extra: geom.Clamp(extraSamples/float32(window.X*window.Y), leastExtra, maxSamples/2),
	}
	if window.X*window.Y > smallPicture && v.Layout.Footprint() > 1 { // a wide filter shares samples among pixels
		p.first = len(palettes)
	}
	if v.Draft {
		p.first, p.extra = len(palettes), 0
	}
	workers := make([]*worker, threads)
	parallel.Tiles(window, tileSize, threads, func(thread int, tile image.Rectangle) {
		if workers[thread] == nil {
			workers[thread] = &worker{pass: &p, tracer: newTracer(v), taps: film.Taps{Layout: v.Layout}}
		}
		if ctx.Err() == nil {
			workers[thread].traceTile(tile)
		}
	})
	if ctx.Err() != nil {
		return nil
	}
	parallel.For(size.Y, threads, func(_, y int) {
		for i := y * size.X; i < (y+1)*size.X; i++ {
			p.sums[i] = normalised(&p.sums[i], p.weights[i])
		}
	})
	return p.sums
}

// EdgeShare returns the weight that so many camera samples a pixel deserve at an edge, beside the
// features. The variance of n stratified samples of an edge goes as n^(−3/2) (Mitchell 1996).
func EdgeShare(samples float64) float32 {
	return float32(1 / (1 + math.Pow(0.75*maxSamples/samples, 1.5)))
}

// pass is one call of Trace.
type pass struct {
	first int     // how many samples every pixel gets
	extra float32 // the most that the pixels of a tile get besides, on average

	width   int
	sums    []denoise.Features
	weights []weights
}

// weights are the sums of a pixel's filter weights.
type weights struct {
	all   float32
	depth float32 // of the samples that have one, with no negative lobes
}

func normalised(sum *denoise.Features, w weights) (f denoise.Features) {
	if w.all > 0 {
		addScaled(&f, sum, 1/w.all)
		f.Alpha = geom.Clamp(sum.Alpha/w.all, 0, 1) // divided, so that an opaque pixel has exactly one
	}
	if w.depth > 0 {
		f.Depth = sum.Depth / w.depth
	}
	return f
}

// addScaled adds all but the depth.
func addScaled(sum, f *denoise.Features, weight float32) {
	sum.Albedo, sum.Emission = sum.Albedo.Add(f.Albedo.Scale(weight)), sum.Emission.Add(f.Emission.Scale(weight))
	sum.Normal = sum.Normal.AddScaled(f.Normal, weight)
	sum.Direct, sum.Alpha = sum.Direct+weight*f.Direct, sum.Alpha+weight*f.Alpha
}

// worker is what one goroutine needs.
type worker struct {
	*pass
	*tracer
	taps film.Taps

	// For the pixels of a tile.
	samples   [tileSize][tileSize][2 * len(palettes)]sample
	deviation [tileSize][tileSize]float32
}

type sample struct {
	position geom.Vec2
	denoise.Features
}

func (w *worker) sample(pixel image.Point, n int) (s sample) {
	s.position, s.Features = w.trace(pixel.X, pixel.Y, rng.Hash(uint64(pixel.Y), uint64(pixel.X)), n)
	if w.World.Film.CameraNormals {
		s.Normal = w.toCameraSpace(s.Normal)
	}
	return s
}

// toCameraSpace turns a normal as the camera stands at the last sample's time, and keeps its length.
func (t *tracer) toCameraSpace(normal geom.Vec) geom.Vec {
	toWorld := t.Model.ToWorld
	if t.Model.Moves() {
		toWorld = t.Model.Motion.At(t.u[1][laneTime])
	}
	if local := toWorld.Transposed(normal).Unit(); local.IsFinite() {
		return local.Scale(normal.Len())
	}
	return geom.Vec{}
}

func (w *worker) traceTile(tile image.Rectangle) {
	size := tile.Size()
	for y := range size.Y {
		for x := range size.X {
			samples, variance := w.samples[y][x][:w.first], float32(0)
			for n := range samples {
				samples[n] = w.sample(tile.Min.Add(image.Pt(x, y)), n)
			}
			for n := range samples {
				variance += w.distance2(&samples[n].Features, &samples[(n+1)%len(samples)].Features)
			}
			w.deviation[y][x] = geom.Sqrt(variance / float32(2*len(samples)))
		}
	}
	var total float32
	for y := range size.Y {
		for x := range size.X {
			total += w.wanted(x, y, size)
		}
	}
	scale := min(w.extra*float32(size.X*size.Y)/max(total, 1), 1)
	for y := range size.Y {
		for x := range size.X {
			count := w.first + int(scale*w.wanted(x, y, size))/len(palettes)*len(palettes)
			for n := range count {
				if n < w.first {
					w.splat(&w.samples[y][x][n], count)
				} else {
					w.splat(new(w.sample(tile.Min.Add(image.Pt(x, y)), n)), count)
				}
			}
		}
	}
}

// wanted returns how many more samples a pixel of a tile could use. Its neighbours have a
// say, since its own first samples may all have missed something thin.
func (w *worker) wanted(x, y int, size image.Point) float32 {
	d := &w.deviation
	around := d[max(y-1, 0)][x] + d[min(y+1, size.Y-1)][x] + d[y][max(x-1, 0)] + d[y][min(x+1, size.X-1)]
	return min(samplesPerDeviation*(d[y][x]/2+around/8), float32(maxSamples-w.first))
}

// distance2 returns about the square of the relative difference that two sets of features make to a pixel.
func (w *worker) distance2(f, g *denoise.Features) float32 {
	relative := func(a, b, floor float32) float32 {
		difference := (a - b) / (geom.Abs(a) + geom.Abs(b) + floor)
		return difference * difference
	}
	return relative(f.Albedo.Mean(), g.Albedo.Mean(), 0.2) + relative(f.Depth, g.Depth, 1e-20) + relative(f.Alpha, g.Alpha, 1) +
		4*relative(f.Emission.Mean(), g.Emission.Mean(), w.Typical) + 0.5*relative(f.Direct, g.Direct, 4*w.Typical) +
		f.Normal.Sub(g.Normal).Len2()/8
}

// splat puts a sample, which is one of count in its pixel, through the pixel filter.
func (w *worker) splat(s *sample, count int) {
	first, columns, rows := w.taps.At(s.position)
	for j, row := range rows {
		start, row := (first.Y+j)*w.width+first.X, row/float32(count)
		for i, column := range columns {
			weight, sum, weights := row*column, &w.sums[start+i], &w.weights[start+i]
			addScaled(sum, &s.Features, weight)
			if weights.all += weight; s.Depth > 0 && weight > 0 {
				sum.Depth, weights.depth = sum.Depth+weight*s.Depth, weights.depth+weight
			}
		}
	}
}
