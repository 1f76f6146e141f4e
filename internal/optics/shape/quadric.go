package shape

import (
	"math"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
)

// Quadric is a sphere, cylinder or disk, or a part of one, under any transform.
type Quadric struct {
	model.Quadric
	toWorld, toObject geom.Transform
	outward           float32 // −1 if the normal is reversed
	turns             float32 // PhiMax, in turns
	volume            float32 // by how much toWorld scales volumes
	offset            float32
}

// NewQuadric returns q as toWorld places it.
func NewQuadric(q *model.Quadric, toWorld geom.Transform, reversed bool) *Quadric {
	placed := &Quadric{
		Quadric: *q, toWorld: toWorld, outward: 1,
		turns: q.PhiMax / (2 * geom.Pi), volume: float32(math.Abs(toWorld.Determinant())),
	}
	placed.toObject, _ = toWorld.Inverse()
	placed.offset = OffsetRatio * max(placed.Bounds().MaxAbs(), toWorld.Origin().MaxAbs())
	if placed.turns > 1-1e-6 {
		placed.turns = 1
	}
	if reversed {
		placed.outward = -1
	}
	return placed
}

// KeepClear raises the Offset of q's surface to at least a distance.
func (q *Quadric) KeepClear(distance float32) { q.offset = max(q.offset, distance) }

// Bounds returns a box around q.
func (q *Quadric) Bounds() geom.Box {
	return q.toWorld.Box(geom.Box{Min: geom.V(-q.Radius, -q.Radius, q.ZMin), Max: geom.V(q.Radius, q.Radius, q.ZMax)})
}

// Intersect returns where, before far, a ray first meets q, and that point in q's own space.
func (q *Quadric) Intersect(origin, dir geom.Vec, far float32) (t float32, local geom.Vec, ok bool) {
	return q.IntersectBetween(origin, dir, 0, far)
}

// IntersectBetween is Intersect for the part of the ray beyond near, which is not negative.
func (q *Quadric) IntersectBetween(origin, dir geom.Vec, near, far float32) (t float32, local geom.Vec, ok bool) {
	o, d := q.toObject.Vector(origin.Sub(q.toWorld.Origin())), q.toObject.Vector(dir)
	if q.Kind == model.Disk {
		t = (q.ZMin - o.Z) / d.Z
		local = geom.V(o.X+t*d.X, o.Y+t*d.Y, q.ZMin)
		r2 := local.X*local.X + local.Y*local.Y
		return t, local, t > near && t < far && r2 <= q.Radius*q.Radius && r2 >= q.InnerRadius*q.InnerRadius && q.withinPhi(local)
	}

	// Single precision would lose a small sphere seen from far away.
	ox, oy, oz, dx, dy, dz := float64(o.X), float64(o.Y), float64(o.Z), float64(d.X), float64(d.Y), float64(d.Z)
	a, b, c := dx*dx+dy*dy, ox*dx+oy*dy, ox*ox+oy*oy-float64(q.Radius)*float64(q.Radius)
	if q.Kind == model.Sphere {
		a, b, c = a+dz*dz, b+oz*dz, c+oz*oz
	}
	discriminant := b*b - a*c
	if !(discriminant > 0) || b > 0 && c > 0 {
		return 0, local, false
	}
	root, inverse := math.Sqrt(discriminant), 1/a
	for _, at := range [2]float64{(-b - root) * inverse, (-b + root) * inverse} {
		if t = float32(at); t > near && t < far {
			local = geom.V(float32(ox+at*dx), float32(oy+at*dy), float32(oz+at*dz))
			if q.withinZ(local.Z) && q.withinPhi(local) {
				return t, local, true
			}
		}
	}
	return 0, local, false
}

// withinZ reports whether a sphere or cylinder has not been cut off at the height z.
func (q *Quadric) withinZ(z float32) bool {
	whole := q.Kind == model.Sphere
	return (z >= q.ZMin || whole && q.ZMin <= -q.Radius) && (z <= q.ZMax || whole && q.ZMax >= q.Radius)
}

// withinPhi reports whether q goes far enough around its axis to include p.
func (q *Quadric) withinPhi(p geom.Vec) bool { return q.turns == 1 || geom.Atan2(p.Y, p.X) <= q.turns }

// Surface describes a point of q that is given in q's own space.
func (q *Quadric) Surface(s *geom.Surface, p geom.Vec, detail Detail) {
	normal := p
	switch q.Kind {
	case model.Cylinder:
		normal.Z = 0
	case model.Disk:
		normal = geom.Vec{Z: 1}
	}
	s.P, s.Offset = q.toWorld.Point(p), q.offset
	s.Ng = q.toObject.Transposed(normal).Unit().Scale(q.outward)
	s.Ns, s.Fibre = s.Ng, false
	if detail > Normals {
		q.parameterise(s, p)
	}
}

func (q *Quadric) parameterise(s *geom.Surface, p geom.Vec) {
	across := geom.Sqrt(p.X*p.X + p.Y*p.Y + 1e-30)
	var v float32
	var dpdv geom.Vec
	switch q.Kind {
	case model.Sphere:
		polar := func(z float32) float32 { return geom.Atan2(geom.SafeSqrt(q.Radius*q.Radius-z*z), z) }
		from, to := polar(q.ZMin), polar(q.ZMax)
		v = (geom.Atan2(across, p.Z) - from) / (to - from)
		dpdv = geom.V(p.Z*p.X/across, p.Z*p.Y/across, -across).Scale(2 * geom.Pi * (to - from))
	case model.Cylinder:
		v, dpdv = (p.Z-q.ZMin)/(q.ZMax-q.ZMin), geom.Vec{Z: q.ZMax - q.ZMin}
	case model.Disk:
		v = (q.Radius - across) / (q.Radius - q.InnerRadius)
		dpdv = geom.V(p.X, p.Y, 0).Scale((q.InnerRadius - q.Radius) / across)
	}
	s.UV = geom.Vec2{X: geom.Atan2(p.Y, p.X) / q.turns, Y: v}
	s.SecondUV, s.Color = s.UV, geom.White
	s.Dpdu, s.Dpdv = q.toWorld.Vector(geom.V(-p.Y, p.X, 0).Scale(q.PhiMax)), q.toWorld.Vector(dpdv)
	s.Mirrored = s.Dpdu.Cross(s.Dpdv).Dot(s.Ns) < 0
}

// OwnArea returns the area of q before its transform.
func (q *Quadric) OwnArea() float32 {
	if q.Kind == model.Disk {
		return q.PhiMax / 2 * (q.Radius*q.Radius - q.InnerRadius*q.InnerRadius)
	}
	return q.PhiMax * q.Radius * (q.ZMax - q.ZMin) // for a sphere too, as Archimedes found
}

// Sample describes a point that is uniform over q before its transform.
func (q *Quadric) Sample(s *geom.Surface, u, v float32, detail Detail) {
	z, across := geom.Lerp(u, q.ZMin, q.ZMax), q.Radius
	switch q.Kind {
	case model.Sphere:
		across = geom.SafeSqrt((q.Radius - z) * (q.Radius + z))
	case model.Disk:
		across = geom.Sqrt(geom.Lerp(u, q.InnerRadius*q.InnerRadius, q.Radius*q.Radius))
	}
	sin, cos := geom.SinCos(v * q.turns)
	p := geom.V(across*cos, across*sin, z)
	if q.Kind != model.Disk {
		p = q.project(p)
	}
	q.Surface(s, p, detail)
}

// Invert returns the numbers from which Sample makes a point of q.
func (q *Quadric) Invert(p geom.Vec) geom.Vec2 {
	local := q.toObject.Vector(p.Sub(q.toWorld.Origin()))
	u := (local.Z - q.ZMin) / (q.ZMax - q.ZMin)
	if inner2 := q.InnerRadius * q.InnerRadius; q.Kind == model.Disk {
		u = (local.X*local.X + local.Y*local.Y - inner2) / (q.Radius*q.Radius - inner2)
	}
	return geom.InSquare(u, geom.Atan2(local.Y, local.X)/q.turns)
}

// project takes the error of the sine and cosine out of a point on a sphere or cylinder.
func (q *Quadric) project(p geom.Vec) geom.Vec {
	if q.Kind == model.Sphere {
		return p.Scale(q.Radius / p.Len())
	}
	scale := q.Radius / geom.Sqrt(p.X*p.X+p.Y*p.Y)
	return geom.V(p.X*scale, p.Y*scale, p.Z)
}

// Density returns Sample's density per unit area, at a point whose normal is n.
func (q *Quadric) Density(n geom.Vec) float32 {
	return q.toWorld.Transposed(n).Len() / (q.volume * q.OwnArea())
}

// Ball returns the centre and radius of q, if it is a whole, round sphere that faces outwards.
func (q *Quadric) Ball() (centre geom.Vec, radius float32, ok bool) {
	scale := float32(math.Cbrt(float64(q.volume)))
	ok = q.Kind == model.Sphere && q.turns == 1 && q.ZMin <= -q.Radius && q.ZMax >= q.Radius && q.outward > 0
	for _, axis := range []geom.Vec{{X: 1}, {Y: 1}, {Z: 1}} {
		// Axes that all have this length span this volume only if they are perpendicular.
		ok = ok && geom.Abs(q.toWorld.Vector(axis).Len()/scale-1) < 1e-6
	}
	return q.toWorld.Origin(), scale * q.Radius, ok
}

// SurfaceFacing describes the point of a Ball whose unit normal is n.
func (q *Quadric) SurfaceFacing(s *geom.Surface, n geom.Vec, detail Detail) {
	q.Surface(s, q.project(q.toObject.Vector(n)), detail)
}
