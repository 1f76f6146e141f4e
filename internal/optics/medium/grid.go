package medium

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
)

// grid is a trilinear density. Its samples lie at the whole coordinates of its
// own space, from 1 to size, inside a border of zeros; it ends half way to those.
type grid struct {
	toGrid       geom.Transform
	size, stride [3]int
	density      []float32
}

func newGrid(m *model.Grid) *grid {
	g := &grid{size: [3]int{m.NX, m.NY, m.NZ}, stride: [3]int{1, m.NX + 2, (m.NX + 2) * (m.NY + 2)}}
	g.density = make([]float32, g.stride[2]*(m.NZ+2))
	for row := range m.NY * m.NZ {
		copy(g.density[1+(row%m.NY+1)*g.stride[1]+(row/m.NY+1)*g.stride[2]:], m.Density[row*m.NX:][:m.NX])
	}
	toCube, _ := m.ToWorld.Inverse()
	fromCube := geom.FromColumns(geom.Vec{X: float32(m.NX)}, geom.Vec{Y: float32(m.NY)}, geom.Vec{Z: float32(m.NZ)}, geom.V(0.5, 0.5, 0.5))
	g.toGrid = fromCube.Mul(toCube)
	return g
}

// cross walks the cells between samples (Amanatides and Woo 1987). In each, the
// density along the ray is a cubic.
func (g *grid) cross(origin, dir geom.Vec, far, column float32) Crossing {
	result := Crossing{Distance: far}
	o, d := g.toGrid.Point(origin), g.toGrid.Vector(dir)
	enter, leave := g.clip(o, d, far)
	if !(enter < leave) {
		return result
	}
	o, leave = o.AddScaled(d, enter), leave-enter

	var cell, step [3]int
	var next, deltaT [3]float32 // when the ray reaches the next wall on each axis, and the time between walls
	for axis := range 3 {
		at, speed := o.Axis(axis), d.Axis(axis)
		cell[axis], step[axis] = min(max(int(at), 0), g.size[axis]), 1
		toWall := float32(cell[axis]+1) - at
		if speed < 0 {
			step[axis], toWall = -1, 1-toWall
		}
		deltaT[axis] = 1 / (geom.Abs(speed) + 1e-30)
		next[axis] = toWall * deltaT[axis]
	}
	for t := float32(0); ; {
		axis := 0
		if next[1] < next[0] {
			axis = 1
		}
		if next[2] < next[axis] {
			axis = 2
		}
		end := geom.Clamp(next[axis], t, leave)
		density := g.along(cell, o.AddScaled(d, t), d.Scale(end-t))
		result.Cells++
		if inCell := density.integral(1) * (end - t); result.Column+inCell > column {
			x := density.invertIntegral((column - result.Column) / (end - t))
			return Crossing{enter + geom.Lerp(x, t, end), column, max(density.at(x), 1e-20), result.Cells}
		} else if inCell > 0 {
			result.Column += inCell
		}
		t, next[axis] = end, next[axis]+deltaT[axis]
		if cell[axis] += step[axis]; t >= leave || uint(cell[axis]) > uint(g.size[axis]) {
			return result
		}
	}
}

// clip returns the part of a ray, in the grid's space, that lies inside it.
func (g *grid) clip(o, d geom.Vec, far float32) (enter, leave float32) {
	leave = far
	for axis, size := range g.size {
		inverse := 1 / geom.CopySign(geom.Abs(d.Axis(axis))+1e-30, d.Axis(axis))
		a, b := (0.5-o.Axis(axis))*inverse, (float32(size)+0.5-o.Axis(axis))*inverse
		enter, leave = max(enter, min(a, b)), min(leave, max(a, b))
	}
	return enter, leave
}

// along returns the density at from + x·span, for x in [0, 1], within one cell.
func (g *grid) along(cell [3]int, from, span geom.Vec) cubic {
	from = from.Sub(geom.V(float32(cell[0]), float32(cell[1]), float32(cell[2])))
	corner := cell[0] + cell[1]*g.stride[1] + cell[2]*g.stride[2]
	edge := func(offset int) cubic {
		a, b := g.density[corner+offset], g.density[corner+offset+1]
		return cubic{c0: a + (b-a)*from.X, c1: (b - a) * span.X}
	}
	front := edge(0).blend(edge(g.stride[1]), from.Y, span.Y)
	back := edge(g.stride[2]).blend(edge(g.stride[1]+g.stride[2]), from.Y, span.Y)
	return front.blend(back, from.Z, span.Z)
}

// cubic is c0 + c1·x + c2·x² + c3·x³.
type cubic struct{ c0, c1, c2, c3 float32 }

// blend returns p + (q − p)·(a + b·x), for p and q of at most the second degree.
func (p cubic) blend(q cubic, a, b float32) cubic {
	d0, d1, d2 := q.c0-p.c0, q.c1-p.c1, q.c2-p.c2
	return cubic{p.c0 + d0*a, p.c1 + d1*a + d0*b, p.c2 + d2*a + d1*b, d2 * b}
}

func (p cubic) at(x float32) float32 { return p.c0 + x*(p.c1+x*(p.c2+x*p.c3)) }

// integral returns ∫p from zero to x.
func (p cubic) integral(x float32) float32 {
	return x * (p.c0 + x*(p.c1/2+x*(p.c2*(1.0/3)+x*p.c3/4)))
}

// invertIntegral returns the x in [0, 1] at which the integral is area, by Newton's method inside a bracket.
func (p cubic) invertIntegral(area float32) float32 {
	whole := p.integral(1)
	lo, hi, x := float32(0), float32(1), geom.Clamp(area/whole, 0, 1)
	for range 24 {
		excess := p.integral(x) - area
		if geom.Abs(excess) < 1e-6*whole {
			break
		}
		if excess > 0 {
			hi = x
		} else {
			lo = x
		}
		if x -= excess / p.at(x); !(x > lo && x < hi) {
			x = (lo + hi) / 2
		}
	}
	return x
}
