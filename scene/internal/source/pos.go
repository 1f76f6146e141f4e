package source

import (
	"fmt"
	"strconv"
)

// Pos is a place in an input file. Lines and columns count from one; zero
// means unknown.
type Pos struct {
	File         string
	Line, Column int
}

// String returns file:line:column, without the parts that are unknown.
func (p Pos) String() string {
	s := p.File
	if p.Line > 0 {
		s += ":" + strconv.Itoa(p.Line)
		if p.Column > 0 {
			s += ":" + strconv.Itoa(p.Column)
		}
	}
	return s
}

// Errorf returns an error at p, whose cause is formatted by [fmt.Errorf].
func (p Pos) Errorf(format string, args ...any) error {
	return &posError{p, fmt.Errorf(format, args...)}
}

// posError is a fault in an input file.
type posError struct {
	pos   Pos
	cause error
}

func (e *posError) Error() string { return e.pos.String() + ": " + e.cause.Error() }
func (e *posError) Unwrap() error { return e.cause }

// Warning tells of something in a file that is left out or approximated.
type Warning struct {
	Pos     Pos
	Message string
}

// String returns the place and the message.
func (w Warning) String() string { return w.Pos.String() + ": " + w.Message }

// Log collects warnings, and keeps only the first of those with the same
// message. The zero Log is ready to use, by one goroutine at a time.
type Log struct {
	Warnings []Warning
	seen     map[string]bool
}

// Warnf adds a warning at p.
func (l *Log) Warnf(p Pos, format string, args ...any) {
	message := fmt.Sprintf(format, args...)
	if l.seen[message] {
		return
	}
	if l.seen == nil {
		l.seen = map[string]bool{}
	}
	l.seen[message] = true
	l.Warnings = append(l.Warnings, Warning{p, message})
}
