package render

import (
	"errors"
	"fmt"
	"image"
	"math"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/camera"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/world"
)

// frameWidth is the longer side of a full-frame camera's film, in metres.
const frameWidth = 0.036

// setLens gives a camera, which is in its place, its aperture and its focus.
func (v *View) setLens(c *model.Camera, w *world.World, film image.Point) error {
	hasLens, hasFocus := camera.IsFlat(c) && c.LensRadius > 0, v.FocusDistance > 0 || v.FocusOn != nil
	switch {
	case v.FStop > 0 && c.Projection != model.Perspective:
		return errors.New("only a perspective camera takes an f-stop; a field of view (--fov) makes this one")
	case v.FStop > 0:
		c.LensRadius = float32(focalLength(c, film)/(2*v.FStop)) / c.ToWorld.Vector(geom.Vec{X: 1}).Len()
	case !hasFocus:
		return nil
	case !hasLens:
		return errors.New("a focus needs an f-stop (--f-stop), for the scene's camera has no thin lens")
	}
	switch {
	case v.FocusDistance > 0:
		c.FocalDistance = float32(v.FocusDistance) / c.ToWorld.Vector(geom.Vec{Z: 1}).Len()
	case v.FocusOn != nil:
		if c.FocalDistance = depthOf(c, pointFrom(w.Origin, v.FocusOn)); !(c.FocalDistance > 0) {
			return fmt.Errorf("the focus %v is not in front of the camera", *v.FocusOn)
		}
	case !hasLens:
		c.FocalDistance = autofocus(c, w, film)
	}
	return nil
}

// focalLength returns the one, in metres, that gives a perspective camera its field of view.
func focalLength(c *model.Camera, film image.Point) float64 {
	s := camera.ScreenOf(c, film)
	longer := s.X1 - s.X0
	if film.Y > film.X {
		longer = s.Y1 - s.Y0
	}
	return frameWidth / (longer * math.Tan(float64(c.FOV)*math.Pi/360))
}

// depthOf returns how far along a camera's axis a point is, in its space.
func depthOf(c *model.Camera, p geom.Vec) float32 {
	toCamera, _ := c.ToWorld.Inverse()
	return toCamera.Vector(p.Sub(c.ToWorld.Origin())).Z
}

// autofocus returns the depth of what is in the middle of the picture or, if that is the sky, of what is nearest to the middle.
func autofocus(c *model.Camera, w *world.World, film image.Point) float32 {
	const reach = 8 // points from the middle to each edge
	lens, intersector := camera.New(c, film, image.Rectangle{Max: film}), world.NewIntersector(w)
	depth, nearest := float32(model.MaxCoordinate), math.MaxInt
	for y := -reach; y <= reach; y++ {
		for x := -reach; x <= reach; x++ {
			if x*x+y*y >= nearest {
				continue
			}
			position := geom.Vec2{X: float32(film.X*(x+reach)) / (2 * reach), Y: float32(film.Y*(y+reach)) / (2 * reach)}
			if p, found := firstSeen(lens, intersector, position); found {
				depth, nearest = depthOf(c, p), x*x+y*y
			}
		}
	}
	return depth
}

// firstSeen returns the nearest point of a surface that the camera sees at a position of its film.
func firstSeen(lens *camera.Camera, intersector *world.Intersector, position geom.Vec2) (p geom.Vec, found bool) {
	const maxCrossings = 64
	eye, dir, _ := lens.Ray(position, geom.Vec2{})
	near, far := lens.Clip(eye, dir)
	origin := eye.AddScaled(dir, near)
	for range maxCrossings {
		var s geom.Surface
		hit := intersector.IntersectFromCamera(&s, origin, dir, geom.Far)
		if hit.Primitive == nil || s.P.Sub(eye).Len() > far {
			break
		}
		if part := hit.Primitive; part.Material != nil && (part.Alpha == nil || part.Alpha.Eval(&s) >= 0.5) {
			return s.P, true
		}
		origin = s.RayOrigin(dir)
	}
	return p, false
}
