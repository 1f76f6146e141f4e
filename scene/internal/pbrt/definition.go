package pbrt

import (
	"sort"

	"golang.org/x/text/unicode/norm"

	"github.com/metrolight/metrolight/scene/internal/source"
)

// definition is an element that others use. It is built once, on first use.
type definition[T any] struct {
	*element
	construct     func(*element) T
	value         T
	started, done bool
}

func newDefinition[T any](e *element, construct func(*element) T) *definition[T] {
	return &definition[T]{element: e, construct: construct}
}

// get returns the value, which may be the zero value after an error.
func (d *definition[T]) get() T {
	switch {
	case d.done || d.err != nil:
	case d.started:
		d.fail(d.pos, "%s %q depends on itself", d.directive.name, d.names[0])
	default:
		d.started = true
		if d.depth++; d.depth <= maxNodes {
			d.value = d.construct(d.element)
		}
		if d.depth > maxNodes || d.nodes > maxNodes {
			d.fail(d.pos, "more than %d textures and materials are combined here", maxNodes)
		}
		d.depth--
		d.done = true
		d.finish()
	}
	return d.value
}

// check builds d even if nothing uses it, so that its mistakes are reported.
func (d *definition[T]) check() { d.get() }

// namespace has the named definitions of one sort.
type namespace[T any] struct {
	what     string
	bindings map[string][]binding[T] // in order of time
}

// binding gives a name its meaning from some time on.
type binding[T any] struct {
	since int
	*definition[T]
}

func newNamespace[T any](what string) namespace[T] {
	return namespace[T]{what, map[string][]binding[T]{}}
}

// define binds the first name of e. Only pbrt-v3 lets a name be bound again.
func (n *namespace[T]) define(e *element, construct func(*element) T) *definition[T] {
	name, d := norm.NFC.String(e.names[0]), newDefinition(e, construct)
	if history := n.bindings[name]; len(history) > 0 && !e.v3 {
		e.fail(e.pos, "%s %q is already defined, at %v", n.what, name, history[0].pos)
	}
	n.bind(name, d)
	return d
}

// defineScoped is define for a name that gets its old meaning back when the block ends.
func (n *namespace[T]) defineScoped(e *element, construct func(*element) T) *definition[T] {
	name := norm.NFC.String(e.names[0])
	if history := n.bindings[name]; len(history) > 0 && len(e.blocks) > 0 {
		b, hidden := e.innermost(), history[len(history)-1].definition
		b.onEnd = append(b.onEnd, func() { n.bind(name, hidden) })
	}
	return n.define(e, construct)
}

func (n *namespace[T]) bind(name string, d *definition[T]) {
	n.bindings[name] = append(n.bindings[name], binding[T]{d.clock, d})
}

// lookup returns what a name means to user: its last definition before, or
// failing that its first one after. It returns nil if there is none.
func (n *namespace[T]) lookup(user *element, name string) *definition[T] {
	history := n.bindings[norm.NFC.String(name)]
	if len(history) == 0 {
		return nil
	}
	earlier := sort.Search(len(history), func(i int) bool { return history[i].since >= user.time })
	return history[max(earlier-1, 0)].definition
}

// use returns the value of a name that user has at pos, or the zero value after an error.
func (n *namespace[T]) use(user *element, pos source.Pos, name string) (value T) {
	d := n.lookup(user, name)
	if d == nil {
		if user.err == nil {
			user.fail(pos, "%s %q is not defined%s", n.what, name, suggest(name, keys(n.bindings)))
		}
		return value
	}
	value = d.get()
	user.nodes += 1 + d.nodes
	return value
}
