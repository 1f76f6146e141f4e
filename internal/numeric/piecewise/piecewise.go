// Package piecewise samples densities that are constant over equal cells, by
// inverting their running sums. Unlike an alias table, that keeps neighbouring
// numbers on neighbouring cells, and so keeps strata and small mutations.
package piecewise

import (
	"math"
	"math/bits"

	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// Line is a row of weighted cells.
type Line struct {
	cdf   []float32 // from zero to one; flat throughout if the total is zero
	total float32

	// A long Line has a guide table (Chen and Asau 1974): the cells at evenly
	// spaced numbers, between which a search need not leave one cache line.
	guide []int32
}

const (
	guidedCells   = 64 // the fewest that repay a guide
	cellsPerGuide = 4
)

// NewLine returns the Line with some weights, which must not be negative.
func NewLine(weights []float32) Line {
	var total, sum float64
	for _, w := range weights {
		total += float64(w)
	}
	l := Line{cdf: make([]float32, len(weights)+1), total: float32(total)}
	for i, w := range weights {
		if sum += float64(w); total > 0 {
			l.cdf[i+1] = float32(sum / total)
		}
	}
	if len(weights) >= guidedCells {
		l.addGuide()
	}
	return l
}

// addGuide makes a power of two of intervals, so that a number finds its own without rounding.
func (l *Line) addGuide() {
	last := len(l.cdf) - 2
	intervals := 1 << bits.Len(uint(last/cellsPerGuide))
	l.guide = make([]int32, intervals+1)
	for k, i := 0, 0; k <= intervals; k++ {
		for i < last && l.cdf[i+1] <= float32(k)/float32(intervals) {
			i++
		}
		l.guide[k] = int32(i)
	}
}

// Pick returns the cell at a uniform number.
func (l *Line) Pick(u float32) (i int) {
	n := len(l.cdf) - 1
	if k := int(u * float32(len(l.guide)-1)); k >= 0 && k < len(l.guide)-1 {
		i, n = int(l.guide[k]), int(l.guide[k+1]-l.guide[k])+1
	}
	for n > 1 {
		half := n / 2
		i += half &^ int(int32(math.Float32bits(u-l.cdf[i+half]))>>31) // if u has reached it, without a branch
		n -= half
	}
	return i
}

// Chance returns the probability of a cell, which rounding may have made zero.
func (l *Line) Chance(i int) float32 { return l.cdf[i+1] - l.cdf[i] }

// Invert returns a number for which Pick gives a cell: the one that lies some share of the way through them.
func (l *Line) Invert(i int, share float32) float32 {
	return geom.Clamp(l.cdf[i]+share*l.Chance(i), l.cdf[i], math.Nextafter32(l.cdf[i+1], 0))
}

// sample returns the cell at u, and a point of [0, 1) in it.
func (l *Line) sample(u float32) (int, float32) {
	i := l.Pick(u)
	return i, geom.Clamp((float32(i)+(u-l.cdf[i])/l.Chance(i))/float32(len(l.cdf)-1), 0, geom.BelowOne)
}

// Square is a grid of weighted cells over the unit square.
type Square struct {
	rows    Line
	columns []Line // within each row
	width   int
}

// NewSquare returns the Square whose cells have the given weights.
func NewSquare(width, height int, weight func(x, y int) float32) *Square {
	s := &Square{width: width}
	rows, row := make([]float32, height), make([]float32, width)
	for y := range rows {
		for x := range row {
			row[x] = weight(x, y)
		}
		s.columns = append(s.columns, NewLine(row))
		rows[y] = s.columns[y].total
	}
	s.rows = NewLine(rows)
	return s
}

// Mean returns the mean weight.
func (s *Square) Mean() float32 { return s.rows.total / float32(s.width*len(s.columns)) }

// Sample turns a uniform point into one that has the Square's density, and gives its cell too.
func (s *Square) Sample(u geom.Vec2) (p geom.Vec2, x, y int) {
	y, p.Y = s.rows.sample(u.Y)
	x, p.X = s.columns[y].sample(u.X)
	return p, x, y
}

// Invert returns the uniform point that Sample turns into p.
func (s *Square) Invert(p geom.Vec2) geom.Vec2 {
	x, y := s.Cell(p)
	return geom.Vec2{
		X: s.columns[y].Invert(x, p.X*float32(s.width)-float32(x)),
		Y: s.rows.Invert(y, p.Y*float32(len(s.columns))-float32(y)),
	}
}

// Cell returns the cell that holds a point, or is nearest to it.
func (s *Square) Cell(p geom.Vec2) (x, y int) {
	height := len(s.columns)
	return min(max(int(p.X*float32(s.width)), 0), s.width-1), min(max(int(p.Y*float32(height)), 0), height-1)
}

// Density returns the density of Sample's points in a cell.
func (s *Square) Density(x, y int) float32 {
	return s.rows.Chance(y) * s.columns[y].Chance(x) * float32(s.width*len(s.columns))
}
