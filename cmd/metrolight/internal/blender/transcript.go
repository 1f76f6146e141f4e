package blender

import (
	"regexp"
	"strings"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/printable"
)

// transcript keeps the start and the end of what Blender prints, which may be a great deal.
type transcript struct{ head, tail []byte }

const keptBytes = 1 << 16

func (t *transcript) Write(p []byte) (int, error) {
	n := min(len(p), keptBytes-len(t.head))
	t.head, t.tail = append(t.head, p[:n]...), append(t.tail, p[n:]...)
	if len(t.tail) > 2*keptBytes {
		t.tail = append(t.tail[:0], t.tail[len(t.tail)-keptBytes:]...)
	}
	return len(p), nil
}

// lines returns those that are not blank.
func (t *transcript) lines() []string {
	return strings.FieldsFunc(string(t.head)+string(t.tail), func(r rune) bool { return r == '\n' || r == '\r' })
}

// after returns the rest of the first line that has a prefix.
func (t *transcript) after(prefix string) (rest string, found bool) {
	for _, line := range t.lines() {
		if rest, found := strings.CutPrefix(line, prefix); found {
			return printable.Line(rest), true
		}
	}
	return "", false
}

func (t *transcript) lastLine() string {
	lines := t.lines()
	for i := len(lines) - 1; i >= 0; i-- {
		if lines[i] != "Blender quit" {
			return printable.Line(lines[i])
		}
	}
	return ""
}

// version returns that of the Blender that ran, or zero.
func (t *transcript) version() version {
	text, _ := t.after(startedPrefix)
	return parseVersion(text)
}

var frame = regexp.MustCompile(`^ +File ".*[/\\](.*)", line (\d+)`)

// traceback returns Python's last exception and where it was raised, or "".
func (t *transcript) traceback() (summary string) {
	place := ""
	for _, line := range t.lines() {
		if match := frame.FindStringSubmatch(line); match != nil {
			place = match[1] + ":" + match[2]
		} else if place != "" && !strings.HasPrefix(line, " ") {
			summary, place = printable.Line(place+": "+line), ""
		}
	}
	return summary
}
