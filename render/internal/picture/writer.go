package picture

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/render/internal/film"
	"github.com/metrolight/metrolight/render/internal/lightgroups"
)

// Writer is a thread's way to the film. It is told which group all light comes from, and
// puts it on the film of that group too, if the picture keeps those. Some waits for Flush.
type Writer struct {
	picture *Picture
	thread  int
	film    film.Queue
}

// Writer returns one for a thread. Two of one thread may not be at work together.
func (p *Picture) Writer(thread int) *Writer {
	return &Writer{picture: p, thread: thread, film: film.Queue{Writer: p.own.film.Writer(thread)}}
}

// Splat is [film.Writer.Splat].
func (w *Writer) Splat(group light.Group, at geom.Vec2, c spectrum.RGB) {
	if w.film.Splat(at, c); w.picture.lights != nil {
		w.picture.lights.splat(w.thread, group, at, c)
	}
}

// Part is the light that one group has in a sum.
type Part struct {
	Group  light.Group
	Colour spectrum.RGB
}

// SplatParts is Splat for a colour that is the sum of some parts, times a factor.
func (w *Writer) SplatParts(at geom.Vec2, c spectrum.RGB, parts []Part, factor float32) {
	if w.film.Splat(at, c); w.picture.lights != nil {
		for _, part := range parts {
			w.picture.lights.splat(w.thread, part.Group, at, part.Colour.Scale(factor))
		}
	}
}

// Merge is [film.Writer.Merge].
func (w *Writer) Merge(group light.Group, at geom.Vec2, c spectrum.RGB) {
	w.film.Merge(at, c)
	w.Itemise(group, at, c)
}

// Split is [film.Writer.Split]. All of its colour must be itemised, before or after.
func (w *Writer) Split(at geom.Vec2, c spectrum.RGB, part float32) { w.film.Split(at, c, part) }

// Itemise says which group a part of the colour of a Split comes from.
func (w *Writer) Itemise(group light.Group, at geom.Vec2, c spectrum.RGB) {
	if l := w.picture.lights; l != nil {
		l.writers[w.thread].hold(int(l.Of[group]), at, c)
	}
}

// ItemiseSlots is Itemise for a colour in each of the LightSlots.
func (w *Writer) ItemiseSlots(at geom.Vec2, colours []spectrum.RGB) {
	for slot, c := range colours {
		w.picture.lights.writers[w.thread].hold(slot, at, c)
	}
}

// Flush writes what is waiting.
func (w *Writer) Flush() {
	if w.film.Flush(); w.picture.lights != nil {
		w.picture.lights.writers[w.thread].flush()
	}
}

// lightWriter is a thread's way to the films of the light groups. A camera sample
// finds many things for one position, so it sums them before they go through the filter.
type lightWriter struct {
	films []*film.Writer // by slot

	at   geom.Vec2
	held [lightgroups.Max]spectrum.RGB
}

func (w *lightWriter) hold(slot int, at geom.Vec2, c spectrum.RGB) {
	if at != w.at {
		w.flush()
	}
	w.at, w.held[slot] = at, w.held[slot].Add(c)
}

func (w *lightWriter) flush() {
	for slot, to := range w.films {
		if c := &w.held[slot]; *c != (spectrum.RGB{}) {
			to.Merge(w.at, *c)
			*c = spectrum.RGB{}
		}
	}
}
