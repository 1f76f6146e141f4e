// Package expression reads a function of x as a person would type it:
//
//	sum     = product { ("+" | "-") product }
//	product = signed { ("*" | "/") signed }
//	signed  = ("+" | "-") signed | atom [ ("^" | "**") signed ]
//	atom    = number | "x" | "pi" | "e" | [ function ] "(" sum ")" | extreme
//	extreme = ("min" | "max") "(" sum "," sum { "," sum } ")"
package expression

import (
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Func is a function of x.
type Func = func(x float64) float64

var functions = map[string]Func{
	"abs": math.Abs, "atan": math.Atan, "cos": math.Cos, "exp": math.Exp, "floor": math.Floor, "ln": math.Log,
	"log": math.Log, "sin": math.Sin, "sqrt": math.Sqrt, "tan": math.Tan, "tanh": math.Tanh,
}

// extremes are the functions of two arguments or more.
var extremes = map[string]func(a, b float64) float64{"min": math.Min, "max": math.Max}

var constants = map[string]float64{"pi": math.Pi, "π": math.Pi, "e": math.E}

// maxLength limits the depth of the parser's recursion too.
const maxLength = 500

var token = regexp.MustCompile(`(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\pL+|\*\*|\S`)

// parser works through the tokens. After a mistake it sees no more, and so comes to an end.
type parser struct {
	text   string
	tokens [][]int // where each begins and ends in the text
	err    error
}

// Parse reads a function. Its error shows the text, with a mark under the mistake.
func Parse(text string) (Func, error) {
	if n := utf8.RuneCountInString(text); n > maxLength {
		return nil, fmt.Errorf("it has %d characters, and the most is %d", n, maxLength)
	}
	p := parser{text: strings.Map(plain, text)}
	p.tokens = token.FindAllStringIndex(p.text, -1)
	f := p.sum()
	if p.peek() != "" {
		p.expected("an operator such as * or +")
	}
	if p.err != nil {
		return nil, p.err
	}
	return f, nil
}

// plain turns the signs of a typeset formula into those of a keyboard, and keeps control characters out of errors.
func plain(r rune) rune {
	switch {
	case r == '−':
		return '-'
	case r == '×' || r == '·':
		return '*'
	case unicode.IsSpace(r):
		return ' '
	case !unicode.IsPrint(r):
		return unicode.ReplacementChar
	}
	return r
}

// peek returns the next token, or nothing at the end.
func (p *parser) peek() string {
	if len(p.tokens) == 0 {
		return ""
	}
	return p.text[p.tokens[0][0]:p.tokens[0][1]]
}

// accept moves past the next token if it is the given one.
func (p *parser) accept(word string) bool {
	found := len(p.tokens) > 0 && p.peek() == word
	if found {
		p.tokens = p.tokens[1:]
	}
	return found
}

// fail notes a mistake at the next token, unless there has been one.
func (p *parser) fail(message string) {
	if p.err != nil {
		return
	}
	before := p.text
	if len(p.tokens) > 0 {
		before = p.text[:p.tokens[0][0]]
	}
	column := utf8.RuneCountInString(before)
	p.err, p.tokens = fmt.Errorf("column %d: %s\n  %s\n  %s^", column+1, message, p.text, strings.Repeat(" ", column)), nil
}

func (p *parser) expected(what string) {
	found := "the end"
	if p.peek() != "" {
		found = strconv.Quote(p.peek())
	}
	p.fail("expected " + what + ", and found " + found)
}

func (p *parser) sum() Func {
	for f := p.product(); ; {
		switch a := f; {
		case p.accept("+"):
			b := p.product()
			f = func(x float64) float64 { return a(x) + b(x) }
		case p.accept("-"):
			b := p.product()
			f = func(x float64) float64 { return a(x) - b(x) }
		default:
			return f
		}
	}
}

func (p *parser) product() Func {
	for f := p.signed(); ; {
		switch a := f; {
		case p.accept("*"):
			b := p.signed()
			f = func(x float64) float64 { return a(x) * b(x) }
		case p.accept("/"):
			b := p.signed()
			f = func(x float64) float64 { return a(x) / b(x) }
		default:
			return f
		}
	}
}

func (p *parser) signed() Func {
	switch {
	case p.accept("+"):
		return p.signed()
	case p.accept("-"):
		f := p.signed()
		return func(x float64) float64 { return -f(x) }
	}
	base := p.atom()
	if !p.accept("^") && !p.accept("**") {
		return base
	}
	exponent := p.signed()
	return func(x float64) float64 { return math.Pow(base(x), exponent(x)) }
}

func (p *parser) atom() Func {
	word := p.peek()
	first, _ := utf8.DecodeRuneInString(word)
	value, isConstant := constants[word]
	switch outer := functions[word]; {
	case word == "(":
		return p.bracketed()
	case p.accept("x"):
		return func(x float64) float64 { return x }
	case outer != nil:
		p.accept(word)
		inner := p.bracketed()
		return func(x float64) float64 { return outer(inner(x)) }
	case extremes[word] != nil:
		p.accept(word)
		return p.extreme(extremes[word])
	case isConstant:
	case unicode.IsLetter(first):
		names := slices.AppendSeq(slices.Collect(maps.Keys(functions)), maps.Keys(extremes))
		slices.Sort(names)
		p.fail(fmt.Sprintf("%q is not x, pi, e or one of the functions %s", word, strings.Join(names, ", ")))
	default:
		var err error
		if value, err = strconv.ParseFloat(word, 64); math.IsInf(value, 0) {
			p.fail("the number is too large")
		} else if err != nil {
			p.expected(`a number, x, a function or "("`)
		}
	}
	p.accept(word)
	return func(float64) float64 { return value }
}

func (p *parser) bracketed() Func {
	if !p.accept("(") {
		p.expected(`"("`)
	}
	f := p.sum()
	if !p.accept(")") {
		p.expected(`an operator or ")"`)
	}
	return f
}

// extreme reads the arguments of min or max, which picks one of two numbers.
func (p *parser) extreme(pick func(a, b float64) float64) Func {
	if !p.accept("(") {
		p.expected(`"("`)
	}
	f := p.sum()
	if p.peek() != "," {
		p.expected(`an operator, or "," and a second argument`)
	}
	for p.accept(",") {
		a, b := f, p.sum()
		f = func(x float64) float64 { return pick(a(x), b(x)) }
	}
	if !p.accept(")") {
		p.expected(`an operator, "," or ")"`)
	}
	return f
}
