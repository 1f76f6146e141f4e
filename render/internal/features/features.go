// Package features traces what each pixel sees, and the light that reaches it directly: the auxiliary
// features that guide denoising, and that compositors call AOVs.
//
// They have rays of their own, so that the render is the same with them and without, and so that
// they can be had for a render that has already ended. They do not depend on its seed.
package features

import (
	"context"
	"image"

	"github.com/metrolight/metrolight/internal/imaging/denoise"
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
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

const tileSize = 2 * model.MaxFilterRadius

// Trace returns the features of the picture's pixels, top row first, or nil if ctx is cancelled.
func Trace(ctx context.Context, v *View, threads int) []denoise.Features {
	size := v.Layout.Crop.Size()
	pixels := size.X * size.Y
	p := pass{
		budget: newBudget(v), width: size.X,
		sums: make([]denoise.Features, pixels), noise: make([]spectrum.RGB, pixels), weights: make([]weights, pixels),
	}
	workers := make([]*worker, threads)
	parallel.Tiles(v.Layout.Window.Size(), tileSize, threads, func(thread int, tile image.Rectangle) {
		if workers[thread] == nil {
			workers[thread] = &worker{pass: &p, tracer: newTracer(v), taps: film.Taps{Layout: v.Layout}}
		}
		if ctx.Err() == nil {
			workers[thread].traceTile(tile)
		}
	})
	parallel.For(size.Y, threads, func(_, y int) {
		for i := y * size.X; i < (y+1)*size.X; i++ {
			p.normalise(i)
		}
	})
	if !v.Draft {
		denoise.SmoothDirect(ctx, p.sums, p.noise, size.X, threads)
	}
	if ctx.Err() != nil {
		return nil
	}
	return p.sums
}

// pass is one call of Trace.
type pass struct {
	budget
	width   int
	sums    []denoise.Features
	noise   []spectrum.RGB // the direct light of one half of a pixel's samples, less that of the other
	weights []weights
}

// weights are the sums of a pixel's filter weights.
type weights struct {
	all   float32
	depth float32 // of the samples that have one, with no negative lobes
}

// normalise turns a pixel's sums into means.
func (p *pass) normalise(i int) {
	var f denoise.Features
	sum, w := &p.sums[i], p.weights[i]
	if w.all > 0 {
		addScaled(&f, sum, 1/w.all)
		f.Alpha = geom.Clamp(sum.Alpha/w.all, 0, 1) // divided, so that an opaque pixel has exactly one
		p.noise[i] = p.noise[i].Scale(1 / w.all)
	}
	if w.depth > 0 {
		f.Depth = sum.Depth / w.depth
	}
	*sum = f
}

// addScaled adds all but the depth.
func addScaled(sum, f *denoise.Features, weight float32) {
	sum.Albedo, sum.Emission = sum.Albedo.Add(f.Albedo.Scale(weight)), sum.Emission.Add(f.Emission.Scale(weight))
	sum.Normal = sum.Normal.AddScaled(f.Normal, weight)
	sum.Direct, sum.Alpha = sum.Direct.Add(f.Direct.Scale(weight)), sum.Alpha+weight*f.Alpha
	sum.Reflected, sum.Occlusion = sum.Reflected+weight*f.Reflected, sum.Occlusion+weight*f.Occlusion
}

// worker is what one goroutine needs.
type worker struct {
	*pass
	*tracer
	taps film.Taps

	// For the pixels of a tile.
	firstSamples [tileSize][tileSize][batch]sample
	deviation    [tileSize][tileSize]float32

	samples []sample // of one pixel
}

type sample struct {
	position geom.Vec2
	rays     int // that it took, but for that of the occlusion
	denoise.Features
}

// addSamples appends the next so many samples of a pixel to those that it has.
func (t *tracer) addSamples(samples []sample, pixel image.Point, count int) []sample {
	sequence := rng.Hash(uint64(pixel.Y), uint64(pixel.X))
	for range count {
		var s sample
		s.position, s.Features = t.trace(pixel, sobol.At(sequence, uint64(len(samples))), &palettes[len(samples)%len(palettes)])
		if s.rays = t.rays; t.World.Film.CameraNormals {
			s.Normal = t.toCameraSpace(s.Normal)
		}
		samples = append(samples, s)
	}
	return samples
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
			w.deviation[y][x] = deviation(w.addSamples(w.firstSamples[y][x][:0], tile.Min.Add(image.Pt(x, y)), w.first), w.Typical)
		}
	}
	for y := range size.Y {
		for x := range size.X {
			w.samples = append(w.samples[:0], w.firstSamples[y][x][:w.first]...)
			for {
				more := w.wanted(w.deviationAround(x, y, size)) - len(w.samples)
				if more <= 0 {
					break
				}
				w.samples = w.addSamples(w.samples, tile.Min.Add(image.Pt(x, y)), more)
				w.deviation[y][x] = deviation(w.samples, w.Typical)
			}
			for n := range w.samples {
				w.splat(&w.samples[n], n, len(w.samples))
			}
		}
	}
}

// deviationAround returns the deviation that decides how many samples a pixel of a tile gets. Its
// neighbours have a say, since its own samples so far may all have missed something thin.
func (w *worker) deviationAround(x, y int, size image.Point) float32 {
	var sum, count float32
	for j := max(y-1, 0); j <= min(y+1, size.Y-1); j++ {
		for i := max(x-1, 0); i <= min(x+1, size.X-1); i++ {
			sum, count = sum+w.deviation[j][i], count+1
		}
	}
	return max(sum/count, 0.8*w.deviation[y][x])
}

// splat puts the n-th of a pixel's count samples through the pixel filter.
func (w *worker) splat(s *sample, n, count int) {
	noise := s.Direct
	if 2*n >= count {
		noise = noise.Scale(-1)
	}
	first, columns, rows := w.taps.At(s.position)
	for j, row := range rows {
		start, row := (first.Y+j)*w.width+first.X, row/float32(count)
		for i, column := range columns {
			weight, sum, weights := row*column, &w.sums[start+i], &w.weights[start+i]
			addScaled(sum, &s.Features, weight)
			w.noise[start+i] = w.noise[start+i].Add(noise.Scale(weight))
			if weights.all += weight; s.Depth > 0 && weight > 0 {
				sum.Depth, weights.depth = sum.Depth+weight*s.Depth, weights.depth+weight
			}
		}
	}
}
