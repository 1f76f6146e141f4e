package stage

import (
	"image"
	"slices"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/camera"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/scene/internal/survey"
)

// Turntable takes a shot's camera round a vertical axis.
type Turntable struct {
	Pivot *[3]float64 // a point on that axis, in the file's coordinates; nil to have one found
}

// findPivot returns the middle of a model. A scene may be mostly floor or walls, so for that it returns the middle
// of the thing that is in the middle of the picture, unless the camera looks between its subjects at a backdrop.
func (s *Shot) findPivot(w *world.World) geom.Vec {
	if p := s.turntable.Pivot; p != nil {
		return survey.Point(*p).Sub(s.origin).Rounded()
	}
	rays, eye, dir := world.NewIntersector(w), w.Camera.ToWorld.Origin(), w.Camera.ToWorld.Vector(geom.Vec{Z: 1}).Unit()
	switch {
	case s.extent.box.IsEmpty():
		return eye
	case s.options.IsModel:
		return s.extent.box.Centre()
	}
	const backdrop = 2 // times as far away as the foreground
	var entry, exit geom.Surface
	isSky, depth := rays.IntersectFromCamera(&entry, eye, dir, geom.Far).Primitive == nil, foregroundDepth(w, rays, dir)
	switch {
	case depth > 0 && (isSky || entry.P.Sub(eye).Len() > backdrop*depth):
		return eye.AddScaled(dir, depth)
	case isSky:
		return s.extent.box.Centre()
	case rays.Intersect(&exit, entry.RayOrigin(dir), dir, geom.Far).Primitive != nil && entry.Ng.Dot(dir) < 0 && exit.Ng.Dot(dir) > 0:
		return entry.P.Add(exit.P).Scale(0.5)
	}
	return entry.P
}

// foregroundDepth returns the lower quartile of the depths of the surfaces in the middle half of the picture, or zero if there are none.
func foregroundDepth(w *world.World, rays *world.Intersector, ahead geom.Vec) float32 {
	const side = 16 // rays
	film := image.Pt(w.Film.Width, w.Film.Height)
	lens := camera.New(&w.Camera, film, image.Rectangle{Max: film})
	along := func(i, pixels int) float32 { return float32(pixels) * (0.25 + (float32(i)+0.5)/(2*side)) }
	var depths []float32
	for i := range side * side {
		var hit geom.Surface
		origin, dir, density := lens.Ray(geom.Vec2{X: along(i%side, film.X), Y: along(i/side, film.Y)}, geom.Vec2{})
		if density > 0 && rays.IntersectFromCamera(&hit, origin, dir, geom.Far).Primitive != nil {
			depths = append(depths, hit.P.Sub(origin).Dot(ahead))
		}
	}
	if len(depths) == 0 {
		return 0
	}
	slices.Sort(depths)
	return depths[len(depths)/4]
}

// turned returns a pose's camera, some degrees round the turntable.
func (s *Shot) turned(c model.Camera, pose *model.Scene, degrees float64) model.Camera {
	pivot, turn := s.pivot.Add(s.shiftTo(pose)), s.axes.turn(degrees)
	about := geom.Translation(pivot.Sub(turn.Vector(pivot)))
	c.ToWorld, c.Motion = about.Mul(turn.Mul(c.ToWorld)), nil
	return c
}

// Turned returns where a point, in the file's coordinates, is when it has gone some degrees round the turntable with the camera.
func (s *Shot) Turned(p [3]float64, degrees float64) [3]float64 {
	pivot := survey.PointOf(s.pivot).Add(s.origin)
	return survey.TransformOf(s.axes.turn(degrees)).Vector(survey.Point(p).Sub(pivot)).Add(pivot)
}

// swept returns a box that holds a model, which is within box, however it is turned about the vertical through
// that box's middle. If the model does not move, the box is as narrow as its vertices allow.
func swept(pose *model.Scene, box geom.Box, moves bool) geom.Box {
	centre := box.Centre()
	level := func(v geom.Vec) float32 { return geom.V(v.X, 0, v.Z).Len() }
	radius := level(box.Size()) / 2
	if !moves && len(pose.Instances) == 0 {
		radius = 0
		for i := range pose.Shapes {
			s := &pose.Shapes[i]
			for _, index := range s.Mesh.Indices {
				radius = max(radius, level(s.ToWorld.Point(s.Mesh.Positions[index]).Sub(centre)))
			}
		}
	}
	return geom.Box{Min: geom.V(centre.X-radius, box.Min.Y, centre.Z-radius), Max: geom.V(centre.X+radius, box.Max.Y, centre.Z+radius)}
}
