package path

import "github.com/metrolight/metrolight/internal/numeric/geom"

// quadraticMap is a polynomial of the second degree from the plane to the plane, which leaves the origin in place.
type quadraticMap struct{ x, y, xx, xy, yy geom.Vec2 }

// plus returns a + factor × b.
func plus(a geom.Vec2, factor float32, b geom.Vec2) geom.Vec2 {
	return geom.Vec2{X: a.X + factor*b.X, Y: a.Y + factor*b.Y}
}

func scaled(a geom.Vec2, factor float32) geom.Vec2 {
	return geom.Vec2{X: factor * a.X, Y: factor * a.Y}
}

func cross(a, b geom.Vec2) float32 { return a.X*b.Y - a.Y*b.X }

func distance(a, b geom.Vec2) float32 {
	d := plus(a, -1, b)
	return geom.Sqrt(d.X*d.X + d.Y*d.Y)
}

// solve returns the u for which u.X × first + u.Y × second is some vector.
func solve(first, second, sum geom.Vec2) (u geom.Vec2) {
	return scaled(geom.Vec2{X: cross(sum, second), Y: cross(first, sum)}, 1/cross(first, second))
}

// quadraticStencil is the points that a quadraticMap is fitted at, in units of a step along each axis.
var quadraticStencil = [...]geom.Vec2{{X: 1}, {X: -1}, {Y: 1}, {Y: -1}, {X: 1, Y: 1}}

// fitQuadratic returns the map that has some values at the quadraticStencil.
func fitQuadratic(at *[len(quadraticStencil)]geom.Vec2, step geom.Vec2) quadraticMap {
	return quadraticMap{
		x: scaled(plus(at[0], -1, at[1]), 0.5/step.X), xx: scaled(plus(at[0], 1, at[1]), 0.5/(step.X*step.X)),
		y: scaled(plus(at[2], -1, at[3]), 0.5/step.Y), yy: scaled(plus(at[2], 1, at[3]), 0.5/(step.Y*step.Y)),
		xy: scaled(plus(plus(at[4], -1, at[0]), -1, at[2]), 1/(step.X*step.Y)),
	}
}

func (m *quadraticMap) at(u geom.Vec2) geom.Vec2 {
	return plus(scaled(plus(plus(m.x, u.X, m.xx), u.Y, m.xy), u.X), u.Y, plus(m.y, u.Y, m.yy))
}

func (m *quadraticMap) derivatives(u geom.Vec2) (alongX, alongY geom.Vec2) {
	return plus(plus(m.x, 2*u.X, m.xx), u.Y, m.xy), plus(plus(m.y, 2*u.Y, m.yy), u.X, m.xy)
}

// maxStretch bounds how much the Jacobian may change from that at the origin. It keeps clear of folds, where a value has two inverses.
const maxStretch = 2.5

// jacobian returns the factor on areas at u, or zero if that is near a fold or beyond it.
func (m *quadraticMap) jacobian(u geom.Vec2) float32 {
	here := cross(m.derivatives(u))
	if stretch := here / cross(m.x, m.y); !(stretch > 1/maxStretch && stretch < maxStretch) {
		return 0
	}
	return geom.Abs(here)
}

// invert returns the point that has some value, by Newton's method. It gives up on one that is far beyond some reach from the origin.
func (m *quadraticMap) invert(value geom.Vec2, reach float32) (u geom.Vec2, ok bool) {
	const steps, settled = 5, 1e-3
	u = solve(m.x, m.y, value)
	for range steps {
		if !(u.X*u.X+u.Y*u.Y < 4*reach*reach) {
			break
		}
		alongX, alongY := m.derivatives(u)
		step := solve(alongX, alongY, plus(value, -1, m.at(u)))
		if u = plus(u, 1, step); geom.Abs(step.X)+geom.Abs(step.Y) < settled*reach {
			return u, true
		}
	}
	return u, false
}
