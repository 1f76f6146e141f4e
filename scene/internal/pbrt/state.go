package pbrt

import (
	"strings"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/source"
)

// state is the graphics state. Copies share what it points to, which never changes.
type state struct {
	ctm        transforms
	exact      *exactTransforms // ctm in double precision
	frozen     [2]bool          // which of ctm ActiveTransform has switched off
	reversed   bool
	space      *spectrum.Space
	attributes map[string][]param // by target
	material   *definition[material]
	emission   *definition[*model.Emission] // or nil
	boundary   *statement                   // the last MediumInterface, or nil
	members    *[]*element                  // the shapes of the open object, or nil
}

// block is an open AttributeBegin, TransformBegin, ObjectBegin or Import.
type block struct {
	opener *statement
	saved  state
	onEnd  []func()
}

func (r *reader) begin(s *statement) {
	if len(r.blocks) == maxBlockDepth {
		r.fail(s.pos, "blocks are nested more than %d deep", maxBlockDepth)
	}
	r.blocks = append(r.blocks, block{opener: s, saved: r.state})
}

func (r *reader) end(s *statement) {
	name := s.directive.name
	if len(r.blocks) == 0 || r.innermost().opener.file != nil {
		r.fail(s.pos, "%s has no %sBegin", name, strings.TrimSuffix(name, "End"))
		return
	}
	// pbrt-v4 does not tell TransformBegin from AttributeBegin.
	if opener := r.innermost().opener; (name == "ObjectEnd") != (opener.directive.name == "ObjectBegin") {
		r.fail(s.pos, "%s does not match the %s at %v", name, opener.directive.name, opener.pos)
	}
	r.closeBlock()
}

func (r *reader) innermost() *block { return &r.blocks[len(r.blocks)-1] }

// closeBlock restores the state. In pbrt-v3, TransformEnd restores only the transform.
func (r *reader) closeBlock() {
	b := *r.innermost()
	r.blocks = r.blocks[:len(r.blocks)-1]
	if r.v3 && b.opener.directive.name == "TransformBegin" {
		r.state.ctm, r.state.exact, r.state.frozen = b.saved.ctm, b.saved.exact, b.saved.frozen
		if len(r.blocks) > 0 {
			r.innermost().onEnd = append(r.innermost().onEnd, b.onEnd...)
		}
		return
	}
	r.state = b.saved
	for i := len(b.onEnd) - 1; i >= 0; i-- {
		b.onEnd[i]()
	}
}

// requireClosed fails if more than depth blocks are open.
func (r *reader) requireClosed(depth int) {
	if len(r.blocks) > depth {
		opener := r.innermost().opener
		r.fail(opener.pos, "%s is never ended", opener.directive.name)
	}
}

// importFile includes a file whose changes to the state end with it.
func (r *reader) importFile(s *statement) {
	r.begin(s)
	depth := len(r.blocks)
	r.walk(s.file)
	if r.requireClosed(depth); r.err == nil {
		r.closeBlock()
	}
}

func (r *reader) worldBegin(*statement) {
	r.section = inWorld
	r.state.frozen = [2]bool{}
	r.identity(nil)
	r.nameSpace("world")
}

// worldEnd shows that the file is whole, so blocks that are still open do no harm.
func (r *reader) worldEnd(*statement) {
	r.section = afterWorld
	for _, b := range r.blocks {
		r.warn(b.opener.pos, "%s is never ended; WorldEnd ends it", b.opener.directive.name)
	}
}

// endWalk checks for the signs of a truncated file, which ends at pos.
func (r *reader) endWalk(pos source.Pos) {
	switch r.section {
	case beforeWorld:
		r.fail(pos, "the file ends before WorldBegin")
	case inWorld:
		r.requireClosed(0)
		if r.v3 {
			r.warn(pos, "this pbrt-v3 file ends without WorldEnd; it may be truncated")
		}
	}
}

func (r *reader) reverseOrientation(*statement) { r.state.reversed = !r.state.reversed }

func (r *reader) mediumInterface(s *statement) { r.state.boundary = s }
