// Package camera turns points of the film into rays, and points of the scene
// into points of the film.
package camera

import (
	"image"
	"math"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
)

// Camera sees a window of the film. Positions are in pixels from the top left
// corner of that window, and densities are those of a position uniform over it.
type Camera struct {
	toWorld, toCamera geom.Transform
	flat, parallel    bool // a perspective or orthographic camera; the latter
	chart             geom.Chart

	// A position maps to corner + position × pixel: in the plane z = 1 for a
	// perspective camera, z = 0 for an orthographic or realistic one, and the chart for the others.
	corner, pixel geom.Vec2
	width, height float32

	lensRadius, focalDistance float32
	near, far                 float32 // zero for no limit
	density                   float32 // 1 / (the window's area × the volume scale of toWorld)

	realistic *realistic   // nil but for that kind
	motion    *geom.Motion // nil if it stands still
	area      float64      // of the window
}

// New returns the camera for a window of a film of the given size. The window
// may reach beyond the film if HasSurround says so.
func New(m *model.Camera, film image.Point, window image.Rectangle) *Camera {
	c := &Camera{
		toWorld: m.ToWorld, flat: IsFlat(m), parallel: m.Projection == model.Orthographic,
		width: float32(window.Dx()), height: float32(window.Dy()), focalDistance: 1, near: m.Near, far: m.Far,
	}
	if c.toCamera, _ = m.ToWorld.Inverse(); m.Moves() {
		c.motion = m.Motion
	}
	if m.Projection == model.SphericalLatLong {
		c.chart = geom.LatLong
	}
	if c.flat && m.LensRadius > 0 {
		c.lensRadius, c.focalDistance = m.LensRadius, m.FocalDistance
	}

	left, right, top, bottom := 0.0, 1.0, 0.0, 1.0
	if c.flat {
		screen, scale := ScreenOf(m, film), math.Tan(float64(m.FOV)*math.Pi/360)
		if c.parallel {
			scale = 1
		}
		left, right, top, bottom = screen.X0*scale, screen.X1*scale, screen.Y1*scale, screen.Y0*scale
	}
	if s := m.Screen; s != nil && !HasSurround(m) {
		left, right, top, bottom = s.X0, s.X1, s.Y0, s.Y1
	}
	if m.Projection == model.Realistic { // lenses turn the picture upside down
		perPixel := float64(m.Lens.Diagonal) / math.Hypot(float64(film.X), float64(film.Y))
		left, bottom = perPixel*float64(film.X)/2, perPixel*float64(film.Y)/2
		right, top = -left, -bottom
	}
	dx, dy := (right-left)/float64(film.X), (bottom-top)/float64(film.Y)
	c.corner = geom.Vec2{X: float32(left + dx*float64(window.Min.X)), Y: float32(top + dy*float64(window.Min.Y))}
	c.pixel = geom.Vec2{X: float32(dx), Y: float32(dy)}
	c.area = dx * dy * float64(c.width*c.height)
	c.density = float32(1 / math.Abs(c.area*m.ToWorld.Determinant()))
	if m.Projection == model.Realistic {
		x := max(geom.Abs(c.corner.X), geom.Abs(c.corner.X+c.width*c.pixel.X))
		y := max(geom.Abs(c.corner.Y), geom.Abs(c.corner.Y+c.height*c.pixel.Y))
		c.realistic, c.lensRadius = newRealistic(m, geom.V(x, y, 0).Len()), 1
	}
	return c
}

// Clone returns a camera whose time can be set without changing c.
func (c Camera) Clone() *Camera { return &c }

// SetTime puts the camera where it is at a time: from 0 as the shutter opens to 1 as it closes.
func (c *Camera) SetTime(time float32) {
	if c.motion != nil {
		c.toWorld = c.motion.At(time)
		c.toCamera, c.density = c.toWorld.UncheckedInverse(), float32(1/math.Abs(c.area*c.toWorld.Determinant()))
	}
}

// HasSurround reports whether there is more to see beyond the edges of a camera's film.
func HasSurround(m *model.Camera) bool {
	return IsFlat(m) || m.Projection == model.Realistic
}

// IsFlat reports whether a camera is a perspective or an orthographic one.
func IsFlat(m *model.Camera) bool {
	return m.Projection == model.Perspective || m.Projection == model.Orthographic
}

// ScreenOf returns the part of a flat camera's screen plane that a film of some size covers.
func ScreenOf(m *model.Camera, film image.Point) model.Window {
	if s := m.Screen; s != nil && m.SquarePixels {
		pixel := max((s.X1-s.X0)/float64(film.X), (s.Y1-s.Y0)/float64(film.Y))
		x, dx := (s.X0+s.X1)/2, pixel*float64(film.X)/2
		y, dy := (s.Y0+s.Y1)/2, pixel*float64(film.Y)/2
		return model.Window{X0: x - dx, X1: x + dx, Y0: y - dy, Y1: y + dy}
	}
	if m.Screen != nil {
		return *m.Screen
	}
	shorter := float64(min(film.X, film.Y))
	x, y := float64(film.X)/shorter, float64(film.Y)/shorter
	return model.Window{X0: -x, X1: x, Y0: -y, Y1: y}
}

// HasLens reports whether the camera uses its lens sample.
func (c *Camera) HasLens() bool { return c.lensRadius > 0 }

// IsParallel reports whether the rays through one point of the lens are
// parallel.
func (c *Camera) IsParallel() bool { return c.parallel }

// HasEye reports whether those rays meet at an Eye.
func (c *Camera) HasEye() bool { return !c.parallel && c.realistic == nil }

// IsInvertible reports whether Project finds the very ray that Ray makes from the same point of the lens.
func (c *Camera) IsInvertible() bool { return c.realistic == nil }

// Lens returns the point of the lens for two uniform numbers. A pinhole's is the zero Vec2.
func (c *Camera) Lens(u, v float32) geom.Vec2 {
	x, y := geom.SampleDisk(u, v)
	return geom.Vec2{X: c.lensRadius * x, Y: c.lensRadius * y}
}

// Eye returns a point of the lens in the world.
func (c *Camera) Eye(lens geom.Vec2) geom.Vec { return c.toWorld.Point(geom.V(lens.X, lens.Y, 0)) }

// Ray returns the ray through a position and a point of the lens. Its density is
// per unit solid angle, or per unit area across the ray if the camera IsParallel.
func (c *Camera) Ray(position, lens geom.Vec2) (origin, dir geom.Vec, density float32) {
	origin, dir, density, weight := c.WeightedRay(position, lens)
	if weight == 0 {
		origin = c.toWorld.Origin()
	}
	return origin, dir, density
}

// WeightedRay is Ray, with the factor by which the ray's radiance counts. That is one, but
// behind a system of lenses, where the film records irradiance. A ray that they block has a weight of
// zero. It starts beyond every scene and points away, so that it meets no surface.
func (c *Camera) WeightedRay(position, lens geom.Vec2) (origin, dir geom.Vec, density, weight float32) {
	x, y := c.corner.X+position.X*c.pixel.X, c.corner.Y+position.Y*c.pixel.Y
	if c.realistic != nil {
		return c.rayThroughLenses(geom.V(x, y, 0), lens)
	}
	dir = geom.V(-lens.X/c.focalDistance, -lens.Y/c.focalDistance, 1)
	switch {
	case c.parallel:
		lens = geom.Vec2{X: lens.X + x, Y: lens.Y + y}
	case c.flat:
		dir.X, dir.Y = dir.X+x, dir.Y+y
	default:
		dir = swapYZ(c.chart.Direction(x, y))
	}
	world := c.toWorld.Vector(dir)
	length := world.Len()
	return c.Eye(lens), world.Scale(1 / length), c.densityAlong(dir, length), 1
}

// densityAlong returns the density of a ray whose direction in the camera's
// space, scaled as Ray scales it, has the given length in the world.
func (c *Camera) densityAlong(dir geom.Vec, length float32) float32 {
	switch {
	case c.parallel:
		return c.density * length
	case c.flat:
		return c.density * length * length * length
	}
	return c.density * length * length * length / c.chart.Stretch(swapYZ(dir))
}

// swapYZ puts the pole of a chart upwards.
func swapYZ(d geom.Vec) geom.Vec { return geom.V(d.X, d.Z, d.Y) }

// Projection is how the camera sees a point.
type Projection struct {
	Position geom.Vec2
	Origin   geom.Vec // of the ray that passes through the point
	PDF      float32  // of such rays at the point, per unit area across them
	Weight   float32  // the camera's importance there, over PDF
}

// Project is the inverse of Ray. It reports false if p is outside the window, or is clipped.
func (c *Camera) Project(s *Projection, p geom.Vec, lens geom.Vec2) bool {
	local := c.toCamera.Vector(p.Sub(c.toWorld.Origin()))
	if c.Clips() && !c.isInRange(local) {
		return false
	}
	if c.realistic != nil {
		return c.projectThroughLenses(s, local, lens)
	}
	local = local.Sub(geom.V(lens.X, lens.Y, 0))
	depth, tilt := local.Z, geom.Vec2{X: lens.X / c.focalDistance, Y: lens.Y / c.focalDistance}
	if !c.flat {
		depth = local.Len()
	}
	if !(depth > 0) {
		return false
	}
	dir := local.Scale(1 / depth)
	x, y := dir.X+tilt.X, dir.Y+tilt.Y
	switch {
	case c.parallel:
		x, y = x*depth, y*depth
		lens = geom.Vec2{X: lens.X + x, Y: lens.Y + y}
	case !c.flat:
		x, y = c.chart.Position(swapYZ(dir))
	}
	x, y = (x-c.corner.X)/c.pixel.X, (y-c.corner.Y)/c.pixel.Y
	if !(x >= 0 && x < c.width && y >= 0 && y < c.height) {
		return false
	}
	s.Position, s.Origin, s.Weight = geom.Vec2{X: x, Y: y}, c.Eye(lens), 1
	distance2 := p.Sub(s.Origin).Len2()
	s.PDF = c.densityAlong(dir, geom.Sqrt(distance2)/depth)
	if !c.parallel {
		s.PDF /= distance2
	}
	return true
}

// Size returns the width and height of the window.
func (c *Camera) Size() (width, height float32) { return c.width, c.height }
