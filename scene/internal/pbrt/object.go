package pbrt

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
)

// object is what stands between ObjectBegin and ObjectEnd.
type object struct {
	bounds   geom.Box
	shared   model.Object
	moving   []movingGroup // each instance places these apart
	emitters []model.Shape // each instance gets a copy of these, since a light has one place
}

func (r *reader) objectBegin(s *statement) {
	if r.state.members != nil {
		r.fail(s.pos, "ObjectBegin is not allowed inside another object")
	}
	r.begin(s)
	members := new([]*element)
	r.state.members = members
	r.later(r.objects.define(r.element(s), func(*element) *object { return newObject(*members) }).check)
}

func newObject(members []*element) *object {
	o := &object{bounds: geom.EmptyBox()}
	for _, e := range members {
		if e.err != nil {
			break
		}
		s, motion, ok := e.shape()
		if motion == nil {
			o.bounds = o.bounds.Union(worldBounds(&s))
		}
		switch {
		case !ok:
		case motion != nil:
			o.moving = withMoving(o.moving, &s, motion)
		case s.Emission != nil:
			o.emitters = append(o.emitters, s)
		default:
			o.shared.Shapes = append(o.shared.Shapes, s)
		}
	}
	return o
}

func (r *reader) objectInstance(s *statement) {
	if r.state.members != nil {
		r.fail(s.pos, "ObjectInstance is not allowed inside an object")
	}
	r.later(r.element(s).placeInstance)
}

func (e *element) placeInstance() {
	o := e.objects.use(e, e.pos, e.kind())
	if o == nil {
		return
	}
	if e.isFlattened() {
		e.warn(e.pos, "the transform of this instance is singular; it is left out")
		return
	}
	toWorld, motion := e.startTransform(), e.motionBetween(e.ctm)
	hidden, first := !e.boolean("visibletocamera", true), len(e.scene.Instances)
	switch {
	case motion != nil:
		e.checkRange("instance", motion.Box(o.bounds))
		if len(o.shared.Shapes) > 0 {
			e.placeMoving(&o.shared, motion)
		}
		if len(o.emitters) > 0 {
			e.warnOfMovingLight()
		}
	case len(o.shared.Shapes) > 0:
		e.scene.Instances = append(e.scene.Instances, model.Instance{Object: &o.shared, ToWorld: toWorld})
	}
	e.checkRange("instance", toWorld.Box(o.bounds))
	if e.copied += len(o.emitters) + len(o.moving); e.copied > maxRepeats {
		e.fail(e.pos, "instances place more than %d emitting or moving shapes", maxRepeats)
	}
	if e.err != nil {
		return
	}
	for _, s := range o.emitters {
		s.ToWorld, s.HiddenFromCamera = toWorld.Mul(s.ToWorld), s.HiddenFromCamera || hidden
		e.invert(s.ToWorld)
		e.scene.Shapes = append(e.scene.Shapes, s)
	}
	for _, g := range o.moving {
		if motion == nil {
			motion, _ = geom.NewMotion(toWorld, toWorld, 0, 1)
		}
		in := e.placeMoving(g.object, motion, g.motion)
		e.invert(in.ToWorld)
		e.checkRange("instance", in.Box(g.bounds))
	}
	for i := range e.scene.Instances[first:] {
		e.scene.Instances[first+i].HiddenFromCamera = hidden
	}
}
