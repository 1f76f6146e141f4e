// Package hashgrid finds the balls that hold a point, among balls of many sizes.
//
// It is a spatial hash with one level of cells for each octave of radius (Teschner et al.
// 2003; Eitz and Gu 2007). A ball is listed in every cell of its level that it overlaps,
// so a query looks at one cell on each level that is in use.
package hashgrid

import (
	"math"
	"slices"

	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// Ball is a centre and a positive radius.
type Ball struct {
	Centre geom.Vec
	Radius float32
}

// Grid is an index of balls. The zero value is empty. Any number of goroutines may query it.
type Grid struct {
	balls   []Ball
	bounds  geom.Box
	levels  []level
	starts  []uint32 // by bucket, into entries
	entries []entry
	shift   uint8 // turns a hash into a bucket

	runs []run // of the last Build, and kept for the sake of their memory
}

// entry is a ball in a bucket. It has a copy, so that a query reads its buckets and nothing else.
type entry struct {
	Ball
	index uint32
}

// level is the exponent bits of the radii that it holds.
type level uint32

func levelOf(radius float32) level { return level(math.Float32bits(radius) >> 23) }

// cellsPerUnit makes a cell from 2½ to 5 radii wide, so that a ball overlaps at most two along each axis.
func (l level) cellsPerUnit() float64 { return 0.2 * float64(math.Float32frombits(uint32(254-l)<<23)) }

type cell [3]int64

// cellAt returns the cell of p + (offset, offset, offset). Double precision keeps small cells apart far from the origin.
func (l level) cellAt(p geom.Vec, offset float32) cell {
	scale, d := l.cellsPerUnit(), float64(offset)
	index := func(x float32) int64 { return int64(math.Floor((float64(x) + d) * scale)) }
	return cell{index(p.X), index(p.Y), index(p.Z)}
}

func (g *Grid) bucket(c cell, l level) uint32 {
	hash := uint64(c[0])*0x9e3779b97f4a7c15 + uint64(c[1])*0xc2b2ae3d27d4eb4f + uint64(c[2])*0x165667b19e3779f9 + uint64(l)<<56
	return uint32(hash >> g.shift)
}

// buckets returns those of the cells that a ball overlaps, each once.
func (g *Grid) buckets(b *Ball, room *[8]uint32) []uint32 {
	l, found := levelOf(b.Radius), room[:0]
	low, high := l.cellAt(b.Centre, -b.Radius), l.cellAt(b.Centre, b.Radius)
	for x := low[0]; x <= high[0]; x++ {
		for y := low[1]; y <= high[1]; y++ {
			for z := low[2]; z <= high[2]; z++ {
				if bucket := g.bucket(cell{x, y, z}, l); !slices.Contains(found, bucket) {
					found = append(found, bucket)
				}
			}
		}
	}
	return found
}

// Holding appends the indices of the balls that hold p. It also returns how many it looked at.
func (g *Grid) Holding(found []uint32, p geom.Vec) (_ []uint32, tested int) {
	if b := &g.bounds; p.X < b.Min.X || p.Y < b.Min.Y || p.Z < b.Min.Z || p.X > b.Max.X || p.Y > b.Max.Y || p.Z > b.Max.Z {
		return found, 0
	}
	for _, l := range g.levels {
		bucket := g.bucket(l.cellAt(p, 0), l)
		entries := g.entries[g.starts[bucket]:g.starts[bucket+1]]
		n := len(found)
		found = slices.Grow(found, len(entries))[:n+len(entries)]
		for i := range entries { // with no branch, since about one in eight holds p
			e := &entries[i]
			inside := math.Float32bits(p.Sub(e.Centre).Len2()-e.Radius*e.Radius) & (uint32(levelOf(e.Radius)^l) - 1)
			found[n] = e.index
			n += int(inside >> 31)
		}
		found, tested = found[:n], tested+len(entries)
	}
	return found, tested
}

// Ball returns the i-th of the balls that g was built from.
func (g *Grid) Ball(i uint32) *Ball { return &g.balls[i] }
