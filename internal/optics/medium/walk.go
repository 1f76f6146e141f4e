package medium

import "github.com/metrolight/metrolight/internal/numeric/geom"

// walk steps through the unit cells that a ray crosses (Amanatides and Woo 1987).
type walk struct {
	cell, step, last [3]int
	next, deltaT     [3]float32 // when the ray reaches the next wall on each axis, and the time between walls
}

// start begins in the cell from zero to last that is nearest to o.
func (w *walk) start(o, d geom.Vec, last [3]int) {
	w.last = last
	for axis := range 3 {
		at, speed := o.Axis(axis), d.Axis(axis)
		w.cell[axis], w.step[axis] = min(max(int(at), 0), last[axis]), 1
		toWall := float32(w.cell[axis]+1) - at
		if speed < 0 {
			w.step[axis], toWall = -1, 1-toWall
		}
		w.deltaT[axis] = 1 / (geom.Abs(speed) + 1e-30)
		w.next[axis] = toWall * w.deltaT[axis]
	}
}

// advance goes on to the next cell. It returns when the ray gets there, and whether that is a cell at all.
func (w *walk) advance() (t float32, inside bool) {
	axis := 0
	if w.next[1] < w.next[0] {
		axis = 1
	}
	if w.next[2] < w.next[axis] {
		axis = 2
	}
	t = w.next[axis]
	w.next[axis] += w.deltaT[axis]
	w.cell[axis] += w.step[axis]
	return t, uint(w.cell[axis]) <= uint(w.last[axis])
}
