package render

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"strings"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/camera"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/world"
)

// View moves a scene's camera and sets its lens. Its zero value leaves the camera alone.
// Points are in the coordinates of the scene's file.
//
// A camera that moves stays upright, about the axis of the scene that is nearest
// to its own idea of up, and keeps its handedness, so the picture is not mirrored.
type View struct {
	From *[3]float64 // where it stands; it then clips nothing
	At   *[3]float64 // what it looks at; if nil, what was in the middle of its picture
	FOV  float64     // degrees across the shorter side; makes it a perspective camera

	// FStop gives a perspective camera depth of field. It is the focal length over the aperture's
	// diameter, for a frame whose longer side is 36 mm, in a scene that is measured in metres.
	FStop float64

	// One of these may say what is in focus: a distance along the camera's axis, or a point. With neither, a camera
	// that has a lens of its own keeps its focus, and any other is focused on what is in the middle of the picture.
	FocusDistance float64
	FocusOn       *[3]float64

	// Shift moves the frame to the right and up, in shares of its longer side. The camera
	// does not turn, so what is parallel in the picture stays so.
	Shift [2]float64
}

const (
	minFStop, maxFStop = 1e-6, 1e6 // wide enough for scenes in other units
	maxShift           = 100
	maxPoint           = 1e15 // before the scene's origin is taken off
)

func (v *View) check() error {
	for _, p := range []*[3]float64{v.From, v.At, v.FocusOn} {
		if p != nil && !(pointFrom([3]float64{}, p).MaxAbs() <= maxPoint) {
			return errFarPoint(p)
		}
	}
	switch {
	case !(v.FOV >= 0 && v.FOV < 180):
		return fmt.Errorf("a field of view of %v degrees is not between 0 and 180", v.FOV)
	case v.FStop != 0 && !(v.FStop >= minFStop && v.FStop <= maxFStop):
		return fmt.Errorf("an f-stop of %v is not between %v and %v", v.FStop, minFStop, maxFStop)
	case v.FocusDistance != 0 && !(v.FocusDistance >= 1e-9 && v.FocusDistance <= model.MaxCoordinate):
		return fmt.Errorf("a focus at a distance of %v is not between 1e-9 and 1e9", v.FocusDistance)
	case v.FocusDistance != 0 && v.FocusOn != nil:
		return errors.New("the focus is a distance or a point, and not both")
	case !(max(v.Shift[0], -v.Shift[0], v.Shift[1], -v.Shift[1]) <= maxShift):
		return fmt.Errorf("a shift of %v is not within %v frames", v.Shift, maxShift)
	}
	return nil
}

func errFarPoint(p *[3]float64) error {
	return fmt.Errorf("the point %v is not within 1e9 of the origin", *p)
}

// describe says in words what a view does. Package checkpoint keeps them, and reads them back.
func (v *View) describe() string {
	var parts []string
	if v.From != nil {
		parts = append(parts, fmt.Sprint("from ", *v.From))
	}
	if v.At != nil {
		parts = append(parts, fmt.Sprint("at ", *v.At))
	}
	if v.FOV > 0 {
		parts = append(parts, fmt.Sprint(v.FOV, " degrees wide"))
	}
	if v.FStop > 0 {
		parts = append(parts, fmt.Sprint("f-stop ", v.FStop))
	}
	if v.FocusDistance > 0 {
		parts = append(parts, fmt.Sprint("focus ", v.FocusDistance))
	}
	if v.FocusOn != nil {
		parts = append(parts, fmt.Sprint("focus ", *v.FocusOn))
	}
	if v.Shift != [2]float64{} {
		parts = append(parts, fmt.Sprint("shift ", v.Shift))
	}
	return cmp.Or(strings.Join(parts, " "), "the scene's")
}

// pointFrom returns a point of a scene's file in its world, given what the reader took off all coordinates.
func pointFrom(origin [3]float64, p *[3]float64) geom.Vec {
	return geom.V(float32(p[0]-origin[0]), float32(p[1]-origin[1]), float32(p[2]-origin[2]))
}

// apply returns the camera for a film of some size.
func (v *View) apply(w *world.World, film image.Point) (model.Camera, error) {
	c := w.Camera
	for _, p := range []*[3]float64{v.From, v.At, v.FocusOn} {
		if p != nil && !(pointFrom(w.Origin, p).MaxAbs() <= model.MaxCoordinate) {
			return c, errFarPoint(p)
		}
	}
	if v.FOV > 0 {
		c.Projection, c.FOV, c.Screen = model.Perspective, float32(v.FOV), nil
	}
	if err := cmp.Or(v.move(&c, w), v.shift(&c, film)); err != nil {
		return c, err
	}
	err := v.setLens(&c, w, film)
	return c, err
}

func (v *View) move(c *model.Camera, w *world.World) error {
	if v.From == nil && v.At == nil {
		return nil
	}
	from, at := c.ToWorld.Origin(), subject(w)
	if v.From != nil {
		from, c.Near, c.Far = pointFrom(w.Origin, v.From), 0, 0
	}
	if v.At != nil {
		at = pointFrom(w.Origin, v.At)
	}
	toWorld, ok := geom.LookAt(from, at, vertical(c))
	if !ok { // straight up or down: what was ahead goes to the top of the picture
		toWorld, ok = geom.LookAt(from, at, c.ToWorld.Vector(geom.Vec{Z: 1}))
	}
	if !ok { // it looked that way already
		toWorld, ok = geom.LookAt(from, at, c.ToWorld.Vector(geom.Vec{Y: 1}))
	}
	if !ok {
		return errors.New("the camera would look at the point where it stands")
	}
	if c.ToWorld.Determinant() < 0 {
		toWorld = toWorld.Mul(geom.Scaling(geom.V(-1, 1, 1)))
	}
	c.ToWorld, c.FocalDistance = toWorld, at.Sub(from).Len()
	return nil
}

func (v *View) shift(c *model.Camera, film image.Point) error {
	if v.Shift == [2]float64{} {
		return nil
	}
	if !camera.IsFlat(c) {
		return errors.New("only a perspective or orthographic camera can be shifted; a field of view (--fov) makes this a perspective one")
	}
	s, longer := camera.ScreenOf(c, film), float64(max(film.X, film.Y))
	dx, dy := v.Shift[0]*longer*(s.X1-s.X0)/float64(film.X), v.Shift[1]*longer*(s.Y1-s.Y0)/float64(film.Y)
	c.Screen = &model.Window{X0: s.X0 + dx, X1: s.X1 + dx, Y0: s.Y0 + dy, Y1: s.Y1 + dy}
	return nil
}

// subject returns what the scene's camera looks at, or the middle of the scene if that is nothing.
func subject(w *world.World) geom.Vec {
	var s geom.Surface
	toWorld := &w.Camera.ToWorld
	if world.NewIntersector(w).IntersectFromCamera(&s, toWorld.Origin(), toWorld.Vector(geom.Vec{Z: 1}).Unit(), geom.Far).Primitive == nil {
		return w.Bounds().Centre()
	}
	return s.P
}

// vertical returns a vector along the axis that a camera stays upright about.
func vertical(c *model.Camera) geom.Vec {
	if c.ZUp {
		return geom.Vec{Z: 1}
	}
	return nearestAxis(c.ToWorld.Vector(geom.Vec{Y: 1}))
}

func nearestAxis(v geom.Vec) geom.Vec {
	switch v.MaxAbs() {
	case geom.Abs(v.Y):
		return geom.Vec{Y: v.Y}
	case geom.Abs(v.Z):
		return geom.Vec{Z: v.Z}
	}
	return geom.Vec{X: v.X}
}
