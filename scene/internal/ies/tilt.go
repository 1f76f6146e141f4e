package ies

import (
	"slices"

	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// Tilt says how a lamp's output changes as its luminaire is tilted. The zero value says that it does not.
type Tilt struct {
	angles, factors []float32
}

// ReadTilt reads the text of the file that a Profile names as its TiltFile.
func ReadTilt(name string, text []byte) (Tilt, error) {
	s := &scanner{name: name, text: text}
	t := s.tilt()
	return t, s.err
}

func (s *scanner) tilt() (t Tilt) {
	s.skip("the lamp's position in the luminaire")
	t.angles = s.angles("a tilt angle", s.count("the number of tilt angles", 1), -180, 180)
	for len(t.factors) < len(t.angles) && s.err == nil {
		x := s.number("a tilt factor")
		if x < 0 {
			s.fail(s.pos(), "a tilt factor must be zero or more, not %v", x)
		}
		t.factors = append(t.factors, float32(x))
	}
	return t
}

// Factor returns what the intensity is multiplied by, at a tilt of some degrees.
func (t *Tilt) Factor(degrees float32) float32 {
	switch i, _ := slices.BinarySearch(t.angles, degrees); {
	case len(t.angles) == 0:
		return 1
	case i == 0:
		return t.factors[0]
	case i == len(t.angles):
		return t.factors[i-1]
	default:
		return geom.Lerp((degrees-t.angles[i-1])/(t.angles[i]-t.angles[i-1]), t.factors[i-1], t.factors[i])
	}
}
