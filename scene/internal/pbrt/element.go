package pbrt

import (
	"math"
	"slices"
	"unsafe"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/system/spelling"
	"github.com/metrolight/metrolight/scene/internal/survey"
)

// element is a statement in the state that held there. Its methods look
// parameters up, and remember which names they know.
type element struct {
	*reader
	*statement
	state
	time  int // on the reader's clock
	nodes int // definitions that it uses, counting every use
	known []knownParam

	// In a precise scene, ctm takes coordinates that are measured from inner to ones that are measured from outer.
	inner, outer survey.Point
}

type knownParam struct {
	name  string
	types valueType
}

func (r *reader) element(s *statement) *element {
	e := &element{reader: r, statement: s, state: r.state, time: r.clock}
	if r.precise {
		e.measureFrom(survey.Point{}, r.scene.Origin)
	}
	return e
}

// implicit returns an element for a directive that the file leaves out.
func (r *reader) implicit(kind string) *element {
	e := r.element(&statement{directive: &directive{}, names: []string{kind}})
	e.ctm, e.boundary = still(geom.Translation(survey.Point(r.scene.Origin).Rounded())), nil // as a camera's, from the world
	return e
}

// find returns the last parameter of that name and one of those types, or else
// the one that Attribute set, or else nil.
func (e *element) find(name string, types valueType) *param {
	e.known = append(e.known, knownParam{name, types})
	for _, params := range [2][]param{e.params, e.attributes[attributeTargets[e.directive.name]]} {
		for i := len(params) - 1; i >= 0; i-- {
			if p := &params[i]; p.name == name && p.typ&types != 0 {
				p.used = true
				return p
			}
		}
	}
	return nil
}

// findN is find for a parameter of exactly n values.
func (e *element) findN(name string, types valueType, n int) *param {
	if p := e.find(name, types); p != nil && e.hasCount(p, n) {
		return p
	}
	return nil
}

func (e *element) hasCount(p *param, n int) bool {
	if p.count() != n {
		e.fail(p.pos, "%q needs %s, not %d", p, plural(n, "value"), p.count())
	}
	return p.count() == n
}

// peek is like find, but does not use the parameter, and does not look at what Attribute set.
func (e *element) peek(name string, types valueType) *param {
	for i := len(e.params) - 1; i >= 0; i-- {
		if p := &e.params[i]; p.name == name && p.typ&types != 0 {
			return p
		}
	}
	return nil
}

// has reports whether there is a parameter of that name, and does not use it.
func (e *element) has(name string) bool {
	named := func(p param) bool { return p.name == name }
	return slices.ContainsFunc(e.params, named) || slices.ContainsFunc(e.attributes[attributeTargets[e.directive.name]], named)
}

// either returns the name under which a parameter is given: pbrt-v3's if it is there, else pbrt-v4's.
func (e *element) either(v4, v3 string) string {
	if e.has(v3) && !e.has(v4) {
		return v3
	}
	return v4
}

// ignore accepts parameters that have no bearing on the picture.
func (e *element) ignore(names ...string) {
	for _, name := range names {
		e.find(name, typeAny)
	}
}

// ignoreRest accepts all parameters, of an element whose stand-in has had its warning.
func (e *element) ignoreRest() {
	for i := range e.params {
		e.params[i].used = true
	}
}

// require fails for want of a parameter unless p is there, and reports whether it is.
func (e *element) require(p *param, declaration string) bool {
	if p == nil {
		e.fail(e.pos, "%s %q needs %q", e.directive.name, e.kind(), declaration)
	}
	return p != nil
}

// limits is the range of a number, with the words for it.
type limits struct {
	lo, hi float32
	words  string
}

var (
	anyNumber   = limits{-math.MaxFloat32, math.MaxFloat32, "finite"}
	notNegative = limits{0, math.MaxFloat32, "zero or more"}
	positive    = limits{math.SmallestNonzeroFloat32, math.MaxFloat32, "positive"}
)

func (e *element) inRange(p *param, x float32, l limits) bool {
	if x < l.lo || x > l.hi {
		e.fail(p.pos, "%q must be %s, not %v", p, l.words, x)
		return false
	}
	return true
}

func (e *element) float(name string, fallback float32, l limits) float32 {
	if p := e.findN(name, typeFloat, 1); p != nil && e.inRange(p, p.floats[0], l) {
		return p.floats[0]
	}
	return fallback
}

func (e *element) integer(name string, fallback, lo, hi int) int {
	p := e.findN(name, typeInteger, 1)
	if p == nil {
		return fallback
	}
	if n := int(p.ints[0]); lo <= n && n <= hi {
		return n
	}
	e.fail(p.pos, "%q must be from %d to %d, not %d", p, lo, hi, p.ints[0])
	return fallback
}

func (e *element) boolean(name string, fallback bool) bool {
	if p := e.findN(name, typeBool, 1); p != nil {
		return p.strings[0] == "true"
	}
	return fallback
}

func (e *element) vector(name string, fallback geom.Vec) geom.Vec {
	if p := e.findN(name, typeTriple, 3); p != nil {
		return vec(p.floats)
	}
	return fallback
}

// text returns a parameter that is one string, or nil if there is none or it is empty.
func (e *element) text(name string) *param {
	if p := e.findN(name, typeString, 1); p != nil && p.strings[0] != "" {
		return p
	}
	return nil
}

// choice returns the meaning of a parameter that is one of some strings.
func choice[T any](e *element, name, fallback string, meanings map[string]T) T {
	p := e.text(name)
	if p == nil {
		return meanings[fallback]
	}
	meaning, ok := meanings[p.strings[0]]
	if !ok {
		e.fail(p.pos, "%q must be one of %q, not %q", p, keys(meanings), p.strings[0])
		return meanings[fallback]
	}
	return meaning
}

// dispatch calls the builder for a type of shape, light, material and so on.
func dispatch[T any](e *element, what, kind string, builders map[string]func(*element) T) (result T) {
	if build, ok := builders[kind]; ok {
		return build(e)
	}
	e.fail(e.pos, "unknown %s %q%s", what, kind, suggest(kind, keys(builders)))
	return result
}

// vectors returns the values of p, which may be nil, in groups of the size of
// V. They are not copied: a mesh may have millions.
func vectors[V geom.Vec | geom.Vec2 | spectrum.RGB](e *element, p *param) []V {
	if p == nil || len(p.floats) == 0 {
		return nil
	}
	var v V
	size := int(unsafe.Sizeof(v) / unsafe.Sizeof(p.floats[0]))
	if len(p.floats)%size != 0 {
		e.fail(p.pos, "%q needs a multiple of %d values, not %d", p, size, len(p.floats))
		return nil
	}
	return unsafe.Slice((*V)(unsafe.Pointer(&p.floats[0])), len(p.floats)/size)
}

// unsigned returns integers that are not negative without copying them.
func unsigned(ints []int32) []uint32 {
	return unsafe.Slice((*uint32)(unsafe.Pointer(unsafe.SliceData(ints))), len(ints))
}

// finish warns of the parameters that nothing has used.
func (e *element) finish() {
	for i := range e.params {
		if p := &e.params[i]; !p.used && e.err == nil {
			e.explainUnused(p)
		}
	}
	e.known = nil
}

func (e *element) explainUnused(p *param) {
	var names []string
	var types valueType
	for _, k := range e.known {
		if names = append(names, k.name); k.name == p.name {
			types |= k.types
		}
	}
	switch best, _ := spelling.Nearest(p.name, names); {
	case types&p.typ != 0:
		e.warn(p.pos, "parameter %q is given again later; the last one counts", p)
	case types != 0:
		e.warn(p.pos, "parameter %q is unused; its type should be %v", p, types)
	case best != "":
		e.warn(p.pos, "parameter %q is unknown or unused here; the nearest known name is %q", p, best)
	default:
		e.warn(p.pos, "parameter %q is unused; this %s takes none", p, e.directive.name)
	}
}
