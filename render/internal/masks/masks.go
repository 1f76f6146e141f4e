// Package masks traces how much of each pixel each object and each material covers, as Cryptomatte has it.
//
// Masks have rays of their own, which stop at the first surface, be it glass or a mirror. They go through
// the picture's lens, shutter and pixel filter, and do not depend on its seed.
package masks

import (
	"cmp"
	"context"
	"image"
	"maps"
	"math/bits"
	"slices"
	"strings"

	"github.com/metrolight/metrolight/internal/imaging/cryptomatte"
	"github.com/metrolight/metrolight/internal/optics/camera"
	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/internal/system/parallel"
	"github.com/metrolight/metrolight/render/internal/film"
)

// Kind says what a mask tells apart.
type Kind int

// The kinds.
const (
	Objects Kind = iota
	Materials
	Kinds // how many there are
)

// nameOf returns a name that JSON can hold, so that a manifest has the very bytes that were hashed.
func (k Kind) nameOf(id world.Identity) string {
	if k == Objects {
		return strings.ToValidUTF8(id.Object(), "\uFFFD")
	}
	return strings.ToValidUTF8(id.Material(), "\uFFFD")
}

// Mask is one kind of mask of a picture.
type Mask struct {
	Values []float32 // cryptomatte.Channels for each pixel, top row first
	Names  []string  // of all the IDs that its rays have met, sorted
}

// Bytes is the memory that a Mask takes for each pixel.
const Bytes = 4 * cryptomatte.Channels

// Set has a mask of each kind, or nil.
type Set [Kinds]*Mask

const (
	tileSize = 64

	// Every pixel gets a few samples. Where they or their neighbours' differ, it gets as
	// many as would make edgeBudget if all did, within limits.
	firstSamples          = 4
	edgeBudget            = 1 << 26
	leastEdge, mostAtEdge = 16, 256
)

// Trace returns the masks that are wanted, of what a camera sees in the window of a layout. It returns none if ctx is cancelled.
func Trace(ctx context.Context, w *world.World, c *camera.Camera, l *film.Layout, wanted [Kinds]bool, threads int) (set Set) {
	size, window := l.Crop.Size(), l.Window.Size()
	for kind := range set {
		if wanted[kind] {
			set[kind] = &Mask{Values: make([]float32, cryptomatte.Channels*size.X*size.Y)}
		}
	}
	atEdge := 1 << (bits.Len(uint(min(max(edgeBudget/(window.X*window.Y), leastEdge), mostAtEdge))) - 1)
	across, down, workers := (size.X+tileSize-1)/tileSize, (size.Y+tileSize-1)/tileSize, make([]*worker, threads)
	parallel.For(across*down, threads, func(thread, task int) {
		if workers[thread] == nil {
			workers[thread] = &worker{tracer: newTracer(w, c), set: &set, taps: film.Taps{Layout: l}, atEdge: atEdge}
		}
		corner := image.Pt(task%across, task/across).Mul(tileSize)
		workers[thread].traceTile(ctx, image.Rectangle{Max: image.Pt(tileSize, tileSize)}.Add(corner).Intersect(image.Rectangle{Max: size}))
	})
	if ctx.Err() != nil {
		return Set{}
	}
	for kind, mask := range set {
		if mask != nil {
			mask.Names = namesMet(workers, Kind(kind))
		}
	}
	return set
}

func namesMet(workers []*worker, kind Kind) []string {
	names := map[string]bool{}
	for _, w := range workers {
		if w != nil {
			for id := range w.ids {
				names[kind.nameOf(id)] = true
			}
		}
	}
	return slices.Sorted(maps.Keys(names))
}

// worker makes whole tiles of the picture, for one goroutine. It traces every pixel of the window that their filters
// reach, though its neighbours do too. So nothing is shared, and a pixel may hold any number of IDs until it is ranked.
type worker struct {
	*tracer
	set    *Set
	taps   film.Taps
	atEdge int // samples

	tile   image.Rectangle // of the picture
	pixels [tileSize * tileSize]pixel
	even   []evenness // of the pixels of the window around the tile
}

// pixel is the sums of filter weights that one of the picture's has had: of all samples, and of those that each ID has covered.
type pixel struct {
	weight float64
	covers [Kinds][]rank
}

type rank struct {
	id     float32
	weight float64
}

// evenness says whether the first samples of a pixel all see just one thing, or all see nothing.
type evenness struct {
	isEven bool
	sees   ids
}

func (w *worker) traceTile(ctx context.Context, tile image.Rectangle) {
	w.tile = tile
	for i := range w.pixels {
		p := &w.pixels[i]
		p.weight, p.covers[Objects], p.covers[Materials] = 0, p.covers[Objects][:0], p.covers[Materials][:0]
	}
	layout := w.taps.Layout
	window := image.Rectangle{Max: layout.Window.Size()}
	reached := layout.Reach(tile.Add(layout.Picture().Min)).Intersect(window)
	around := reached.Inset(-1).Intersect(window)
	w.even = w.even[:0]
	for y := around.Min.Y; y < around.Max.Y; y++ {
		for x := around.Min.X; x < around.Max.X; x++ {
			w.even = append(w.even, w.evennessOf(image.Pt(x, y)))
		}
	}
	for y := reached.Min.Y; y < reached.Max.Y && ctx.Err() == nil; y++ {
		for x := reached.Min.X; x < reached.Max.X; x++ {
			w.samplePixel(image.Pt(x, y), around)
		}
	}
	w.rankTile()
}

func (w *worker) evennessOf(at image.Point) (e evenness) {
	for n := range firstSamples {
		s := w.trace(at, n)
		var sees ids
		if len(s.covers) == 1 && s.covers[0].share == 1 {
			sees = s.covers[0].ids
		} else if len(s.covers) > 0 || !s.passes {
			return evenness{}
		}
		if n > 0 && sees != e.sees {
			return evenness{}
		}
		e = evenness{true, sees}
	}
	return e
}

// samplePixel puts the samples of a pixel of the window through the filter. The evenness is known around it.
func (w *worker) samplePixel(at image.Point, around image.Rectangle) {
	evennessAt := func(x, y int) evenness { return w.even[(y-around.Min.Y)*around.Dx()+x-around.Min.X] }
	own, near := evennessAt(at.X, at.Y), image.Rectangle{Min: at, Max: at.Add(image.Pt(1, 1))}.Inset(-1).Intersect(around)
	isEven := own.isEven
	for y := near.Min.Y; y < near.Max.Y; y++ {
		for x := near.Min.X; x < near.Max.X; x++ {
			isEven = isEven && evennessAt(x, y) == own
		}
	}
	if !isEven {
		for n := range w.atEdge {
			w.splat(w.trace(at, n), 1/float32(w.atEdge))
		}
		return
	}
	seen := [1]cover{{own.sees, 1}}
	for n := range firstSamples { // which need no rays again
		s := sample{position: w.begin(at, n), passes: true}
		if own.sees != (ids{}) {
			s.covers = seen[:]
		}
		w.splat(s, 1.0/firstSamples)
	}
}

func (w *worker) splat(s sample, weight float32) {
	if !s.passes {
		return
	}
	first, columns, rows := w.taps.At(s.position)
	for j, row := range rows {
		for i, column := range columns {
			if at := first.Add(image.Pt(i, j)); at.In(w.tile) && row*column != 0 {
				w.pixelAt(at).add(s.covers, float64(weight*row*column))
			}
		}
	}
}

func (w *worker) pixelAt(at image.Point) *pixel {
	return &w.pixels[(at.Y-w.tile.Min.Y)*tileSize+at.X-w.tile.Min.X]
}

func (p *pixel) add(covers []cover, weight float64) {
	p.weight += weight
	for _, c := range covers {
		for kind, id := range c.ids {
			i := slices.IndexFunc(p.covers[kind], func(r rank) bool { return r.id == id })
			if i < 0 {
				i, p.covers[kind] = len(p.covers[kind]), append(p.covers[kind], rank{id: id})
			}
			p.covers[kind][i].weight += weight * float64(c.share)
		}
	}
}

// rankTile writes the IDs that cover most of each pixel to the masks.
func (w *worker) rankTile() {
	width := w.taps.Layout.Crop.Dx()
	for y := w.tile.Min.Y; y < w.tile.Max.Y; y++ {
		for x := w.tile.Min.X; x < w.tile.Max.X; x++ {
			p := w.pixelAt(image.Pt(x, y))
			for kind, mask := range w.set {
				if mask == nil || !(p.weight > 0) {
					continue
				}
				ranks, values := p.covers[kind], mask.Values[cryptomatte.Channels*(y*width+x):]
				slices.SortStableFunc(ranks, func(a, b rank) int { return cmp.Compare(b.weight, a.weight) })
				for i, r := range ranks[:min(len(ranks), cryptomatte.Ranks)] {
					values[2*i], values[2*i+1] = r.id, float32(r.weight/p.weight)
				}
			}
		}
	}
}
