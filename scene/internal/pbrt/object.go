package pbrt

import (
	"cmp"
	"slices"

	"golang.org/x/text/unicode/norm"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/survey"
)

// object is what stands between ObjectBegin and ObjectEnd.
type object struct {
	origin survey.Point // what its coordinates are measured from
	bounds geom.Box     // of what is shared, and of the emitters
	shared model.Object

	// Each instance places these apart.
	moving []movingGroup
	nested []nestedInstance // those of models

	// Each instance gets a copy of these, since a light has one place.
	emitters []model.Shape
	lights   []model.Light // those of models
}

// nestedInstance is an instance in the space of an object.
type nestedInstance struct {
	model.Instance
	bounds geom.Box // of its own Object
}

func (r *reader) objectBegin(s *statement) {
	if r.state.members != nil {
		r.fail(s.pos, "ObjectBegin is not allowed inside another object")
	}
	r.begin(s)
	r.state.members = new([]*element)
	r.later(r.objects.define(r.element(s), (*element).object).check)
}

// object builds the members of the object that e begins.
func (e *element) object() *object {
	o, name := &object{bounds: geom.EmptyBox()}, norm.NFC.String(e.kind())
	if e.precise {
		o.origin = originOf(extentOfMembers(*e.members))
	}
	for _, member := range *e.members {
		if e.err != nil {
			break
		}
		if e.precise {
			member.measureFrom(survey.Point{}, o.origin)
		}
		if member.kind() == "model" {
			member.addModel(o)
		} else if s, motion, ok := member.shape(); ok {
			s.Name = cmp.Or(member.label("name"), name)
			o.add(&s, motion)
		}
	}
	return o
}

// add takes a shape, and its motion if it has one.
func (o *object) add(s *model.Shape, motion *geom.Motion) {
	if motion != nil {
		o.moving = withMoving(o.moving, s, motion)
		return
	}
	if o.bounds = o.bounds.Union(worldBounds(s)); s.Emission != nil {
		o.emitters = append(o.emitters, *s)
	} else {
		o.shared.Shapes = append(o.shared.Shapes, *s)
	}
}

func (r *reader) objectInstance(s *statement) {
	if r.state.members != nil {
		r.fail(s.pos, "ObjectInstance is not allowed inside an object")
	}
	e := r.element(s)
	r.placed = append(r.placed, e)
	r.later(e.placeInstance)
}

func (e *element) placeInstance() {
	o := e.objects.use(e, e.pos, e.kind())
	if o == nil {
		return
	}
	if e.precise {
		e.measureFrom(o.origin, e.outer)
	}
	if e.isFlattened() {
		e.warn(e.pos, "the transform of this instance is singular; it is left out")
		return
	}
	place := model.Instance{Object: &o.shared, ToWorld: e.startTransform(), HiddenFromCamera: !e.boolean("visibletocamera", true)}
	group := e.label("lightgroup")
	if place.Name = e.label("name"); place.HiddenFromCamera {
		e.markNewerLook()
	}
	start := place.ToWorld
	if motions := e.instanceMotions(o); motions != nil {
		place.ToWorld, place.Motions = movingInstance(nil, motions...).ToWorld, motions
		if e.checkRange("instance", place.Box(o.bounds)); len(o.emitters)+len(o.lights) > 0 {
			e.warnOfMovingLight()
		}
	}
	e.checkRange("instance", start.Box(o.bounds))
	if e.copied += len(o.emitters) + len(o.lights) + len(o.moving) + len(o.nested); e.copied > maxRepeats {
		e.fail(e.pos, "instances place more than %d lights, moving shapes and parts of models", maxRepeats)
	}
	if e.err != nil {
		return
	}
	if len(o.shared.Shapes) > 0 {
		e.scene.Instances = append(e.scene.Instances, place)
	}
	for _, s := range o.emitters {
		s.ToWorld, s.HiddenFromCamera = start.Mul(s.ToWorld), s.HiddenFromCamera || place.HiddenFromCamera
		s.Name, s.Emission = cmp.Or(place.Name, s.Name), inGroup(s.Emission, group)
		e.invert(s.ToWorld)
		e.scene.Shapes = append(e.scene.Shapes, s)
	}
	for _, l := range o.lights {
		l.Group = cmp.Or(group, l.Group)
		e.scene.Lights = append(e.scene.Lights, e.movedLight(l, start))
	}
	for _, g := range o.moving {
		e.scene.Instances = append(e.scene.Instances, e.nest(&place, nestedInstance{movingInstance(g.object, g.motion), g.bounds}))
	}
	for _, n := range o.nested {
		e.scene.Instances = append(e.scene.Instances, e.nest(&place, n))
	}
}

// nest returns an instance as it is once an outer one has placed it.
func (e *element) nest(outer *model.Instance, inner nestedInstance) model.Instance {
	in := model.Instance{Object: inner.Object, ToWorld: outer.ToWorld.Mul(inner.ToWorld)}
	if e.invert(in.ToWorld); e.err == nil && (outer.Motions != nil || inner.Motions != nil) {
		in = movingInstance(inner.Object, slices.Concat(motionsOf(outer), motionsOf(&inner.Instance))...)
	}
	in.HiddenFromCamera, in.Name = outer.HiddenFromCamera || inner.HiddenFromCamera, cmp.Or(outer.Name, inner.Name)
	e.checkRange("instance", in.Box(inner.bounds))
	return in
}

// motionsOf returns at least one motion, even for an instance that stands still.
func motionsOf(in *model.Instance) []*geom.Motion {
	if in.Motions == nil {
		return []*geom.Motion{atRest(in.ToWorld)}
	}
	return in.Motions
}
