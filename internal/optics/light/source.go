package light

import (
	"cmp"
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/piecewise"
)

// Source is a lamp or a sun as a whole: one Light, or all the triangles of an emitting mesh. Where it looks small, its
// rays are near to those that leave its centre, or that follow its axis. The unit square is a chart of those central rays.
type Source struct {
	set          *Set
	first, count int // of its lights, among those that emit
	byPower      piecewise.Line
	Share        float32 // of all light subpaths

	box      geom.Box // of a finite one
	axis     geom.Vec // in which an infinite one shines
	infinite bool
	radius   float32 // an angle, if it is infinite
}

// Sources returns up to so many of the sources that have some least share of the light subpaths, the brightest first. A sky is none.
func (s *Set) Sources(most int, leastShare float32) (all []*Source) {
	for i := 0; i < len(s.emitting); {
		c := s.sourceAt(i)
		l := s.emitting[i]
		fades := l.point != nil && l.point.inverseRange2 > 0 // so that what a ray carries depends on its length
		if i += c.count; c.Share >= leastShare && l.kind != skyKind && !fades && (l.sky == nil || l.sky.portal == nil) {
			weights := make([]float32, c.count)
			for k := range weights {
				weights[k] = s.emitting[c.first+k].emissionPMF
			}
			c.byPower = piecewise.NewLine(weights)
			all = append(all, &c)
		}
	}
	slices.SortStableFunc(all, func(a, b *Source) int { return cmp.Compare(b.Share, a.Share) })
	return all[:min(len(all), most)]
}

// sourceAt returns the source that starts with the i-th light that emits.
func (s *Set) sourceAt(i int) Source {
	l := s.emitting[i]
	c := Source{set: s, first: i, count: 1, Share: l.emissionPMF, infinite: l.IsInfinite()}
	switch {
	case l.kind == distantKind:
		c.axis = l.sky.world(geom.Vec{Z: -1})
	case l.kind == sunKind:
		c.axis, c.radius = l.sky.sun.frame.Z, geom.Sqrt(2*l.sky.sun.height)
	case !c.infinite:
		c.box = l.bound().box
		for _, next := range s.emitting[i+1:] {
			if l.kind != triangleKind || next.kind != triangleKind || next.area.mesh != l.area.mesh {
				break
			}
			c.count, c.Share, c.box = c.count+1, c.Share+next.emissionPMF, c.box.Union(next.bound().box)
		}
		c.radius = c.box.Size().Len() / 2
	}
	return c
}

// Holds reports whether a light is part of c.
func (c *Source) Holds(l *Light) bool { return uint(int(l.index)-c.first) < uint(c.count) }

// AngularRadius returns about how large c looks from p, at most.
func (c *Source) AngularRadius(p geom.Vec) float32 {
	if c.infinite {
		return c.radius
	}
	return c.radius / p.Sub(c.box.Centre()).Len()
}

// Distance returns how far from p the nearest point of c may be.
func (c *Source) Distance(p geom.Vec) float32 {
	if c.infinite {
		return geom.Far
	}
	return max(p.Sub(c.box.Centre()).Len()-c.radius, 0)
}

// IsUnseen reports whether no ray can run into c.
func (c *Source) IsUnseen() bool { return !c.set.emitting[c.first].IsVisible() }

// Towards returns the direction of the central ray through p.
func (c *Source) Towards(p geom.Vec) geom.Vec {
	if c.infinite {
		return c.axis
	}
	return p.Sub(c.box.Centre()).Unit()
}

// Chart returns where the central ray through p is on the unit square.
func (c *Source) Chart(p geom.Vec) (u geom.Vec2) {
	if c.infinite {
		return c.set.disk.invert(p, c.axis)
	}
	u.X, u.Y = geom.EqualArea.Position(c.Towards(p))
	return u
}

// CentralRay is the inverse of Chart. The ray starts outside the source.
func (c *Source) CentralRay(u geom.Vec2) (origin, dir geom.Vec) {
	if c.infinite {
		origin, _ = c.set.disk.sample(c.axis, u)
		return origin, c.axis
	}
	dir = geom.EqualArea.Direction(u.X, u.Y)
	return c.box.Centre().AddScaled(dir, c.radius), dir
}

// Sample sets r to a ray from c that passes through p, as if SampleLe had emitted it. It returns the density of that
// ray per unit solid angle at p, or zero if there is none.
func (c *Source) Sample(r *Ray, p geom.Vec, w spectrum.Wavelengths, u *Uniforms) (pdf float32) {
	l := c.set.emitting[c.first]
	if c.count > 1 {
		l = c.set.emitting[c.first+c.byPower.Pick(u.Choice)]
	}
	if !c.set.sampleLi(r, l, p, w, u.Position) || !(r.EmissionPDF > 0) {
		return 0
	}
	if d := &c.set.disk; c.infinite {
		r.From = geom.Surface{P: p.AddScaled(r.Dir, -d.radius-p.Sub(d.centre).Dot(r.Dir))}
	}
	return r.DirectPDF * l.emissionPMF / c.Share
}

// PDF returns the density with which Sample gives a ray of c that has been emitted, and has reached p.
func (c *Source) PDF(r *Ray, p geom.Vec) float32 {
	return r.directPDF(p) * r.Light.emissionPMF / c.Share
}
