package gltf

import (
	"errors"
	"fmt"
	"math"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/studio"
)

func (r *reader) placeCamera(i int, toWorld geom.Transform) (err error) {
	if r.scene.Camera != (model.Camera{}) {
		r.warnf("there are several cameras, and the first is used")
		return nil
	}
	r.scene.Camera, err = follow("camera", r.doc.Cameras, i, r.projection)
	if err == nil {
		r.scene.Camera.FocalDistance = 1
		r.scene.Camera.ToWorld, err = facing(toWorld)
	}
	return err
}

// projection returns a camera that is yet to be placed, and gives the film its shape.
func (r *reader) projection(c *camera) (model.Camera, error) {
	if o := c.Orthographic; o != nil {
		x, y := geom.Abs(o.XMag), geom.Abs(o.YMag)
		if x == 0 || y == 0 {
			return model.Camera{}, errors.New("xmag and ymag must not be zero")
		}
		r.scene.Film = studio.Film(x / y)
		screen := model.Window{X0: float64(-x), X1: float64(x), Y0: float64(-y), Y1: float64(y)}
		return model.Camera{Projection: model.Orthographic, Screen: &screen}, nil
	}
	p := c.Perspective
	if p == nil {
		return model.Camera{}, errors.New("it is neither perspective nor orthographic")
	}
	tan := math.Tan(float64(p.YFOV) / 2)
	if p.AspectRatio > 0 {
		r.scene.Film = studio.Film(p.AspectRatio)
		tan *= float64(min(p.AspectRatio, 1)) // the field of view is that of the shorter side
	}
	fov := float32(math.Atan(tan) * 360 / math.Pi)
	if !(p.YFOV > 0 && p.YFOV < geom.Pi && fov > 0 && fov < 180) {
		return model.Camera{}, fmt.Errorf("yfov is %g, but must be between 0 and π radians", p.YFOV)
	}
	return model.Camera{Projection: model.Perspective, FOV: fov}, nil
}
