package path

import "github.com/metrolight/metrolight/internal/numeric/geom"

// quadraticMap is a polynomial of the second degree from the plane to the plane, which leaves the origin in place.
type quadraticMap struct{ x, y, xx, xy, yy geom.Vec2 }

// solve returns the u for which u.X × first + u.Y × second is some vector.
func solve(first, second, sum geom.Vec2) (u geom.Vec2) {
	return geom.Vec2{X: sum.Cross(second), Y: first.Cross(sum)}.Scale(1 / first.Cross(second))
}

// quadraticStencil is the points that a quadraticMap is fitted at, in units of a step along each axis.
var quadraticStencil = [...]geom.Vec2{{X: 1}, {X: -1}, {Y: 1}, {Y: -1}, {X: 1, Y: 1}}

// fitQuadratic returns the map that has some values at the quadraticStencil.
func fitQuadratic(at *[len(quadraticStencil)]geom.Vec2, step geom.Vec2) quadraticMap {
	return quadraticMap{
		x: at[0].Sub(at[1]).Scale(0.5 / step.X), xx: at[0].Add(at[1]).Scale(0.5 / (step.X * step.X)),
		y: at[2].Sub(at[3]).Scale(0.5 / step.Y), yy: at[2].Add(at[3]).Scale(0.5 / (step.Y * step.Y)),
		xy: at[4].Sub(at[0]).Sub(at[2]).Scale(1 / (step.X * step.Y)),
	}
}

func (m *quadraticMap) at(u geom.Vec2) geom.Vec2 {
	return m.x.AddScaled(m.xx, u.X).AddScaled(m.xy, u.Y).Scale(u.X).AddScaled(m.y.AddScaled(m.yy, u.Y), u.Y)
}

func (m *quadraticMap) derivatives(u geom.Vec2) (alongX, alongY geom.Vec2) {
	return m.x.AddScaled(m.xx, 2*u.X).AddScaled(m.xy, u.Y), m.y.AddScaled(m.yy, 2*u.Y).AddScaled(m.xy, u.X)
}

// maxStretch bounds how much the Jacobian may change from that at the origin. It keeps clear of folds, where a value has two inverses.
const maxStretch = 2.5

// jacobian returns the factor on areas at u, or zero if that is near a fold or beyond it.
func (m *quadraticMap) jacobian(u geom.Vec2) float32 {
	alongX, alongY := m.derivatives(u)
	here := alongX.Cross(alongY)
	if stretch := here / m.x.Cross(m.y); !(stretch > 1/maxStretch && stretch < maxStretch) {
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
		step := solve(alongX, alongY, value.Sub(m.at(u)))
		if u = u.Add(step); geom.Abs(step.X)+geom.Abs(step.Y) < settled*reach {
			return u, true
		}
	}
	return u, false
}
