package pbrt

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/survey"
)

// interval is a stretch of the file's time.
type interval struct{ start, end float32 }

func (r *reader) transformTimes(s *statement) {
	if r.keyframes = (interval{float32(s.numbers[0]), float32(s.numbers[1])}); r.keyframes.end < r.keyframes.start {
		r.fail(s.pos, "the second time of TransformTimes is earlier than the first")
	}
}

// motionBetween returns the motion from one transform to the other, or nil if they are the same or there can be none.
func (e *element) motionBetween(t transforms) *geom.Motion {
	if t[0] == t[1] {
		return nil
	}
	if t == e.lastMoved { // so that successive shapes share one motion
		return e.lastMotion
	}
	exposed := func(time float32) float32 { // with the shutter's times at 0 and 1
		open := float64(e.shutter.start)
		return float32(min(max((float64(time)-open)/max(float64(e.shutter.end)-open, 1e-30), -1e9), 1e9))
	}
	motion, ok := geom.NewMotion(t[0], t[1], exposed(e.keyframes.start), exposed(e.keyframes.end))
	if !ok {
		e.warn(e.pos, "the transform of this %s would be singular at some time; it stays where it starts", e.directive.name)
		return nil
	}
	e.markChangedLook()
	e.lastMoved, e.lastMotion = t, motion
	return motion
}

// shapeMotion returns the motion of a shape, or nil if it stands still.
func (e *element) shapeMotion(s *model.Shape) *geom.Motion {
	if s.Emission != nil && e.ctm[0] != e.ctm[1] {
		e.warnOfMovingLight()
		return nil
	}
	return e.motionBetween(e.ctm)
}

// instanceMotions returns the motions that take an object to the world, the outermost first, or nil if it stands still.
//
// The translation and the rotation of a motion change evenly, so there is one point that moves in a straight line while
// the rest turns about it. For a shape that is the origin of its space. But pbrt-v4 takes an instance's transform
// into its rendering space on both sides before it interpolates, and so turns it about the point of the object's
// space that has the coordinates of the camera.
func (e *element) instanceMotions(o *object) []*geom.Motion {
	motion := e.motionBetween(e.ctm)
	if motion == nil {
		return nil
	}
	var pivot survey.Point
	if !e.v3 && !e.inWorldSpace {
		pivot = e.cameraPosition()
	}
	if !motion.Turns() || pivot == o.origin {
		return []*geom.Motion{motion}
	}
	about := e.motionBetween(e.exact.between(pivot, e.outer))
	if about == nil {
		return []*geom.Motion{motion}
	}
	shift := o.origin.Sub(pivot).Rounded()
	plain, turned := motion.At(0.5), about.At(0.5)
	size := plain.Box(o.bounds).Size().MaxAbs()
	if pivot != (survey.Point{}) && turned.Point(shift).Sub(plain.Origin()).MaxAbs() > size/4 {
		e.warn(e.pos, `as in pbrt-v4, this instance turns about the camera's position, which takes it far out of its way; `+
			`with Option "string rendercoordsys" "world" it turns about its own origin`)
	}
	e.markNewerLook()
	return []*geom.Motion{about, atRest(geom.Translation(shift))}
}

// atRest returns the motion that stays at an invertible transform.
func atRest(t geom.Transform) *geom.Motion {
	motion, _ := geom.NewMotion(t, t, 0, 1)
	return motion
}

func (e *element) warnOfMovingLight() {
	e.warn(e.pos, "as in pbrt-v4, an area light cannot move; it stays where it starts")
}

// movingGroup is shapes that move together.
type movingGroup struct {
	motion *geom.Motion
	object *model.Object
	bounds geom.Box // before the motion
}

// withMoving adds a shape to the last of some groups if it moves with that one, and else starts another.
func withMoving(groups []movingGroup, s *model.Shape, motion *geom.Motion) []movingGroup {
	if len(groups) == 0 || groups[len(groups)-1].motion != motion {
		groups = append(groups, movingGroup{motion, new(model.Object), geom.EmptyBox()})
	}
	g := &groups[len(groups)-1]
	g.object.Shapes, g.bounds = append(g.object.Shapes, *s), g.bounds.Union(worldBounds(s))
	return groups
}

// movingInstance returns an instance that has some motions, the outermost first.
func movingInstance(object *model.Object, motions ...*geom.Motion) model.Instance {
	in := model.Instance{Object: object, ToWorld: geom.Identity(), Motions: motions}
	for _, m := range motions {
		in.ToWorld = in.ToWorld.Mul(m.At(0))
	}
	return in
}
