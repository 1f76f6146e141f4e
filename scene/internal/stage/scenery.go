package stage

import (
	"maps"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/system/recent"
)

// scenery knows which shapes of a shot stand still: those that are alike in all the poses that it has
// surveyed. It goes by their geometry and not by what a file says, so it serves every format.
// If it is wrong about a frame, that frame has more trees to build, and looks no different.
type scenery struct {
	still, last map[placed]bool // what has been in every pose, and in the last
	moves       bool            // some shape or instance differs between poses
}

// placed identifies a shape or an instance, as far as rays can tell.
type placed struct {
	geometry uint64
	toWorld  geom.Transform
}

func placedShape(s *model.Shape) placed {
	var parts [2]uint64
	switch q := s.Quadric; {
	case s.Mesh != nil:
		parts = [2]uint64{recent.Digest(s.Mesh.Positions), recent.Digest(s.Mesh.Indices)}
	case s.Curve != nil:
		parts[0] = recent.Digest(s.Curve.Spans)
	case q != nil:
		parts[1] = recent.Digest([]float32{float32(q.Kind), q.Radius, q.InnerRadius, q.ZMin, q.ZMax, q.PhiMax})
	}
	return placed{recent.Digest(parts[:]), s.ToWorld}
}

func digestOfObject(o *model.Object) (digest uint64) {
	for i := range o.Shapes {
		p := placedShape(&o.Shapes[i])
		digest = recent.Digest([]uint64{digest, p.geometry, recent.Digest(p.toWorld[:])})
	}
	return digest
}

// survey notes a pose, and returns the part of it that was not in the last.
func (s *scenery) survey(pose *model.Scene) (changed *model.Scene) {
	changed = &model.Scene{Origin: pose.Origin}
	now := make(map[placed]bool, len(s.last))
	isNew := func(p placed) bool {
		now[p] = true
		return !s.last[p]
	}
	for i := range pose.Shapes {
		if isNew(placedShape(&pose.Shapes[i])) {
			changed.Shapes = append(changed.Shapes, pose.Shapes[i])
		}
	}
	objects := map[*model.Object]uint64{}
	for _, in := range pose.Instances {
		if _, known := objects[in.Object]; !known {
			objects[in.Object] = digestOfObject(in.Object)
		}
		if isNew(placed{objects[in.Object], in.ToWorld}) {
			changed.Instances = append(changed.Instances, in)
		}
	}
	if s.last == nil {
		s.still = maps.Clone(now)
	}
	maps.DeleteFunc(s.still, func(p placed, _ bool) bool { return !now[p] })
	s.moves, s.last = s.moves || s.last != nil && !maps.Equal(s.last, now), now
	return changed
}

// regroup makes one object of all the shapes that stand still, and one of each run of meshes that move
// together. Each then has a tree that serves from frame to frame, unless it is deformed, and only the small
// tree above them is built again. Objects cannot emit, so what does stays in that one.
func (s *scenery) regroup(pose *model.Scene) {
	if !s.moves {
		return
	}
	shapes, still := pose.Shapes, new(model.Object)
	pose.Shapes = nil
	for len(shapes) > 0 {
		run := shapes[:runLength(shapes)]
		moving, isStill := new(model.Object), s.stillAmong(run)
		for i, shape := range run {
			switch {
			case shape.Emission != nil || !isStill[i] && shape.Mesh == nil:
				pose.Shapes = append(pose.Shapes, shape)
			case isStill[i]:
				still.Shapes = append(still.Shapes, shape)
			default:
				shape.ToWorld = geom.Identity()
				moving.Shapes = append(moving.Shapes, shape)
			}
		}
		if len(moving.Shapes) > 0 {
			pose.Instances = append(pose.Instances, model.Instance{Object: moving, ToWorld: run[0].ToWorld})
		}
		shapes = shapes[len(run):]
	}
	if len(still.Shapes) > 0 {
		pose.Instances = append(pose.Instances, model.Instance{Object: still, ToWorld: geom.Identity()})
	}
}

// runLength returns how many of the first shapes are parts of one thing: they have one name and one transform.
func runLength(shapes []model.Shape) int {
	n := 1
	for n < len(shapes) && shapes[n].ToWorld == shapes[0].ToWorld && shapes[n].Name == shapes[0].Name {
		n++
	}
	return n
}

// stillAmong says which shapes of a run stand still. The parts of a solid close it only within one object, so they move together.
func (s *scenery) stillAmong(run []model.Shape) []bool {
	isStill, solidMoves := make([]bool, len(run)), false
	for i := range run {
		isStill[i] = s.still[placedShape(&run[i])]
		solidMoves = solidMoves || run[i].Solid && !isStill[i]
	}
	for i := range run {
		isStill[i] = isStill[i] && (!solidMoves || !run[i].Solid)
	}
	return isStill
}
