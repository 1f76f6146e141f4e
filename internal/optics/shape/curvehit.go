package shape

import "github.com/metrolight/metrolight/internal/numeric/geom"

// chord is a straight part of a curve, in the space where a ray starts at the origin and runs along z.
type chord struct {
	a, b     geom.Vec
	from, to float32 // the parameters of a and b
}

// Intersect returns where, before far, a ray first meets c, and sets at to that point.
func (c *Curve) Intersect(at *CurvePoint, origin, dir geom.Vec, far float32) (t float32, ok bool) {
	speed := dir.Len()
	frame := geom.NewFrame(dir.Scale(1 / speed))
	var local bezier
	for i, p := range &c.points {
		local[i] = frame.Local(p.Sub(origin))
	}
	// The hull of the control points must come near the ray on both sides of the line between the ends.
	reach := mitre * max(c.radii[0], c.radii[1])
	x, y := local[0].Y-local[3].Y, local[3].X-local[0].X
	first, second, third := x*local[0].X+y*local[0].Y, x*local[1].X+y*local[1].Y, x*local[2].X+y*local[2].Y
	if margin := reach * geom.Sqrt(x*x+y*y); min(first, second, third) > margin || max(first, second, third) < -margin {
		return 0, false
	}

	nearest := min(far*speed, geom.Far)
	k := chord{b: local[0]}
	for i := range c.chords {
		k.a, k.from, k.to = k.b, k.to, float32(i+1)/float32(c.chords)
		k.b = local.at(k.to)
		if min(k.a.X, k.b.X) > reach || max(k.a.X, k.b.X) < -reach || min(k.a.Y, k.b.Y) > reach || max(k.a.Y, k.b.Y) < -reach {
			continue
		}
		var distance float32
		if c.normals == nil {
			distance = c.intersectCone(at, &local, &k, nearest)
		} else {
			distance = c.intersectStrip(at, &frame, &k, nearest)
		}
		if distance < nearest {
			// The point is put together from the curve, since the origin of the ray may be far away.
			start := c.points.at(k.from)
			nearest, ok, at.p, at.normal = distance, true, start.Add(frame.World(at.p)), frame.World(at.normal)
		}
	}
	return nearest / speed, ok
}

// intersectCone returns the distance at which the ray enters the tube around a chord, or far if it
// does not before that. If it does, at is set in the ray's space, with its point relative to k.a.
func (c *Curve) intersectCone(at *CurvePoint, local *bezier, k *chord, far float32) float32 {
	along := k.b.Sub(k.a)
	length := along.Len()
	axis, radius := along.Scale(1/length), c.radius(k.from)
	slope := (c.radius(k.to) - radius) / length

	// A point q is on the cone where |q − (q·axis) axis| = radius + slope q·axis. Solving for
	// its depth from the middle of the ray's way past the axis keeps the quadratic well conditioned.
	q := geom.V(-k.a.X, -k.a.Y, 0)
	sin2 := axis.X*axis.X + axis.Y*axis.Y
	q.Z = q.Dot(axis) * axis.Z / sin2
	s := q.Dot(axis)
	r, growth := radius+slope*s, slope*axis.Z
	a, b := sin2-growth*growth, r*growth
	discriminant := b*b - a*(q.AddScaled(axis, -s).Len2()-r*r)
	if !(discriminant > 0) {
		return far
	}
	q.Z += (b - geom.Sqrt(discriminant)) / a
	s = q.Dot(axis)
	r = radius + slope*s
	distance := k.a.Z + q.Z

	// Neighbouring chords are cut by the same plane, across the curve.
	if !(distance > 0 && distance < far && r > 0 && s > -r && s < length+r) ||
		q.Dot(local.tangent(k.from, along)) < 0 || q.Sub(along).Dot(local.tangent(k.to, along)) > 0 {
		return far
	}
	outward := q.AddScaled(axis, -s).Unit()
	if !outward.IsFinite() {
		return far
	}
	at.p, at.normal = q, outward.AddScaled(axis, -slope).Unit()
	at.t = geom.Lerp(geom.Clamp(s/length, 0, 1), k.from, k.to)
	at.v = geom.Clamp(0.5+0.5*(outward.X*axis.Y-outward.Y*axis.X)/geom.Sqrt(sin2), 0, 1)
	return distance
}

// intersectStrip is intersectCone for the two triangles of a ribbon.
func (c *Curve) intersectStrip(at *CurvePoint, frame *geom.Frame, k *chord, far float32) float32 {
	sideA, sideB := frame.Local(c.side(k.from)), frame.Local(c.side(k.to))
	along, target := k.b.Sub(k.a), geom.V(-k.a.X, -k.a.Y, 0)
	cross := func(a, b geom.Vec) float32 { return a.X*b.Y - a.Y*b.X }

	// Each triangle is a corner and its edges along the ribbon and across it. The second is the first turned round.
	for i, triangle := range [2][3]geom.Vec{
		{sideA.Neg(), along.Sub(sideB).Add(sideA), sideA.Scale(2)},
		{along.Add(sideB), sideA.Sub(along).Sub(sideB), sideB.Scale(-2)},
	} {
		corner, lengthwise, crosswise := triangle[0], triangle[1], triangle[2]
		inverse, toRay := 1/cross(lengthwise, crosswise), target.Sub(corner)
		u, v := cross(toRay, crosswise)*inverse, cross(lengthwise, toRay)*inverse
		q, normal := corner.AddScaled(lengthwise, u).AddScaled(crosswise, v), lengthwise.Cross(crosswise).Unit()
		if distance := k.a.Z + q.Z; u >= 0 && v >= 0 && u+v <= 1 && distance > 0 && distance < far && normal.IsFinite() {
			if i == 1 {
				u, v = 1-u, 1-v
			}
			far, *at = distance, CurvePoint{q, normal, geom.Lerp(u, k.from, k.to), v}
		}
	}
	return far
}
