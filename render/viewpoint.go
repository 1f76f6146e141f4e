package render

import (
	"image"
	"math"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/camera"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/scene"
)

// Viewpoint says where a camera is, in the coordinates of the scene's file. It is where a program
// that moves the camera starts from: a [View] takes its From and At, and needs no new Load.
type Viewpoint struct {
	From [3]float64
	At   [3]float64 // on the camera's axis: in the plane of focus if one was chosen, or else at the scene's centre or at what the camera sees there

	Right, Up [3]float64 // the picture's own directions, of unit length
	Vertical  [3]float64 // the axis of the scene about which a View keeps the camera upright

	FOV float64 // in degrees across the shorter side, or zero if the camera is not a perspective one

	// Span is the length that the shorter side covers at At. For a camera that is neither a perspective
	// nor an orthographic one, it is the distance to At.
	Span       float64
	IsParallel bool // it is an orthographic one
}

// Viewpoint returns the camera that Render would use.
func (o *Options) Viewpoint(s *scene.Scene) (Viewpoint, error) {
	w := (*world.Handle)(s).World()
	settings, err := o.settings(w)
	if err != nil {
		return Viewpoint{}, err
	}
	c, film := &settings.Camera, image.Pt(settings.Film.Width, settings.Film.Height)
	from, ahead := c.ToWorld.Origin(), c.ToWorld.Vector(geom.Vec{Z: 1})
	v := Viewpoint{
		From: pointOfFile(w.Origin, from), At: pointOfFile(w.Origin, from.AddScaled(ahead, o.View.subjectDepth(c, w, film))),
		Right: widen(c.ToWorld.Vector(geom.Vec{X: 1}).Unit()), Up: widen(c.ToWorld.Vector(geom.Vec{Y: 1}).Unit()),
		Vertical: widen(vertical(&w.Camera).Unit()),
	}
	if o.View.At != nil {
		v.At = *o.View.At
	}
	v.Span = float64(pointFrom(w.Origin, &v.At).Sub(from).Len())
	if camera.IsFlat(c) {
		screen := camera.ScreenOf(c, film)
		shorter := screen.Y1 - screen.Y0
		if film.Y > film.X {
			shorter = screen.X1 - screen.X0
		}
		if v.IsParallel = c.Projection == model.Orthographic; v.IsParallel {
			v.Span = shorter * float64(c.ToWorld.Vector(geom.Vec{X: 1}).Len())
		} else {
			tangent := shorter / 2 * math.Tan(float64(c.FOV)*math.Pi/360)
			v.FOV, v.Span = math.Atan(tangent)*360/math.Pi, 2*tangent*v.Span
		}
	}
	return v, nil
}

// PointAt returns the nearest point of a surface that Render would show at a place in the whole picture,
// which is given in shares of its width and height from its top left corner. It returns nil for the sky.
func (o *Options) PointAt(s *scene.Scene, x, y float64) (*[3]float64, error) {
	w := (*world.Handle)(s).World()
	settings, err := o.settings(w)
	if err != nil || !(x >= 0 && x <= 1 && y >= 0 && y <= 1) {
		return nil, err
	}
	film := image.Pt(settings.Film.Width, settings.Film.Height)
	lens := camera.New(&settings.Camera, film, image.Rectangle{Max: film})
	p, found := firstSeen(lens, world.NewIntersector(w), geom.Vec2{X: float32(x) * float32(film.X), Y: float32(y) * float32(film.Y)})
	if !found {
		return nil, nil
	}
	return new(pointOfFile(w.Origin, p)), nil
}

// subjectDepth is autofocus, with something to fall back on for a camera that sees only sky. A focus that the scene or the
// view has chosen says better what the subject is, unless it is far beyond the scene. So does aiming at the scene's centre, as a model's camera does.
func (v *View) subjectDepth(c *model.Camera, w *world.World, film image.Point) float32 {
	const aimed = 0.01 // the tangent of the angle by which it may miss
	toCamera, _ := c.ToWorld.Inverse()
	isFocused := w.Camera.LensRadius > 0 || v.FocusOn != nil || v.FocusDistance > 0
	if isFocused && !w.Bounds().IsEmpty() && c.FocalDistance <= 2*toCamera.Box(w.Bounds()).Max.Z {
		return c.FocalDistance
	}
	if p := toCamera.Point(w.Bounds().Centre()); !w.Bounds().IsEmpty() && geom.V(p.X, p.Y, 0).Len() < aimed*p.Z {
		return p.Z
	}
	if depth := autofocus(c, w, film); depth > 0 && depth < model.MaxCoordinate {
		return depth
	}
	if bounds := w.Bounds(); !bounds.IsEmpty() {
		return max(bounds.Centre().Sub(c.ToWorld.Origin()).Len(), bounds.Size().Len()/2) / c.ToWorld.Vector(geom.Vec{Z: 1}).Len()
	}
	return 1
}

// pointOfFile undoes pointFrom.
func pointOfFile(origin [3]float64, p geom.Vec) [3]float64 {
	return [3]float64{float64(p.X) + origin[0], float64(p.Y) + origin[1], float64(p.Z) + origin[2]}
}

func widen(v geom.Vec) [3]float64 { return pointOfFile([3]float64{}, v) }
