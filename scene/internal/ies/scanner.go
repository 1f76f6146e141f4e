package ies

import (
	"math"

	"github.com/metrolight/metrolight/scene/internal/source"
)

// maxAngles is the most angles in one list. A measurement every hundredth of a degree has fewer.
const maxAngles = 1 << 16

// scanner reads numbers, between which are spaces, commas and line ends. It keeps its first error, and after that reads zeros.
type scanner struct {
	name        string
	text        []byte
	start, next int // of the last word, and after it
	log         source.Log
	err         error
}

// pos returns where the last word starts.
func (s *scanner) pos() source.Pos { return source.PosAt(s.name, s.text, s.start) }

func (s *scanner) fail(pos source.Pos, format string, args ...any) {
	if s.err == nil {
		s.err = pos.Errorf(format, args...)
	}
}

// word returns the next word, which is empty at the end of the text.
func (s *scanner) word() []byte {
	separates := func(c byte) bool { return c <= ' ' || c == ',' }
	for s.next < len(s.text) && separates(s.text[s.next]) {
		s.next++
	}
	for s.start = s.next; s.next < len(s.text) && !separates(s.text[s.next]); {
		s.next++
	}
	return s.text[s.start:s.next]
}

// number reads a finite number, given its meaning.
func (s *scanner) number(what string) float64 {
	if s.err != nil {
		return 0
	}
	word := s.word()
	switch x, ok := source.ParseNumber(word); {
	case len(word) == 0:
		s.fail(s.pos(), "the file ends where %s should be", what)
	case !ok || !(math.Abs(x) <= math.MaxFloat32):
		s.fail(s.pos(), "%s must be a finite number, not %.40q", what, word)
	default:
		return x
	}
	return 0
}

// skip reads numbers that have no bearing on the light.
func (s *scanner) skip(meanings ...string) {
	for _, what := range meanings {
		s.number(what)
	}
}

// factor reads a multiplier. Makers write zero for one that they have not measured.
func (s *scanner) factor(what string) float64 {
	x := s.number(what)
	switch {
	case x < 0:
		s.fail(s.pos(), "%s must be positive, not %v", what, x)
	case x == 0:
		s.log.Warnf(s.pos(), "%s is zero; using one", what)
		return 1
	}
	return x
}

// count reads the length of a list.
func (s *scanner) count(what string, least int) int {
	x := s.number(what)
	if x < float64(least) || x > maxAngles || x != math.Floor(x) {
		s.fail(s.pos(), "%s must be a whole number from %d to %d, not %v", what, least, maxAngles, x)
		return 0
	}
	return int(x)
}

// angles reads n of them, which must rise.
func (s *scanner) angles(what string, n int, lo, hi float64) (angles []float32) {
	for len(angles) < n && s.err == nil {
		x := s.number(what)
		if x < lo || x > hi {
			s.fail(s.pos(), "%s must be from %v to %v degrees, not %v", what, lo, hi, x)
		}
		const leastStep = 1e-3 // keeps angles apart when they are mirrored
		if i := len(angles) - 1; i >= 0 && x < float64(angles[i])+leastStep {
			s.fail(s.pos(), "%s must be greater than the one before, but %v follows %v", what, x, angles[i])
		}
		angles = append(angles, float32(x))
	}
	return angles
}
