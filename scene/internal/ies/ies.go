// Package ies reads a luminaire's photometric data in the format of IES LM-63: its editions of 1986, 1991, 1995, 2002 and 2019.
//
// A file has lines of text about the luminaire, a line that starts with TILT=, and then only
// numbers. The luminaire's size is left out, for a web is that of a point.
package ies

import (
	"bytes"
	"regexp"
	"strings"

	"github.com/metrolight/metrolight/internal/optics/photometry"
	"github.com/metrolight/metrolight/scene/internal/source"
)

// maxCandela is above the brightest searchlight, and keeps sums within single precision.
const maxCandela = 1e15

// Profile is what a file says.
type Profile struct {
	Table    photometry.Table // with the file's multipliers applied, and its symmetry unfolded
	Tilt     Tilt
	TiltFile string // if set, the name of the file that has the Tilt: see ReadTilt
	Warnings []source.Warning
}

var (
	tiltLine = regexp.MustCompile(`(?im)^[ \t]*TILT[ \t]*=(.*)$`)

	// The editions before 1995 start otherwise.
	laterEdition = regexp.MustCompile(`(?i)^\s*IES(NA)?\s*:\s*LM-63-(1995|2)`)
)

// Read reads the text of the named file.
func Read(name string, text []byte) (*Profile, error) {
	at := tiltLine.FindSubmatchIndex(text)
	if at == nil {
		return nil, source.Pos{File: name}.Errorf("no line starts with TILT=, so this is not an IES file")
	}
	p, s := new(Profile), &scanner{name: name, text: text, next: at[1]}
	switch tilt := string(bytes.TrimSpace(text[at[2]:at[3]])); strings.ToUpper(tilt) {
	case "NONE":
	case "INCLUDE":
		p.Tilt = s.tilt()
	case "":
		return nil, source.PosAt(name, text, at[2]).Errorf("TILT= must be followed by NONE, INCLUDE or the name of a file")
	default:
		p.TiltFile = tilt
	}
	p.Table = s.table(laterEdition.Match(text))
	if _, isNumber := source.ParseNumber(s.word()); isNumber {
		s.log.Warnf(s.pos(), "there are more numbers than the angles call for; the rest are left out")
	}
	if p.Warnings = s.log.Warnings; s.err != nil {
		return nil, s.err
	}
	return p, nil
}

// table reads all that follows the tilt.
func (s *scanner) table(isLaterEdition bool) (t photometry.Table) {
	s.skip("the number of lamps", "the lumens of a lamp")
	factor := s.factor("the candela multiplier")
	vertical, horizontal := s.count("the number of vertical angles", 2), s.count("the number of horizontal angles", 1)
	if system := s.number("the photometric type"); system == 1 || system == 2 || system == 3 {
		t.System = photometry.System(system)
	} else {
		s.fail(s.pos(), "the photometric type must be 1, 2 or 3, not %v", system)
	}
	s.skip("the type of units", "the width", "the length", "the height")
	factor *= s.factor("the ballast factor")
	if isLaterEdition { // it is reserved, and since 2019 says how the file was made
		s.skip("the number after the ballast factor")
	} else {
		factor *= s.factor("the ballast-lamp photometric factor")
	}
	s.skip("the input watts")

	lowest := -180.0
	if t.System == photometry.TypeC {
		lowest = 0
	}
	t.Vertical = s.angles("a vertical angle", vertical, lowest, 180)
	t.Horizontal = s.angles("a horizontal angle", horizontal, -180, 360)
	lastAngle := s.pos()
	for i := 0; i < horizontal && s.err == nil; i++ {
		t.Candela = append(t.Candela, s.candelas(vertical, factor))
	}
	if s.err == nil {
		if err := unfold(&t); err != nil {
			s.fail(lastAngle, "%w", err)
		}
	}
	return t
}

// candelas reads the n intensities of one plane.
func (s *scanner) candelas(n int, factor float64) (plane []float32) {
	for len(plane) < n && s.err == nil {
		x := s.number("an intensity")
		if x < 0 {
			s.log.Warnf(s.pos(), "an intensity is negative; using zero")
		}
		if x = max(x, 0) * factor; !(x <= maxCandela) {
			s.fail(s.pos(), "an intensity of %v candelas is too great", x)
		}
		plane = append(plane, float32(x))
	}
	return plane
}
