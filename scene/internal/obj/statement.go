package obj

import (
	"bytes"
	"iter"
	"math"
	"strings"

	"github.com/metrolight/metrolight/scene/internal/source"
)

// statement is what is left to read of one line of an OBJ or MTL file.
type statement struct {
	pos  source.Pos
	rest []byte
}

// polypaint starts a comment that is read as a statement. ZBrush keeps the colours of vertices in it.
const polypaint = "MRGB"

// statements yields the keyword and the rest of each line that is not blank or
// a comment, after joining those that end in a backslash to the next.
func statements(file string, text []byte) iter.Seq2[[]byte, *statement] {
	return func(yield func([]byte, *statement) bool) {
		s := &statement{pos: source.Pos{File: file}}
		text, number := source.PlainSpaces(text), 0
		next := func() (line []byte) {
			line, text, _ = bytes.Cut(text, []byte("\n"))
			number++
			return bytes.TrimSpace(line)
		}
		for len(text) > 0 {
			s.rest = next()
			s.pos.Line = number
			if bytes.HasPrefix(s.rest, []byte("#"+polypaint+" ")) {
				s.rest = s.rest[1:]
			}
			if len(s.rest) == 0 || s.rest[0] == '#' {
				continue
			}
			for bytes.HasSuffix(s.rest, []byte(`\`)) {
				if number == s.pos.Line {
					s.rest = bytes.Clone(s.rest)
				}
				s.rest[len(s.rest)-1] = ' '
				s.rest = append(s.rest, next()...)
			}
			if keyword := s.word(); keyword != nil && !yield(keyword, s) {
				return
			}
		}
	}
}

// word reads the next word, or gives nil at a comment or the end of the line.
func (s *statement) word() []byte {
	rest := s.rest
	for len(rest) > 0 && rest[0] <= ' ' {
		rest = rest[1:]
	}
	if len(rest) == 0 || rest[0] == '#' {
		return nil
	}
	end := 0
	for end < len(rest) && rest[end] > ' ' {
		end++
	}
	s.rest = rest[end:]
	return rest[:end]
}

// peek returns the next word and leaves it to be read.
func (s *statement) peek() []byte {
	ahead := *s
	return ahead.word()
}

// name returns the rest of the line. Names such as "Material #25" are common,
// so a comment must have a space on both sides of its mark.
func (s *statement) name() string {
	name, _, _ := strings.Cut(strings.ReplaceAll(string(s.rest), "\t", " "), " # ")
	return strings.Trim(strings.TrimSpace(name), `"`)
}

// numbers reads at least least numbers into dst, and more if they are there.
// It returns how many it read.
func (s *statement) numbers(dst []float64, least int) (int, error) {
	for i := range dst {
		word := s.word()
		if word == nil && i >= least {
			return i, nil
		}
		if word == nil {
			return i, s.pos.Errorf("too few numbers: found %d, need %d", i, least)
		}
		var ok bool
		if dst[i], ok = source.ParseNumber(word); !ok {
			return i, s.pos.Errorf("%.40q is not a number", word)
		}
	}
	return len(dst), nil
}

// maxValue bounds the numbers of a material, so that products of them stay finite.
const maxValue = 1e12

// values reads from one to len(dst) numbers of a material, and stops at a word
// that is not one. It returns how many it read.
func (s *statement) values(dst ...*float32) (int, error) {
	for i := range dst {
		x, ok := source.ParseNumber(s.peek())
		if !ok && i > 0 {
			return i, nil
		}
		if word := s.word(); !ok || !(math.Abs(x) <= maxValue) {
			return i, s.pos.Errorf("expected a number between ±%g, found %.40q", maxValue, word)
		}
		*dst[i] = float32(x)
	}
	return len(dst), nil
}
