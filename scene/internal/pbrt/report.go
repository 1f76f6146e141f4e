package pbrt

import (
	"fmt"

	"github.com/metrolight/metrolight/scene/internal/source"
)

// maxWarningsOfAKind is how many different messages one format string may give.
const maxWarningsOfAKind = 20

// report gathers the first error and the warnings. After an error, work goes on
// with harmless defaults until the end of the directive.
type report struct {
	err       error
	notes     []*note
	byMessage map[string]*note
	byFormat  map[string][]*note
}

// note is a warning that stands for later ones too.
type note struct {
	source.Warning
	last    source.Pos
	repeats int // of the same message
	similar int // messages of the same format that were left out
}

func newReport() report {
	return report{byMessage: map[string]*note{}, byFormat: map[string][]*note{}}
}

func (r *report) fail(pos source.Pos, format string, args ...any) {
	if r.err == nil {
		r.err = pos.Errorf(format, args...)
	}
}

func (r *report) warn(pos source.Pos, format string, args ...any) {
	r.addWarning(pos, format, fmt.Sprintf(format, args...))
}

func (r *report) addWarning(pos source.Pos, format, message string) {
	if n := r.byMessage[message]; n != nil {
		if pos != n.last {
			n.repeats++
		}
		n.last = pos
		return
	}
	kind := r.byFormat[format]
	if len(kind) == maxWarningsOfAKind {
		kind[len(kind)-1].similar++
		return
	}
	n := &note{Warning: source.Warning{Pos: pos, Message: message}, last: pos}
	r.notes, r.byMessage[message], r.byFormat[format] = append(r.notes, n), n, append(kind, n)
}

// passOn adds the warnings of another reader. They are of one kind only if their words are the same.
func (r *report) passOn(warnings []source.Warning) {
	for _, w := range warnings {
		r.addWarning(w.Pos, w.Message, w.Message)
	}
}

// warnings returns each message once, at the place where it first arose.
func (r *report) warnings() []source.Warning {
	var all []source.Warning
	for _, n := range r.notes {
		w := n.Warning
		if more := n.repeats + n.similar; more > 0 {
			w.Message += fmt.Sprintf(" (and %d more like it)", more)
		}
		all = append(all, w)
	}
	return all
}
