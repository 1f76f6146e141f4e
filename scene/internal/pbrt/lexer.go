package pbrt

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/metrolight/metrolight/scene/internal/source"
	"github.com/metrolight/metrolight/scene/internal/survey"
)

type tokenKind uint8

const (
	endOfFile tokenKind = iota
	word                // a directive, a number, true or false
	quoted
	unclosed // a string whose line ends before it does
	openBracket
	closeBracket
)

// lexer cuts UTF-8 text into tokens. It stands on one token at a time, and
// allocates nothing.
type lexer struct {
	kind tokenKind
	text []byte // of the token, without its quotes

	data       []byte
	start, end int // of the token in data

	// at is the position of data[counted]. Columns are counted only on request.
	at      source.Pos
	counted int

	point survey.Point // the coordinates so far of one that is being read
}

func newLexer(file string, data []byte) *lexer {
	l := &lexer{data: source.PlainSpaces(data), at: source.Pos{File: file, Line: 1, Column: 1}}
	l.advance()
	return l
}

var (
	isSpace     = byteSet(" \t\r\n\f\v")
	isDelimiter = byteSet(" \t\r\n\f\v\"[]#")
)

func byteSet(members string) (set [256]bool) {
	for _, c := range []byte(members) {
		set[c] = true
	}
	return set
}

func isLineEnd(c byte) bool { return c == '\n' || c == '\r' }

// advance moves to the next token.
func (l *lexer) advance() {
	data := l.data
	i := l.skipBlanks(l.end)
	l.start = i
	switch {
	case i == len(data):
		l.kind = endOfFile
	case data[i] == '"':
		l.scanString()
		return
	case data[i] == '[':
		l.kind = openBracket
		i++
	case data[i] == ']':
		l.kind = closeBracket
		i++
	default:
		l.kind = word
		for i < len(data) && !isDelimiter[data[i]] {
			i++
		}
	}
	l.text, l.end = data[l.start:i], i
}

// skipBlanks returns the first offset from i that is neither space nor comment.
func (l *lexer) skipBlanks(i int) int {
	data := l.data
	for inComment := false; i < len(data); i++ {
		switch c := data[i]; {
		case isLineEnd(c):
			if c == '\r' || i == 0 || data[i-1] != '\r' {
				l.at.Line++
			}
			l.at.Column, l.counted, inComment = 1, i+1, false
		case c == '#':
			inComment = true
		case !inComment && !isSpace[c]:
			return i
		}
	}
	return i
}

func (l *lexer) scanString() {
	data, i := l.data, l.start+1
	for ; i < len(data) && data[i] != '"' && !isLineEnd(data[i]); i++ {
		if data[i] == '\\' && i+1 < len(data) && !isLineEnd(data[i+1]) {
			i++
		}
	}
	l.kind, l.text, l.end = unclosed, data[l.start+1:i], i
	if i < len(data) && data[i] == '"' {
		l.kind, l.end = quoted, i+1
	}
}

// pos returns the position of the token. Columns count characters.
func (l *lexer) pos() source.Pos {
	l.at.Column += utf8.RuneCount(l.data[l.counted:l.start])
	l.counted = l.start
	return l.at
}

// unescaper leaves other backslashes alone: in "textures\tiles.png" nobody means a tab.
var unescaper = strings.NewReplacer(`\\`, `\`, `\"`, `"`, `\'`, `'`)

// unquote returns the value of a quoted token.
func (l *lexer) unquote() string {
	if bytes.IndexByte(l.text, '\\') < 0 {
		return string(l.text)
	}
	return unescaper.Replace(string(l.text))
}

// wordsInList estimates how many words lie between the token and the next
// closing bracket, so that a long list is allocated once.
func (l *lexer) wordsInList() int {
	list, _, _ := bytes.Cut(l.data[l.end:], []byte("]"))
	count, afterSpace := 0, 1
	for _, c := range list {
		space := 0
		if c <= ' ' {
			space = 1
		}
		count += afterSpace &^ space
		afterSpace = space
	}
	return count
}

// expected returns the error for a token that is not what the grammar wants.
func (l *lexer) expected(what string) error {
	switch l.kind {
	case unclosed:
		return l.pos().Errorf("the string has no closing quote")
	case endOfFile:
		return l.pos().Errorf("expected %s, but the file ends", what)
	case quoted:
		return l.pos().Errorf("expected %s, found the string %s", what, excerpt(l.text))
	}
	return l.pos().Errorf("expected %s, found %s", what, excerpt(l.text))
}

// excerpt quotes the start of some text for a message.
func excerpt(text []byte) string {
	const most = 40
	if utf8.RuneCount(text) > most {
		return fmt.Sprintf("%.*q...", most, text)
	}
	return fmt.Sprintf("%q", text)
}
