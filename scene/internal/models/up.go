package models

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/survey"
)

// standUp turns all of a model, so that a signed axis becomes +y. It turns about x, or about z if that axis is x.
func standUp(s *model.Scene, up geom.Vec) {
	if up == (geom.Vec{Y: 1}) {
		return
	}
	right := geom.Vec{X: 1}
	if up.X != 0 {
		right = geom.Vec{Y: -up.X}
	}
	front := right.Cross(up)
	turn := geom.FromColumns(geom.V(right.X, up.X, front.X), geom.V(right.Y, up.Y, front.Y), geom.V(right.Z, up.Z, front.Z), geom.Vec{})

	for i := range s.Shapes {
		s.Shapes[i].ToWorld = turn.Mul(s.Shapes[i].ToWorld)
	}
	for i := range s.Instances {
		s.Instances[i].ToWorld = turn.Mul(s.Instances[i].ToWorld)
	}
	for i := range s.Lights {
		s.Lights[i].ToWorld = turn.Mul(s.Lights[i].ToWorld)
	}
	for i := range s.Cameras {
		s.Cameras[i].Camera.ToWorld = turn.Mul(s.Cameras[i].Camera.ToWorld)
	}
	if s.Camera != (model.Camera{}) {
		s.Camera.ToWorld = turn.Mul(s.Camera.ToWorld)
	}
	s.Origin = survey.TransformOf(turn).Point(s.Origin)
}
