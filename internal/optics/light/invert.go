package light

import "github.com/metrolight/metrolight/internal/numeric/geom"

// This file has the inverses of SampleLi and SampleLe, for reversible jumps (Bitterli, Jakob, Novák and Jarosz 2018).
// Each turns some uniform numbers into ones that make a given ray, and are distributed as uniform numbers are, given that they do.

// Line is the way that light takes from a source to a point.
type Line struct {
	Light    *Light
	From, To geom.Vec // the first means nothing for an infinite light
	Dir      geom.Vec
}

// InvertLi sets u so that SampleLi, from the end of a line, gives its ray. It reports false if it cannot.
func (s *Set) InvertLi(u *Uniforms, line *Line) (ok bool) {
	l := line.Light
	if s.tree == nil || l.IsInfinite() {
		u.Choice = s.byPower.Invert(int(l.index), u.Choice)
	} else {
		u.Choice = s.share * s.tree.invert(l, line.To, u.Choice)
	}
	switch l.kind {
	case triangleKind, quadricKind:
		u.Position = l.area.invertLi(line)
	case pointKind:
	case ballKind:
		return (*ball)(l.point).invertLi(&u.Position, line)
	case panelKind:
		u.Position = l.panel.invertLi(line)
	case distantKind, sunKind, skyKind:
		l.sky.invertDirection(&u.Position, l.kind, line.Dir)
	default:
		return false
	}
	return true
}

// InvertLe sets u so that SampleLe gives the ray of a line. It reports false if it cannot.
func (s *Set) InvertLe(u *Uniforms, line *Line) (ok bool) {
	l := line.Light
	switch u.Choice = s.byPower.Invert(int(l.index), u.Choice); l.kind {
	case triangleKind, quadricKind:
		u.Position, u.Direction = l.area.invertPoint(line.From), l.area.invertDirection(line)
	case pointKind:
		return l.point.invertDirection(&u.Direction, line.Dir)
	case ballKind:
		frame := geom.NewFrame(line.Dir)
		u.Position = invertDisk(frame.Local(line.To.Sub(l.point.toWorld.Origin())).Scale(1 / l.point.radius))
		return l.point.invertDirection(&u.Direction, line.Dir)
	case panelKind:
		u.Position, u.Direction = l.panel.invertPoint(line.From), l.panel.invertDirection(line.Dir)
	case distantKind, sunKind, skyKind:
		l.sky.invertDirection(&u.Direction, l.kind, line.Dir)
		u.Position = s.disk.invert(line.To, line.Dir)
	default:
		return false
	}
	return true
}

// invert returns a number for which sample gives l: the one that lies some share of the way through them.
func (t tree) invert(l *Light, p geom.Vec, share float32) float32 {
	from, chance := float32(0), float32(1)
	for i, trail := int32(0), l.bitTrail; t[i].second != 0; trail >>= 1 {
		if first := t.leftProbability(i, p); trail&1 == 0 {
			i, chance = i+1, chance*first
		} else {
			i, from, chance = t[i].second, from+chance*first, chance*(1-first)
		}
	}
	return min(from+share*chance, geom.BelowOne)
}

func invertDisk(p geom.Vec) (u geom.Vec2) {
	u.X, u.Y = geom.InvertDisk(p.X, p.Y)
	return u
}

// invertPoint is the inverse of samplePoint.
func (a *area) invertPoint(p geom.Vec) geom.Vec2 {
	if a.quadric != nil {
		return a.quadric.Invert(p)
	}
	t := &a.triangle
	ab, ac, ap := t.B.Sub(t.A), t.C.Sub(t.A), p.Sub(t.A)
	whole := ab.Cross(ac).Dot(a.normal)
	return geom.InvertTriangle(ap.Cross(ac).Dot(a.normal)/whole, ab.Cross(ap).Dot(a.normal)/whole)
}

func (a *area) invertLi(line *Line) geom.Vec2 {
	cone := a.coneFrom(line.To)
	if cone == 0 {
		return a.invertPoint(line.From)
	}
	frame := geom.NewFrame(line.To.Sub(a.centre).Unit())
	d := frame.Local(line.Dir)
	return geom.InvertCone(geom.V(-d.X, -d.Y, d.Z), cone)
}

// invertDirection returns the numbers for that of sampleLe. It takes the normal as that does, whose frame may turn on its last bit.
func (a *area) invertDirection(line *Line) geom.Vec2 {
	var at geom.Surface
	u := a.invertPoint(line.From)
	a.samplePoint(&at, u.X, u.Y)
	frame := geom.NewFrame(at.Ng.Facing(line.Dir))
	if u = invertDisk(frame.Local(line.Dir)); a.twoSided {
		if u.X /= 2; frame.Z != at.Ng {
			u.X = min(u.X+0.5, geom.BelowOne)
		}
	}
	return u
}

// invertDirection is the inverse of sampleDirection. It has none for a pattern, or for a web that is sampled.
func (p *point) invertDirection(u *geom.Vec2, dir geom.Vec) bool {
	local, _ := p.local(dir)
	*u = geom.InvertCone(local, p.outer)
	return p.pattern == nil && !p.samplesWeb
}

func (b *ball) invertLi(u *geom.Vec2, line *Line) bool {
	outward := line.To.Sub(b.toWorld.Origin())
	cone := b.coneAt(outward.Len2())
	if b.aimsAlongBeam(cone) {
		return (*point)(b).invertDirection(u, line.Dir)
	}
	frame := geom.NewFrame(outward.Unit())
	*u = geom.InvertCone(frame.Local(line.Dir), cone)
	return frame.Z.IsFinite()
}

// coordinates is the inverse of at.
func (a *panel) coordinates(p geom.Vec) (u, v float32) {
	within := p.Sub(a.centre)
	return within.Dot(a.toU), within.Dot(a.toV)
}

// invertPoint is the inverse of samplePoint.
func (a *panel) invertPoint(p geom.Vec) geom.Vec2 {
	u, v := a.coordinates(p)
	if a.round {
		return invertDisk(geom.Vec{X: u, Y: v})
	}
	return geom.InSquare((u+1)/2, (v+1)/2)
}

func (a *panel) invertLi(line *Line) geom.Vec2 {
	part, area := a.windowFor(line.To)
	if area == a.area() {
		return a.invertPoint(line.From)
	}
	u, v := a.coordinates(line.From)
	return geom.InSquare((u-part.corner.X)/part.size.X, (v-part.corner.Y)/part.size.Y)
}

// invertDirection returns the numbers for that of sampleLe.
func (a *panel) invertDirection(dir geom.Vec) geom.Vec2 {
	frame := geom.NewFrame(a.normal)
	d := frame.Local(dir)
	share := (d.X*d.X + d.Y*d.Y) / a.sin2
	return invertDisk(d.Scale(geom.SafeSqrt((1 - a.taper*share/2) / (1 - a.taper/2) / a.sin2)))
}

// invertDirection is the inverse of sampleDirection, which has no use for u if the light is a direction.
func (s *sky) invertDirection(u *geom.Vec2, k kind, dir geom.Vec) {
	switch {
	case k == distantKind:
	case s.sun != nil:
		*u = geom.InvertCone(s.sun.frame.Local(dir), s.sun.height)
	case s.picture == nil:
		*u = geom.InvertSphere(dir)
	default:
		local, _ := s.local(dir.Neg())
		*u = s.pixels.Invert(geom.InSquare(s.chart.Position(local)))
	}
}
