// Package quadratic fits and inverts polynomial maps of the plane.
package quadratic

import "github.com/metrolight/metrolight/internal/numeric/geom"

// Map is a polynomial of the second degree from the plane to the plane, which leaves the origin in place.
type Map struct{ x, y, xx, xy, yy geom.Vec2 }

// Stencil is the points that a Map is fitted at, in units of a step along each axis.
var Stencil = [...]geom.Vec2{{X: 1}, {X: -1}, {Y: 1}, {Y: -1}, {X: 1, Y: 1}}

// Fit returns the map that has some values at the Stencil.
func Fit(at *[len(Stencil)]geom.Vec2, step geom.Vec2) Map {
	return Map{
		x: at[0].Sub(at[1]).Scale(0.5 / step.X), xx: at[0].Add(at[1]).Scale(0.5 / (step.X * step.X)),
		y: at[2].Sub(at[3]).Scale(0.5 / step.Y), yy: at[2].Add(at[3]).Scale(0.5 / (step.Y * step.Y)),
		xy: at[4].Sub(at[0]).Sub(at[2]).Scale(1 / (step.X * step.Y)),
	}
}

// At returns the value at a point.
func (m *Map) At(u geom.Vec2) geom.Vec2 {
	return m.x.AddScaled(m.xx, u.X).AddScaled(m.xy, u.Y).Scale(u.X).AddScaled(m.y.AddScaled(m.yy, u.Y), u.Y)
}

func (m *Map) derivatives(u geom.Vec2) (alongX, alongY geom.Vec2) {
	return m.x.AddScaled(m.xx, 2*u.X).AddScaled(m.xy, u.Y), m.y.AddScaled(m.yy, 2*u.Y).AddScaled(m.xy, u.X)
}

// maxStretch bounds how much the Jacobian may change from that at the origin. It keeps clear of folds, where a value has two inverses.
const maxStretch = 2.5

// Jacobian returns the factor on areas at u, or zero if that is near a fold or beyond it.
func (m *Map) Jacobian(u geom.Vec2) float32 {
	alongX, alongY := m.derivatives(u)
	here := alongX.Cross(alongY)
	if stretch := here / m.x.Cross(m.y); !(stretch > 1/maxStretch && stretch < maxStretch) {
		return 0
	}
	return geom.Abs(here)
}

// Invert returns the point that has some value, by Newton's method. It gives up on one that is far beyond some reach from the origin.
func (m *Map) Invert(value geom.Vec2, reach float32) (u geom.Vec2, ok bool) {
	const steps, settled = 5, 1e-3
	u = geom.Solve2(m.x, m.y, value)
	for range steps {
		if !(u.X*u.X+u.Y*u.Y < 4*reach*reach) {
			break
		}
		alongX, alongY := m.derivatives(u)
		step := geom.Solve2(alongX, alongY, value.Sub(m.At(u)))
		if u = u.Add(step); geom.Abs(step.X)+geom.Abs(step.Y) < settled*reach {
			return u, true
		}
	}
	return u, false
}
