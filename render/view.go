package render

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/world"
)

// View moves a scene's camera. Its zero value leaves the camera alone.
//
// A camera that moves stays upright, about the axis of the scene that is nearest
// to its own idea of up, and keeps its handedness, so the picture is not mirrored.
type View struct {
	From *[3]float64 // where it stands
	At   *[3]float64 // what it looks at; if nil, what was in the middle of its picture
	FOV  float64     // degrees across the shorter side; makes it a perspective camera
}

func (v *View) check() error {
	for _, p := range []*[3]float64{v.From, v.At} {
		if p != nil && !(point(p).MaxAbs() <= 1e9) {
			return fmt.Errorf("the point %v is not within 1e9 of the origin", *p)
		}
	}
	if !(v.FOV >= 0 && v.FOV < 180) {
		return fmt.Errorf("a field of view of %v degrees is not between 0 and 180", v.FOV)
	}
	return nil
}

// describe says in words what a view does.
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
	return cmp.Or(strings.Join(parts, " "), "the scene's")
}

func point(p *[3]float64) geom.Vec { return geom.V(float32(p[0]), float32(p[1]), float32(p[2])) }

func (v *View) apply(w *world.World) (model.Camera, error) {
	c := w.Camera
	if v.FOV > 0 {
		c.Projection, c.FOV, c.Screen = model.Perspective, float32(v.FOV), nil
	}
	if v.From == nil && v.At == nil {
		return c, nil
	}
	from, at := c.ToWorld.Origin(), subject(w)
	if v.From != nil {
		from = point(v.From)
	}
	if v.At != nil {
		at = point(v.At)
	}
	toWorld, ok := geom.LookAt(from, at, nearestAxis(c.ToWorld.Vector(geom.Vec{Y: 1})))
	if !ok { // straight up or down: what was ahead goes to the top of the picture
		toWorld, ok = geom.LookAt(from, at, c.ToWorld.Vector(geom.Vec{Z: 1}))
	}
	if !ok {
		return c, errors.New("the camera would look at the point where it stands")
	}
	if c.ToWorld.Determinant() < 0 {
		toWorld = toWorld.Mul(geom.Scaling(geom.V(-1, 1, 1)))
	}
	c.ToWorld, c.FocalDistance = toWorld, at.Sub(from).Len()
	return c, nil
}

// subject returns what the scene's camera looks at, or the middle of the scene if that is nothing.
func subject(w *world.World) geom.Vec {
	var s geom.Surface
	toWorld := &w.Camera.ToWorld
	if world.NewIntersector(w).Intersect(&s, toWorld.Origin(), toWorld.Vector(geom.Vec{Z: 1}).Unit(), geom.Far).Primitive == nil {
		return w.Bounds().Centre()
	}
	return s.P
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
