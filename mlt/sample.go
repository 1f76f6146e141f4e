package mlt

import "github.com/metrolight/metrolight/internal/numeric/rng"

// Sample is a point of the unit cube of unbounded dimension, as a Target sees it.
//
// It is lazy: a coordinate exists only once it has been read. This changes
// nothing, because a coordinate on which f does not depend is uniform under the
// chain's stationary distribution, and may be drawn afresh when it is wanted.
type Sample struct {
	slots      []slot
	generation uint64       // a slot with this stamp was proposed, one with the next was also read, and older ones are empty
	read       []Coordinate // in the order of first reading
	outside    bool         // a coordinate that was read lies outside [0, 1)

	layout *Layout // as the target describes it

	request  request
	jacobian float64 // of the amendments

	start  Point // gives the coordinates that were not proposed; nil for random ones
	random rng.Stream
}

type slot struct {
	x     float64
	stamp uint64
}

// Coordinate is one number of a point, with the dimension that it belongs to.
type Coordinate struct {
	Dim int
	X   float64
}

// Point gives the coordinates of a point of the unit cube by dimension.
type Point func(dim int) float64

// RandomPoint returns the uniformly distributed point that belongs to seed.
func RandomPoint(seed uint64) Point {
	return func(dim int) float64 { return rng.Unit(rng.Hash(seed, uint64(dim))) }
}

// At returns the coordinate in dimension dim, a number in [0, 1). Dimensions
// count from zero, and may be read in any order, more than once, or not at all.
func (s *Sample) At(dim int) float64 {
	if dim >= len(s.slots) {
		s.grow(dim)
	}
	slot := &s.slots[dim]
	switch {
	case slot.stamp > s.generation:
		return slot.x
	case slot.stamp == s.generation:
	case s.start != nil:
		slot.x = s.start(dim)
	default:
		slot.x = s.random.Float64()
	}
	if !(slot.x >= 0 && slot.x < 1) {
		slot.x, s.outside = 0.5, true // the target carries on unharmed, and its result is ignored
	}
	slot.stamp = s.generation + 1
	s.read = append(s.read, Coordinate{dim, slot.x})
	return slot.x
}

// Describe says what the dimensions mean at this point. A target need not call it.
func (s *Sample) Describe(l *Layout) { s.layout = l }

// grow makes room for a dimension.
func (s *Sample) grow(dim int) { s.slots = append(s.slots, make([]slot, dim+1-len(s.slots))...) }

// reset forgets every coordinate but the proposed ones, which have all been read before.
func (s *Sample) reset(proposed []Coordinate, r request) {
	s.generation, s.request, s.jacobian = s.generation+2, r, 1
	s.read, s.outside, s.layout = s.read[:0], false, &defaultLayout
	for _, c := range proposed {
		s.slots[c.Dim] = slot{c.X, s.generation}
	}
}
