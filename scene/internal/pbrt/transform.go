package pbrt

import (
	"golang.org/x/text/unicode/norm"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/scene/internal/survey"
)

// transforms has a transform for the start of the exposure and one for its end.
type transforms [2]geom.Transform

func still(t geom.Transform) transforms { return transforms{t, t} }

func vec(v []float32) geom.Vec { return geom.V(v[0], v[1], v[2]) }

// exactTransforms are transforms in double precision. They serve only in a scene that needs them: see origin.go.
type exactTransforms [2]survey.Transform

// concat applies a transform, which is given in both precisions, before the current one.
func (r *reader) concat(t geom.Transform, exact survey.Transform) {
	product := *r.state.exact
	for i, frozen := range r.state.frozen {
		if !frozen {
			r.state.ctm[i], product[i] = r.state.ctm[i].Mul(t), product[i].Mul(exact)
			r.reach.note(&r.state.ctm[i], &product[i])
		}
	}
	r.state.exact = &product
}

func (r *reader) identity(*statement) {
	exact := *r.state.exact
	for i, frozen := range r.state.frozen {
		if !frozen {
			r.state.ctm[i], exact[i] = geom.Identity(), survey.Identity()
		}
	}
	r.state.exact = &exact
}

func (r *reader) translate(s *statement) {
	d := survey.Point(s.numbers)
	r.concat(geom.Translation(d.Rounded()), survey.Translation(d))
}

func (r *reader) scale(s *statement) {
	factors := survey.Point(s.numbers)
	r.concat(geom.Scaling(factors.Rounded()), survey.Scaling(factors))
}

func (r *reader) rotate(s *statement) {
	switch degrees, axis := s.numbers[0], survey.Point(s.numbers[1:]); {
	case float32(degrees) == 0: // exporters write Rotate 0 0 0 0
	case !axis.Rounded().Unit().IsFinite():
		r.fail(s.pos, "the axis of Rotate has no length")
	default:
		r.concat(geom.Rotation(float32(degrees), axis.Rounded()), survey.Rotation(degrees, axis))
	}
}

func (r *reader) lookAt(s *statement) {
	eye, target, up := survey.Point(s.numbers), survey.Point(s.numbers[3:]), survey.Point(s.numbers[6:])
	exact := survey.LookAt(eye, target, up)
	toWorld, ok := geom.LookAt(eye.Rounded(), target.Rounded(), up.Rounded())
	if !ok { // far from the origin, rounding alone may have done that
		_, ok = geom.LookAt(geom.Vec{}, target.Sub(eye).Rounded(), up.Rounded())
		toWorld = exact.Rounded()
	}
	toCamera, invertible := toWorld.Inverse()
	if !ok || !invertible {
		r.fail(s.pos, "LookAt is singular: the eye is at the target, or up lies along the line of sight")
	}
	if r.section == beforeWorld {
		r.scene.Upright = toCamera.Vector(up.Rounded().Unit())
	}
	r.concat(toCamera, exact.Inverse())
}

func (r *reader) transform(s *statement) {
	r.identity(s)
	r.concatTransform(s)
}

// concatTransform takes a homogeneous matrix, column by column.
func (r *reader) concatTransform(s *statement) {
	const roundOff = 1e-6 // what exporters leave in the last row after inverting a matrix
	m, w := s.numbers, float32(s.numbers[15])
	if w == 0 || (survey.Point{m[3], m[7], m[11]}).Rounded().MaxAbs() > roundOff*geom.Abs(w) {
		r.fail(s.pos, "%s is singular or not affine: its numbers 4, 8, 12 and 16 should be 0, 0, 0 and 1", s.directive.name)
	}
	column := func(i int) geom.Vec { return survey.Point(m[4*i:]).Rounded().Scale(1 / w) }
	exact := func(i int) survey.Point { return survey.Point(m[4*i:]).Scale(1 / m[15]) }
	r.concat(geom.FromColumns(column(0), column(1), column(2), column(3)), survey.Transform{X: exact(0), Y: exact(1), Z: exact(2), Origin: exact(3)})
}

func (r *reader) coordinateSystem(s *statement) { r.nameSpace(norm.NFC.String(s.kind())) }

// nameSpace gives a name to the current transform.
func (r *reader) nameSpace(name string) {
	r.spaces[name], r.exactSpaces[name] = r.state.ctm, r.state.exact
}

func (r *reader) coordSysTransform(s *statement) {
	name := norm.NFC.String(s.kind())
	if r.exactSpaces[name] == nil {
		r.warn(s.pos, "coordinate system %q is not defined; the transform stays as it is", s.kind())
		return
	}
	r.state.ctm, r.state.exact = r.spaces[name], r.exactSpaces[name]
}

func (r *reader) activeTransform(s *statement) {
	switch s.kind() {
	case "All":
		r.state.frozen = [2]bool{false, false}
	case "StartTime":
		r.state.frozen = [2]bool{false, true}
	case "EndTime":
		r.state.frozen = [2]bool{true, false}
	default:
		r.fail(s.pos, "ActiveTransform takes All, StartTime or EndTime, not %q", s.kind())
	}
}

// toWorld returns the transform that was current at e, for something that cannot move.
func (e *element) toWorld() geom.Transform {
	if e.ctm[0] != e.ctm[1] {
		e.warn(e.pos, "as in pbrt, lights, media and textures cannot move; they stay where they start")
	}
	return e.startTransform()
}

// startTransform returns the first of the two transforms that were current at e.
func (e *element) startTransform() geom.Transform {
	e.invert(e.ctm[0])
	return e.ctm[0]
}

// fromWorld returns the inverse of toWorld.
func (e *element) fromWorld() geom.Transform { return e.invert(e.toWorld()) }

// within returns the transform that applies local and then toWorld.
func (e *element) within(local geom.Transform) geom.Transform {
	outer := e.toWorld()
	t := outer.Mul(local)
	e.invert(t)
	return t
}

func (e *element) invert(t geom.Transform) geom.Transform {
	inverse, ok := t.Inverse()
	if !ok {
		e.fail(e.pos, "the transform of this %s is singular, or too large for single precision", e.directive.name)
	}
	return inverse
}
