// Package stepmap counts the steps of chains by their kind, and by the pixel that they start from.
package stepmap

import (
	"cmp"
	"image"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// Bytes is about the most memory that a pixel takes, in a Map of six kinds and in what Develop makes of it.
const Bytes = 6 * (16 + 8)

// one is an acceptance of one in the sums. They are integers, so that they do not depend on the threads.
const one = 1 << 20

// Map is safe for concurrent use.
type Map struct {
	picture image.Rectangle // in the camera's window

	layers atomic.Pointer[[]layer] // which is replaced, and never changed, when a kind is added
	adding sync.Mutex
}

// layer has the counts of one kind.
type layer struct {
	kind   string
	counts []count
}

type count struct{ proposed, accepted atomic.Int64 }

// New returns an empty Map of a picture that is some part of the camera's window.
func New(picture image.Rectangle) *Map {
	m := &Map{picture: picture}
	m.layers.Store(new([]layer))
	return m
}

// find returns the counts of a kind, or nil.
func (m *Map) find(kind string) []count {
	for _, l := range *m.layers.Load() {
		if l.kind == kind {
			return l.counts
		}
	}
	return nil
}

// add is find for a kind that may be new.
func (m *Map) add(kind string) []count {
	m.adding.Lock()
	defer m.adding.Unlock()
	if m.find(kind) == nil {
		m.layers.Store(new(append(slices.Clip(*m.layers.Load()), layer{kind, make([]count, m.picture.Dx()*m.picture.Dy())})))
	}
	return m.find(kind)
}

// Note counts a step from a position in the window, with its probability of acceptance.
func (m *Map) Note(kind string, from geom.Vec2, acceptance float64) {
	pixel := image.Pt(int(from.X), int(from.Y))
	if !pixel.In(m.picture) {
		return
	}
	counts := m.find(kind)
	if counts == nil {
		counts = m.add(kind)
	}
	pixel = pixel.Sub(m.picture.Min)
	c := &counts[pixel.Y*m.picture.Dx()+pixel.X]
	c.proposed.Add(1)
	c.accepted.Add(int64(acceptance*one + 0.5))
}

// Kind is the steps of one kind, by pixel, top row first.
type Kind struct {
	Kind               string
	Proposed, Accepted []float32
}

// Develop returns every kind that has been noted, in the order of their names.
func (m *Map) Develop() (kinds []Kind) {
	for _, l := range *m.layers.Load() {
		counts := l.counts
		k := Kind{l.kind, make([]float32, len(counts)), make([]float32, len(counts))}
		for i := range counts {
			k.Proposed[i], k.Accepted[i] = float32(counts[i].proposed.Load()), float32(counts[i].accepted.Load())/one
		}
		kinds = append(kinds, k)
	}
	slices.SortFunc(kinds, func(a, b Kind) int { return cmp.Compare(a.Kind, b.Kind) })
	return kinds
}
