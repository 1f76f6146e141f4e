package gltf

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/studio"
)

// placeCamera adds a node's camera, if it has one, to the scene's. The first is the default. The meshes must be in place.
func (r *reader) placeCamera(node int) error {
	n := &r.doc.Nodes[node]
	if n.Camera == nil {
		return nil
	}
	placed, err := follow("camera", r.doc.Cameras, *n.Camera, func(c *camera) (model.NamedCamera, error) {
		placed := model.NamedCamera{Name: cmp.Or(n.Name, c.Name), Film: studio.NewScene().Film}
		var err error
		placed.Camera, err = c.projection(&placed.Film)
		return placed, err
	})
	if err != nil {
		return err
	}
	c := &placed.Camera
	c.FocalDistance, c.SquarePixels = 1, true
	if c.ToWorld, err = r.facing(r.states[node]); err != nil {
		return err
	}
	if !r.reachesFarPlane(c) { // so it does not cut off a ground that the user adds
		c.Far = 0
	}
	if c.Far > 0 || r.scene.Revision == 0 && r.reachesNearPlane(c) {
		r.markChangedLook()
	}
	r.scene.Cameras = append(r.scene.Cameras, placed)
	r.scene.Camera, r.scene.Film = r.scene.Cameras[0].Camera, r.scene.Cameras[0].Film
	return nil
}

// projection returns a camera that is yet to be placed, and gives the film its shape.
func (c *camera) projection(film *model.Film) (model.Camera, error) {
	switch {
	case c.Perspective != nil && (c.Orthographic == nil || c.Type == "perspective"):
		return c.Perspective.camera(film)
	case c.Orthographic != nil:
		return c.Orthographic.camera(film)
	}
	return model.Camera{}, errors.New("it is neither perspective nor orthographic")
}

func (o *orthographic) camera(film *model.Film) (model.Camera, error) {
	x, y := geom.Abs(o.XMag), geom.Abs(o.YMag)
	if x == 0 || y == 0 {
		return model.Camera{}, errors.New("xmag and ymag must not be zero")
	}
	*film = studio.Film(x / y)
	return o.clip(model.Camera{Projection: model.Orthographic, Screen: centred(float64(x), float64(y))}), nil
}

// camera gives the shorter side of the view the screen coordinates −1 to 1. With no aspect
// ratio the view is an upright strip, which grows to the width of any film.
func (p *perspective) camera(film *model.Film) (model.Camera, error) {
	tan, screen := math.Tan(float64(p.YFOV)/2), centred(1.0/model.MaxResolution, 1)
	if aspect := float64(p.AspectRatio); aspect > 0 {
		*film = studio.Film(p.AspectRatio)
		tan, screen = tan*min(aspect, 1), centred(max(aspect, 1), max(1/aspect, 1))
	}
	fov := float32(math.Atan(tan) * 360 / math.Pi)
	if !(p.YFOV > 0 && p.YFOV < geom.Pi && fov > 0 && fov < 180) {
		return model.Camera{}, fmt.Errorf("yfov is %g, but must be between 0 and π radians", p.YFOV)
	}
	return p.clip(model.Camera{Projection: model.Perspective, FOV: fov, Screen: screen}), nil
}

func centred(x, y float64) *model.Window { return &model.Window{X0: -x, X1: x, Y0: -y, Y1: y} }

// clip gives a camera its planes. Some exporters write a far one of zero, or of the largest number, for none.
func (p clipping) clip(c model.Camera) model.Camera {
	c.Near = float32(min(max(p.ZNear, 0), maxFactor))
	if p.ZFar < maxFactor && float32(p.ZFar) > c.Near {
		c.Far = float32(p.ZFar)
	}
	return c
}

func (r *reader) reachesFarPlane(c *model.Camera) bool {
	toCamera := c.ToWorld.UncheckedInverse()
	return c.Far > 0 && toCamera.Box(r.bounds).Max.Z > c.Far
}

// reachesNearPlane reports whether the box of any mesh comes between the camera and its near plane.
func (r *reader) reachesNearPlane(c *model.Camera) bool {
	const widest = 4 // of a film, beside the camera's own view
	side := widest * float32(max(c.Screen.X1, c.Screen.Y1))
	if c.Projection == model.Perspective {
		side *= c.Near * float32(math.Tan(float64(c.FOV)*math.Pi/360))
	}
	cut := c.ToWorld.Box(geom.Box{Min: geom.V(-side, -side, 0), Max: geom.V(side, side, c.Near)})
	return c.Near > 0 && slices.ContainsFunc(r.boxes, func(b geom.Box) bool {
		return b.Min.X <= cut.Max.X && b.Min.Y <= cut.Max.Y && b.Min.Z <= cut.Max.Z && cut.Min.X <= b.Max.X && cut.Min.Y <= b.Max.Y && cut.Min.Z <= b.Max.Z
	})
}
