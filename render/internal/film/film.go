// Package film adds up light, from any number of goroutines, into the same bytes
// whatever the order.
//
// Light arrives in two ways. A camera sample belongs to a pixel, and pixels are
// divided by the filter weight that they really received. A splat, from a light
// subpath or a chain, may land anywhere, and is divided by the number of samples
// that a pixel gets on average. So the picture is right after any number of
// samples, whole passes or not.
package film

import (
	"image"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
)

// Layout says which pixels of a whole film are wanted, and where samples must fall for them.
type Layout struct {
	Size   image.Point     // of the whole film
	Crop   image.Rectangle // the picture
	Window image.Rectangle // all that the filters of the picture's pixels reach
	x, y   kernel
}

// NewLayout returns the layout of a film. The window goes beyond the film's edges only if surround is set.
func NewLayout(f *model.Film, surround bool) *Layout {
	l := &Layout{Size: image.Pt(f.Width, f.Height), x: newKernel(&f.Filter, f.Filter.XRadius), y: newKernel(&f.Filter, f.Filter.YRadius)}
	l.Crop = f.Bounds()
	l.Window = l.Reach(l.Crop)
	if !surround {
		l.Window = l.Window.Intersect(image.Rectangle{Max: l.Size})
	}
	return l
}

// Reach returns all the pixels that the filters of some reach.
func (l *Layout) Reach(pixels image.Rectangle) image.Rectangle {
	margin := image.Pt(l.x.margin(), l.y.margin())
	return image.Rectangle{Min: pixels.Min.Sub(margin), Max: pixels.Max.Add(margin)}
}

// Footprint returns about how many pixels a sample is spread over.
func (l *Layout) Footprint() int { return int(4*l.x.radius*l.y.radius + 0.5) }

// Picture returns the crop, relative to the window.
func (l *Layout) Picture() image.Rectangle { return l.Crop.Sub(l.Window.Min) }

// Film is the sums so far. Positions are in pixels from the corner of the window.
type Film struct {
	layout          *Layout
	width, height   int
	corner          geom.Vec2 // of the picture
	box             bool      // the filter is just the pixel
	coverX, coverY  []float32
	quantum         float64 // the radiance that a one in the sums stands for
	samples, splats *sums
	sharing         *sharing // nil if each writer has cells of its own
	scale           float32  // its inverse
	whole           *Film    // that it is a part of, or nil
}

// weightOne is a filter weight of one in the sums.
const weightOne = 1 << 24

// New returns an empty film for so many writers, with the best precision around a typical radiance.
func New(l *Layout, typical float32, writers int) *Film {
	picture := l.Picture()
	f := &Film{
		layout: l, width: picture.Dx(), height: picture.Dy(),
		corner: geom.Vec2{X: float32(picture.Min.X), Y: float32(picture.Min.Y)},
		scale:  (1 << 22) / typical,
	}
	f.quantum = 1 / float64(f.scale)
	f.box = l.x.isPixel() && l.y.isPixel()
	f.coverX = l.x.coverage(f.width, -picture.Min.X, l.Window.Dx()-picture.Min.X)
	f.coverY = l.y.coverage(f.height, -picture.Min.Y, l.Window.Dy()-picture.Min.Y)
	f.samples, f.splats = newSums(f.width, f.height, writers), newSums(f.width, f.height, writers)
	f.sharing = newSharing(f.samples, writers)
	return f
}

// Typical returns the radiance that the film has its best precision around.
func (f *Film) Typical() float32 { return (1 << 22) / f.scale }

// isPixel reports whether the kernel is flat, and one pixel wide.
func (k *kernel) isPixel() bool { return k.radius == 0.5 && k.table[0] == k.table[steps/2-1] }

// Writer adds to a film, for one goroutine. Some of its light may wait for [Flush].
type Writer struct {
	film            *Film
	samples, splats layerWriter
	bins            *bins // nil if it has cells of its own
	tapsX, tapsY    [maxTaps]float32
}

// Writer returns the i-th of the film's writers.
func (f *Film) Writer(i int) *Writer {
	return &Writer{film: f, samples: f.samples.writer(i), splats: f.splats.writer(i), bins: f.sharing.binsOf(i)}
}

// Sample adds all that a camera sample found, even if that is nothing.
func (w *Writer) Sample(at geom.Vec2, c spectrum.RGB) {
	w.add(deposit{at: at, colour: c, weight: weightOne})
}

// Split is like Sample for one that has a part of a sample's weight. Its colour has been scaled by that.
func (w *Writer) Split(at geom.Vec2, c spectrum.RGB, part float32) {
	w.add(deposit{at: at, colour: c, weight: part * weightOne})
}

// Merge adds light that belongs to the camera samples near a position, but was found apart from them.
func (w *Writer) Merge(at geom.Vec2, c spectrum.RGB) { w.add(deposit{at: at, colour: c}) }

// Splat adds light that found its own position.
func (w *Writer) Splat(at geom.Vec2, c spectrum.RGB) {
	w.add(deposit{at: at, colour: c, isSplat: true})
}

func (w *Writer) add(d deposit) {
	if w.bins != nil {
		w.hold(d)
	} else {
		w.spread(&d, 0, w.film.height)
	}
}

// rowsAt returns the first row of the picture that a position reaches, and how many it does.
func (f *Film) rowsAt(at geom.Vec2) (top, rows int) {
	if f.box {
		return min(int(at.Y), f.height-1), 1
	}
	return f.layout.y.reach(at.Y-f.corner.Y, f.height)
}

// spread adds the part of a deposit that falls in the rows from one up to another, of which it reaches some.
func (w *Writer) spread(d *deposit, from, to int) {
	f, s := w.film, &w.samples
	if d.isSplat {
		s = &w.splats
	}
	at, c, weight := d.at, d.colour.Scale(f.scale), d.weight
	if f.box {
		s.add(min(int(at.X), f.width-1), min(int(at.Y), f.height-1), c, weight)
		return
	}
	if far := geom.Far; geom.V(c.R, c.G, c.B).MaxAbs() > far { // infinity times a tap of zero would be NaN
		c = spectrum.RGB{R: geom.Clamp(c.R, -far, far), G: geom.Clamp(c.G, -far, far), B: geom.Clamp(c.B, -far, far)}
	}
	left, columns := f.layout.x.taps(&w.tapsX, at.X-f.corner.X, f.width)
	if len(columns) == 0 {
		return
	}
	top, rows := f.layout.y.taps(&w.tapsY, at.Y-f.corner.Y, f.height)
	for y := max(top, from); y < min(top+len(rows), to); y++ {
		s.addRow(left, y, columns, c.Scale(rows[y-top]), weight*rows[y-top])
	}
}

// Exposure is what the pixels of the window have had.
type Exposure struct {
	Samples float64 // each, on average
	Whole   bool    // every one has had a sample
}

// Pixel returns a pixel of the picture. No writer may be at work.
func (f *Film) Pixel(x, y int, e Exposure) spectrum.RGB {
	expected := e.Samples * float64(f.coverX[x]*f.coverY[y])
	if !(expected > 0) {
		return spectrum.RGB{}
	}
	own, splat := f.samples.at(x, y), f.splats.at(x, y)
	if f.whole != nil {
		own[3] = f.whole.samples.at(x, y)[3]
	}

	// Until every pixel has had a sample, or where negative lobes have all but
	// cancelled its weight, the expected weight is the better divisor.
	weight := own[3] / weightOne
	if !e.Whole || weight < expected/4 {
		weight = expected
	}
	channel := func(i int) float32 { return float32((own[i]/weight + splat[i]/expected) * f.quantum) }
	return spectrum.RGB{R: channel(0), G: channel(1), B: channel(2)}
}
