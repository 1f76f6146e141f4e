package pbrt

import (
	"strings"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/scene/internal/source"
	"github.com/metrolight/metrolight/scene/internal/survey"
)

// statement is a directive with its arguments.
type statement struct {
	pos       source.Pos
	directive *directive
	names     []string
	numbers   []float64 // each is finite in single precision too
	params    []param
	file      *file // that an Include or Import names
}

// kind returns the last name, which for most directives is the type of what they make.
func (s *statement) kind() string { return s.names[len(s.names)-1] }

// valueType is a set of parameter types.
type valueType uint16

const (
	typeBool valueType = 1 << iota
	typeInteger
	typeFloat
	typePair
	typeTriple
	typeRGB
	typeXYZ
	typeBlackbody
	typeSpectrum
	typeString
	typeTexture

	typeColor = typeRGB | typeXYZ | typeBlackbody | typeSpectrum
	typeAny   = ^valueType(0)
)

// valueTypes has the type names of pbrt-v4 and pbrt-v3.
var valueTypes = map[string]valueType{
	"bool": typeBool, "integer": typeInteger, "float": typeFloat,
	"point2": typePair, "vector2": typePair,
	"point3": typeTriple, "vector3": typeTriple, "normal3": typeTriple,
	"point": typeTriple, "vector": typeTriple, "normal": typeTriple,
	"rgb": typeRGB, "color": typeRGB, "xyz": typeXYZ, "blackbody": typeBlackbody, "spectrum": typeSpectrum,
	"string": typeString, "texture": typeTexture,
}

// String lists the types by their usual names.
func (t valueType) String() string {
	var list []string
	for _, name := range []string{"bool", "integer", "float", "point2", "point3", "rgb", "blackbody", "spectrum", "string", "texture"} {
		if t&valueTypes[name] != 0 {
			list = append(list, name)
		}
	}
	return strings.Join(list, " or ")
}

// param is a typed, named list of values, such as "rgb L" [1 1 1].
type param struct {
	pos            source.Pos
	typeName, name string
	typ            valueType
	used           bool
	space          *spectrum.Space // of the Attribute directive that gave it, if one did

	// At most one of these has values.
	floats  []float32
	ints    []int32
	strings []string // booleans too

	remainders survey.Remainders // of floats that are points
}

func (p *param) String() string { return p.typeName + " " + p.name }

func (p *param) count() int { return len(p.floats) + len(p.ints) + len(p.strings) }

// statement reads a directive and the arguments that it takes.
func (l *lexer) statement() (*statement, error) {
	if l.kind != word {
		return nil, l.expected("a directive")
	}
	s := &statement{pos: l.pos(), directive: directives[string(l.text)]}
	if s.directive == nil {
		if _, isNumber := parseFloat(l.text); isNumber {
			return nil, l.expected("a directive (several values need brackets)")
		}
		return nil, s.pos.Errorf("unknown directive %s%s", excerpt(l.text), suggest(string(l.text), keys(directives)))
	}
	l.advance()
	return s, s.directive.arguments(l, s)
}

// grammar reads the arguments of a directive into s.
type grammar func(l *lexer, s *statement) error

// names is the grammar of n strings.
func names(n int) grammar {
	return func(l *lexer, s *statement) error {
		for range n {
			if l.kind != quoted {
				return l.expected("a quoted name for " + s.directive.name)
			}
			s.names = append(s.names, l.unquote())
			l.advance()
		}
		return nil
	}
}

// namesAndParams is the grammar of n strings and a parameter list.
func namesAndParams(n int) grammar {
	head := names(n)
	return func(l *lexer, s *statement) error {
		if err := head(l, s); err != nil {
			return err
		}
		for l.kind == quoted {
			if len(s.params) == maxParams {
				return l.pos().Errorf("%s has more than %d parameters", s.directive.name, maxParams)
			}
			p, err := l.param()
			if err != nil {
				return err
			}
			s.params = append(s.params, p)
		}
		return nil
	}
}

// numbers is the grammar of n numbers, with or without brackets.
func numbers(n int) grammar {
	return func(l *lexer, s *statement) error {
		bracketed := l.accept(openBracket)
		s.numbers = make([]float64, n)
		for i := range s.numbers {
			x, ok := parseDouble(l.text)
			if !ok || l.kind != word {
				return l.expected(plural(n, "finite number") + " for " + s.directive.name)
			}
			s.numbers[i] = x
			l.advance()
		}
		if bracketed && !l.accept(closeBracket) {
			return l.expected(`"]" after ` + plural(n, "number"))
		}
		return nil
	}
}

// oneOrTwoNames is the grammar of MediumInterface.
func oneOrTwoNames(l *lexer, s *statement) error {
	if err := names(1)(l, s); err != nil || l.kind != quoted {
		return err
	}
	return names(1)(l, s)
}

// oneValue is the grammar of a word or a string, with or without brackets.
func oneValue(l *lexer, s *statement) error {
	bracketed := l.accept(openBracket)
	if l.kind != word && l.kind != quoted {
		return l.expected("a value for " + s.directive.name)
	}
	s.names = append(s.names, l.unquote())
	l.advance()
	if bracketed && !l.accept(closeBracket) {
		return l.expected(`"]"`)
	}
	return nil
}

// nameAndValue is the grammar of Option.
func nameAndValue(l *lexer, s *statement) error {
	if err := names(1)(l, s); err != nil {
		return err
	}
	return oneValue(l, s)
}

// accept moves past the token if it is of the given kind.
func (l *lexer) accept(kind tokenKind) bool {
	if l.kind != kind {
		return false
	}
	l.advance()
	return true
}

// param reads a declaration such as "float radius" and its values.
func (l *lexer) param() (param, error) {
	p := param{pos: l.pos()}
	fields := strings.Fields(string(l.text))
	if len(fields) != 2 {
		return p, l.expected(`a parameter's type and name, like "float radius"`)
	}
	p.typeName, p.name, p.typ = fields[0], fields[1], valueTypes[fields[0]]
	if p.typ == 0 {
		return p, p.pos.Errorf("unknown parameter type %q%s", p.typeName, suggest(p.typeName, keys(valueTypes)))
	}
	l.advance()
	if l.kind == openBracket {
		return p, l.list(&p)
	}
	err := l.value(&p)
	for err == nil && len(p.strings) == 0 && l.kind == word && startsNumber[l.text[0]] {
		err = l.value(&p)
	}
	return p, err
}

var startsNumber = byteSet("0123456789+-.")

// list reads the values of p between brackets.
func (l *lexer) list(p *param) error {
	switch p.typ {
	case typeInteger:
		p.ints = make([]int32, 0, l.wordsInList())
	case typeFloat, typePair, typeTriple, typeRGB:
		p.floats = make([]float32, 0, l.wordsInList())
	}
	l.advance()
	for !l.accept(closeBracket) {
		if l.kind == endOfFile {
			return p.pos.Errorf(`the file ends before the "]" of %q`, p)
		}
		if err := l.value(p); err != nil {
			return err
		}
	}
	return nil
}

// value adds the token to the values of p.
func (l *lexer) value(p *param) error {
	switch {
	case p.typ == typeInteger:
		n, ok := parseInteger(l.text)
		if !ok || l.kind != word {
			return l.expectedValue("a 32-bit integer", p)
		}
		p.ints = append(p.ints, n)
	case p.typ == typeBool:
		if string(l.text) != "true" && string(l.text) != "false" || l.kind == unclosed {
			return l.expectedValue("true or false", p)
		}
		p.strings = append(p.strings, string(l.text))
	case p.typ&(typeString|typeTexture) != 0, p.typ == typeSpectrum && l.kind == quoted && p.count() == 0:
		if l.kind != quoted {
			return l.expectedValue("a quoted string", p)
		}
		p.strings = append(p.strings, l.unquote())
	case len(p.strings) > 0:
		return l.expectedValue(`"]" after the name`, p)
	default:
		x, ok := parseDouble(l.text)
		if !ok || l.kind != word {
			return l.expectedValue("a finite number", p)
		}
		if p.typ == typeTriple {
			n := len(p.floats)
			if l.point[n%3] = x; n%3 == 2 {
				p.remainders.Round(n/3, l.point)
			}
		}
		p.floats = append(p.floats, float32(x))
	}
	l.advance()
	return nil
}

func (l *lexer) expectedValue(what string, p *param) error {
	return l.expected(what + ` for "` + p.String() + `"`)
}
