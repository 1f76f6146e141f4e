// Package printable keeps text from a file from giving orders to the terminal that shows it.
package printable

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Line returns text with Go's escapes in place of control characters other than tabs, of
// those that reorder or break a line, and of bytes that are not UTF-8.
func Line(text string) string {
	var b strings.Builder
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		switch {
		case r == utf8.RuneError && size == 1:
			fmt.Fprintf(&b, `\x%02x`, text[0])
		case r != '\t' && unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp):
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		default:
			b.WriteRune(r)
		}
		text = text[size:]
	}
	return b.String()
}

// Writer writes each line as Line gives it.
type Writer struct{ To io.Writer }

func (w Writer) Write(text []byte) (int, error) {
	lines := strings.Split(string(text), "\n")
	for i := range lines {
		lines[i] = Line(lines[i])
	}
	if _, err := io.WriteString(w.To, strings.Join(lines, "\n")); err != nil {
		return 0, err
	}
	return len(text), nil
}

// Raw returns what w writes to if it is a Writer, and else w. It is for output that is no message.
func Raw(w io.Writer) io.Writer {
	if escaping, ok := w.(Writer); ok {
		return escaping.To
	}
	return w
}
