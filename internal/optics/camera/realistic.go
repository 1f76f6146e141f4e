package camera

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
)

// realistic is what a camera has in place of a pinhole if it looks through lenses.
//
// No formula gives the ray that joins a point of the scene to a point of the exit pupil. So the lens
// sample, which is a point of the unit disk, has two meanings. A ray from the film takes it for a point of
// the exit pupil, and a ray from the scene for one of the entrance pupil. Lenses conserve étendue, so
// the densities of the two can be compared, and each ray is given the ratio of its own to the other's.
type realistic struct {
	lenses
	pupils
}

func newRealistic(m *model.Camera, filmRadius float32) *realistic {
	r := &realistic{lenses: newLenses(m.Lens, m.FocalDistance)}
	r.pupils = newPupils(&r.lenses, filmRadius)
	return r
}

// irradiance returns what unit radiance gives the film through an exit pupil, if all of that were seen at one angle.
func (r *realistic) irradiance(pupilRadius, cos float32) float32 {
	x := pupilRadius * cos * cos / r.surfaces[0].z
	return geom.Pi * x * x
}

// lensDensity returns the density, per unit solid angle in the world, of the rays that have some irradiance,
// as if they all came from one point of the entrance pupil. A unit vector along them has the given length in the world.
func (c *Camera) lensDensity(irradiance, length float32) float32 {
	r := c.realistic
	return c.density * length * length * length * geom.Pi * r.entranceRadius * r.entranceRadius / (irradiance * r.etendue)
}

// rayThroughLenses is WeightedRay for a point of the film.
func (c *Camera) rayThroughLenses(film geom.Vec, lens geom.Vec2) (origin, dir geom.Vec, density, weight float32) {
	r := c.realistic
	centre, radius := r.exitAt(film)
	dir = centre.Add(geom.V(radius*lens.X, radius*lens.Y, r.surfaces[0].z)).Sub(film).Unit()
	ray, _ := r.trace(film, dir, outwards, 1)
	if radius == 0 || !ray.passes() || ray.transmittance == 0 || ray.origin.Sub(r.entrance).Cross(ray.dir).Len() > r.entranceRadius {
		return geom.Vec{Z: 4 * model.MaxCoordinate}, geom.Vec{Z: 1}, c.density, 0
	}
	irradiance, world := r.irradiance(radius, dir.Z), c.toWorld.Vector(ray.dir)
	return c.toWorld.Point(ray.origin), world.Unit(), c.lensDensity(irradiance, world.Len()), irradiance * ray.transmittance
}

// projectThroughLenses is Project for a point in the camera's space.
func (c *Camera) projectThroughLenses(s *Projection, p geom.Vec, lens geom.Vec2) bool {
	// The ray is aimed at a disk that has the outline of the entrance pupil, as p sees it.
	r := c.realistic
	axis, ball2 := r.entrance.Sub(p), r.entranceRadius*r.entranceRadius
	distance2 := axis.Len2()
	radius2 := ball2 * (distance2 / max(distance2-ball2, 0.01*ball2))
	frame := geom.NewFrame(axis.Unit())
	aside := frame.World(geom.V(lens.X, lens.Y, 0)).Scale(geom.Sqrt(radius2))
	dir := axis.Add(aside).Unit()
	if !(aside.Cross(dir).Len2() <= ball2) {
		return false
	}
	ray, front := r.trace(r.entrance.Add(aside), dir, inwards, 1)
	depth := front.Sub(p).Dot(dir)
	if !ray.passes() || !(depth > 0 && ray.dir.Z < 0 && ray.transmittance > 0) {
		return false
	}

	at := func(z float32) geom.Vec {
		t := (z - ray.origin.Z) / ray.dir.Z
		return geom.Vec{X: ray.origin.X + t*ray.dir.X, Y: ray.origin.Y + t*ray.dir.Y}
	}
	film := at(0)
	x, y := (film.X-c.corner.X)/c.pixel.X, (film.Y-c.corner.Y)/c.pixel.Y
	if !(x >= 0 && x < c.width && y >= 0 && y < c.height) {
		return false
	}
	centre, radius := r.exitAt(film)
	if !(at(r.surfaces[0].z).Sub(centre).Len() < radius) {
		return false
	}
	irradiance, length, cos := r.irradiance(radius, ray.dir.Z), c.toWorld.Vector(dir).Len(), dir.Dot(frame.Z)
	s.Position, s.Origin = geom.Vec2{X: x, Y: y}, c.toWorld.Point(front)
	s.PDF = c.lensDensity(irradiance, length) / (depth * length * depth * length)
	s.Weight = irradiance * ray.transmittance * (radius2 / ball2) * cos * cos * cos * (depth * depth / distance2)
	return true
}
