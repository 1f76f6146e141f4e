package manifold

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/internal/system/parallel"
	"github.com/metrolight/metrolight/render/internal/checkpoint"
	"github.com/metrolight/metrolight/render/internal/hashgrid"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/pencil"
)

// leaf is a cell of a source's chart that has not been divided.
type leaf struct {
	source *light.Source
	cell   pencil.ChartCell
	node   uint32
	cellFit
	work path.Work // of fitting it
}

// worth returns what dividing l may gain.
func (l *leaf) worth() float32 { return l.misfit * l.cell.Side * l.cell.Side * l.source.Share }

const (
	firstSide = 1.0 / 32   // of the cells that a chart starts with
	leastSide = 1.0 / 8192 // below which single precision is too coarse

	// goodFit is the misfit under which a cell is left as it is.
	goodFit = 0.01

	// leastShare is the least that a pencil may bring of the caustic light in its ball.
	leastShare = 0.08

	maxLeaves = 1 << 16 // which bounds the memory

	// A task fits so many leaves, or copies the pencils of so many.
	leavesPerTask, leavesPerCopy = 8, 256
)

// Bytes returns about the most memory that the pencils of a film of so many pixels take.
func Bytes(pixels int64) int64 {
	const leafBytes = 1024 // with its pencils, as they are fitted and as they are indexed
	return leafBytes * min(pixels+1/(firstSide*firstSide), maxLeaves)
}

// quadtree is those of all the sources, in the making.
type quadtree struct {
	nodes  []pencil.ChartNode
	leaves []*leaf // by node, and nil where that has been divided
}

// divide replaces some leaves with their quarters, and returns those.
func (q *quadtree) divide(leaves []*leaf) []*leaf {
	first, quarters := len(q.leaves), make([]leaf, 0, 4*len(leaves))
	for _, l := range leaves {
		q.nodes[l.node].Quarters, q.leaves[l.node] = uint32(len(q.nodes)), nil
		for i := range 4 {
			quarters = append(quarters, leaf{source: l.source, cell: l.cell.Quarter(i), node: uint32(len(q.nodes))})
			q.nodes, q.leaves = append(q.nodes, pencil.ChartNode{}), append(q.leaves, &quarters[len(quarters)-1])
		}
		l.cellFit = cellFit{}
	}
	return slices.Clone(q.leaves[first:])
}

// queue is leaves by falling worth. Each is a number that sorts so, whose lower half is its node.
type queue []uint64

// with returns q with some more leaves.
func (q queue) with(leaves []*leaf) queue {
	more := make(queue, len(leaves))
	for i, l := range leaves {
		more[i] = uint64(^math.Float32bits(l.worth()))<<32 | uint64(l.node)
	}
	slices.Sort(more)
	all := make(queue, 0, len(q)+len(more))
	for len(q) > 0 && len(more) > 0 {
		if q[0] > more[0] {
			q, more = more, q
		}
		all, q = append(all, q[0]), q[1:]
	}
	return append(append(all, q...), more...)
}

// refine fits the pencils of some sources. It divides the cells that fit worst for their size, until the recipe's work
// is spent. Their yield is about what part they cover of the light that meets glass or a mirror first.
// There are none if that is under the leastYield, or if the render is abandoned meanwhile.
func refine(sources []*light.Source, recipe *checkpoint.LightPencils, tracers []*path.Tracer, abandoned *atomic.Bool) (_ pencil.LightSet, yield float32, work path.Work) {
	q := quadtree{nodes: make([]pencil.ChartNode, len(sources))}
	for i, source := range sources {
		q.leaves = append(q.leaves, &leaf{source: source, cell: pencil.ChartCell{Side: 1}, node: uint32(i)})
	}
	fresh := slices.Clone(q.leaves)
	for side := 1.0; side > firstSide; side /= 2 {
		fresh = q.divide(fresh)
	}
	for waiting := queue(nil); len(fresh) > 0; {
		if work += fitLeaves(fresh, recipe, tracers, abandoned); abandoned.Load() {
			return pencil.LightSet{}, 0, work
		}
		waiting = waiting.with(fresh)

		// The best are divided a few at a time, since their quarters may be better than the rest.
		var best []*leaf
		for most, left := min(len(waiting)/8, (maxLeaves-len(waiting))/3), path.Work(recipe.Work)-work; len(best) < most && left > 0; {
			l := q.leaves[uint32(waiting[len(best)])]
			if l.misfit == 0 {
				break
			}
			best, left = append(best, l), left-4*l.work
		}
		fresh, waiting = q.divide(best), waiting[len(best):]
	}
	q.leaves = slices.DeleteFunc(q.leaves, func(l *leaf) bool { return l == nil }) // in the order of nodes, which keeps neighbours near in memory
	all := q.pencils(sources, len(tracers))
	if len(all.List) > 0 {
		yield = q.thin(&all, len(tracers))
	}
	if !(yield >= leastYield) {
		return pencil.LightSet{}, yield, work
	}
	return q.pencils(sources, len(tracers)), yield, work
}

// fitLeaves fits the pencils of some leaves, with a tracer for each thread, and returns the work that it took.
func fitLeaves(leaves []*leaf, recipe *checkpoint.LightPencils, tracers []*path.Tracer, abandoned *atomic.Bool) (work path.Work) {
	parallel.ForUnless(abandoned, parallel.Runs(len(leaves), leavesPerTask), len(tracers), func(thread, task int) {
		t := tracers[thread]
		for i := task * leavesPerTask; i < min((task+1)*leavesPerTask, len(leaves)); i++ {
			l := leaves[i]
			t.Work = 0
			l.cellFit = fitCell(t, l.source, l.cell, recipe.Precision, rng.Hash(recipe.Seed, uint64(l.node)))
			if l.work = t.Work; !(l.misfit > goodFit) || l.cell.Side <= leastSide {
				l.misfit = 0
			}
		}
	})
	for i := range leaves {
		work += leaves[i].work
	}
	return work
}

// pencils returns those of all the leaves, with their index.
func (q *quadtree) pencils(sources []*light.Source, threads int) pencil.LightSet {
	var count uint32
	for _, l := range q.leaves {
		q.nodes[l.node] = pencil.ChartNode{First: count, Count: uint32(len(l.pencils))}
		count += uint32(len(l.pencils))
	}
	if count == 0 {
		return pencil.LightSet{}
	}
	all, balls := pencil.LightSet{Sources: sources, Nodes: q.nodes, List: make([]pencil.Light, count), Index: new(hashgrid.Grid)}, make([]hashgrid.Ball, count)
	parallel.ForRuns(len(q.leaves), leavesPerCopy, threads, func(_, from, to int) {
		for _, l := range q.leaves[from:to] {
			copy(all.List[q.nodes[l.node].First:], l.pencils)
			copy(balls[q.nodes[l.node].First:], l.balls)
		}
	})
	all.Index.Build(balls, threads)
	return all
}

// thin drops each pencil that brings less than the leastShare, since every vertex in its ball would have
// to try it. Under choppy water that is all of them, and light subpaths do better. It returns the yield.
func (q *quadtree) thin(all *pencil.LightSet, threads int) float32 {
	shares := all.Index.Shares(func(i int) float32 { return all.List[i].Flux() }, threads)
	var total, kept float32
	for _, l := range q.leaves {
		n := 0
		total += l.worth()
		for k := range l.pencils {
			flux := l.pencils[k].Flux()
			if total += flux; shares[int(all.Nodes[l.node].First)+k] > leastShare {
				l.pencils[n], l.balls[n], n, kept = l.pencils[k], l.balls[k], n+1, kept+flux
			}
		}
		l.pencils, l.balls = l.pencils[:n], l.balls[:n]
	}
	return kept / (total + 1e-30)
}
