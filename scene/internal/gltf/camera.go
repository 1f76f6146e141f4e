package gltf

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/studio"
)

// placeCamera adds the camera of a node to the scene's. The first is the default.
func (r *reader) placeCamera(n *node, toWorld geom.Transform) error {
	placed, err := follow("camera", r.doc.Cameras, *n.Camera, func(c *camera) (model.NamedCamera, error) {
		placed := model.NamedCamera{Name: cmp.Or(n.Name, c.Name), Film: studio.NewScene().Film}
		var err error
		placed.Camera, err = c.projection(&placed.Film)
		return placed, err
	})
	if err != nil {
		return err
	}
	placed.Camera.FocalDistance = 1
	if placed.Camera.ToWorld, err = facing(toWorld); err != nil {
		return err
	}
	r.scene.Cameras = append(r.scene.Cameras, placed)
	r.scene.Camera, r.scene.Film = r.scene.Cameras[0].Camera, r.scene.Cameras[0].Film
	return nil
}

// projection returns a camera that is yet to be placed, and gives the film its shape.
func (c *camera) projection(film *model.Film) (model.Camera, error) {
	if o := c.Orthographic; o != nil {
		x, y := geom.Abs(o.XMag), geom.Abs(o.YMag)
		if x == 0 || y == 0 {
			return model.Camera{}, errors.New("xmag and ymag must not be zero")
		}
		*film = studio.Film(x / y)
		screen := model.Window{X0: float64(-x), X1: float64(x), Y0: float64(-y), Y1: float64(y)}
		return model.Camera{Projection: model.Orthographic, Screen: &screen, SquarePixels: true}, nil
	}
	p := c.Perspective
	if p == nil {
		return model.Camera{}, errors.New("it is neither perspective nor orthographic")
	}
	tan := math.Tan(float64(p.YFOV) / 2)
	if p.AspectRatio > 0 {
		*film = studio.Film(p.AspectRatio)
		tan *= float64(min(p.AspectRatio, 1)) // the field of view is that of the shorter side
	}
	fov := float32(math.Atan(tan) * 360 / math.Pi)
	if !(p.YFOV > 0 && p.YFOV < geom.Pi && fov > 0 && fov < 180) {
		return model.Camera{}, fmt.Errorf("yfov is %g, but must be between 0 and π radians", p.YFOV)
	}
	return model.Camera{Projection: model.Perspective, FOV: fov}, nil
}
