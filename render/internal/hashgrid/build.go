package hashgrid

import (
	"math/bits"
	"slices"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/system/parallel"
)

// The index is made by a counting sort in two steps. Each run of the balls sorts its own listings by
// section, which is a range of buckets. Then each section sorts what all the runs have for it.
const (
	ballsPerRun = 1024
	sectionBits = 7
	sections    = 1 << sectionBits
)

// listing says that a ball is in a bucket.
type listing struct{ bucket, ball uint32 }

// run is what some balls in a row have for the index.
type run struct {
	bounds   geom.Box
	levels   []level
	listings []listing
	starts   [sections + 1]uint32 // by section, into listings
}

func (r *run) section(i int) []listing { return r.listings[r.starts[i]:r.starts[i+1]] }

// Build makes g the index of some balls, which it keeps. It reuses g's memory. The result does not depend on the number of threads.
func (g *Grid) Build(balls []Ball, threads int) {
	size, runs := bits.Len(uint(len(balls))), parallel.Runs(len(balls), ballsPerRun)
	lowBits := max(size-sectionBits, 0) // of a bucket, which its section does not tell
	if runs <= 1 {
		threads = 1
	}
	g.balls, g.bounds, g.levels, g.shift = balls, geom.EmptyBox(), g.levels[:0], uint8(64-size)
	g.runs = resized(g.runs, runs)
	parallel.ForRuns(len(balls), ballsPerRun, threads, func(task, from, to int) { g.list(&g.runs[task], from, to, lowBits) })

	var starts [sections + 1]uint32 // by section, into the entries
	for i := range g.runs {
		r := &g.runs[i]
		g.bounds, g.levels = g.bounds.Union(r.bounds), withLevels(g.levels, r.levels...)
		for section, start := range &r.starts {
			starts[section] += start
		}
	}
	g.starts, g.entries = resized(g.starts, 1<<size+1), resized(g.entries, int(starts[sections]))
	g.starts[1<<size] = starts[sections]
	parallel.For(1<<(size-lowBits), threads, func(_, section int) { g.fill(section, starts[section], lowBits) })
}

// resized returns n items, which may hold anything. They are in the memory of s if that has room.
func resized[T any](s []T, n int) []T {
	if n > cap(s) {
		return make([]T, n, n+n/4)
	}
	return s[:n]
}

func withLevels(levels []level, more ...level) []level {
	for _, l := range more {
		if !slices.Contains(levels, l) {
			levels = append(levels, l)
		}
	}
	return levels
}

// list makes r the run of the balls from one up to another.
func (g *Grid) list(r *run, from, to, lowBits int) {
	var room [8]uint32
	var starts [sections + 1]uint32
	bounds, levels, unsorted := geom.EmptyBox(), r.levels[:0], make([]listing, 0, len(room)*ballsPerRun)
	for i := from; i < to; i++ {
		b := &g.balls[i]
		reach := geom.V(b.Radius, b.Radius, b.Radius)
		bounds, levels = bounds.Union(geom.Box{Min: b.Centre.Sub(reach), Max: b.Centre.Add(reach)}), withLevels(levels, levelOf(b.Radius))
		for _, bucket := range g.buckets(b, &room) {
			unsorted = append(unsorted, listing{bucket, uint32(i)})
			starts[bucket>>lowBits+1]++
		}
	}
	for section := range sections {
		starts[section+1] += starts[section]
	}
	*r = run{bounds, levels, resized(r.listings, len(unsorted)), starts}
	for _, l := range unsorted {
		next := &starts[l.bucket>>lowBits]
		r.listings[*next] = l
		*next++
	}
}

// fill sets the starts of a section's buckets, and their entries, which begin at first.
func (g *Grid) fill(section int, first uint32, lowBits int) {
	own := g.starts[section<<lowBits : (section+1)<<lowBits]
	clear(own)
	for i := range g.runs {
		for _, l := range g.runs[i].section(section) {
			g.starts[l.bucket]++
		}
	}

	// Each start is first the end of its bucket, and moves back as that fills.
	for i, count := range own {
		first += count
		own[i] = first
	}
	for i := range g.runs {
		for _, l := range g.runs[i].section(section) {
			g.starts[l.bucket]--
			g.entries[g.starts[l.bucket]] = entry{g.balls[l.ball], l.ball}
		}
	}
}
