package manifold

import (
	"cmp"
	"slices"

	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/internal/system/parallel"
	"github.com/metrolight/metrolight/render/internal/checkpoint"
	"github.com/metrolight/metrolight/render/internal/hashgrid"
	"github.com/metrolight/metrolight/render/internal/path"
)

// leaf is a cell of a source's chart that has not been divided.
type leaf struct {
	source *light.Source
	cell   path.ChartCell
	node   uint32
	path.CellFit
	work path.Work // of fitting it
}

// worth returns what dividing l may gain.
func (l *leaf) worth() float32 { return l.Misfit * l.cell.Side * l.cell.Side * l.source.Share }

const (
	firstSide = 1.0 / 32   // of the cells that a chart starts with
	leastSide = 1.0 / 8192 // below which single precision is too coarse

	// goodFit is the misfit under which a cell is left as it is.
	goodFit = 0.01

	// leastShare is the least that a pencil may bring of the caustic light in its ball.
	leastShare = 0.08

	maxLeaves     = 1 << 16 // which bounds the memory
	leavesPerTask = 16
)

// Bytes returns about the most memory that the pencils of a film of so many pixels take.
func Bytes(pixels int64) int64 {
	const leafBytes = 1024 // with its pencils, as they are fitted and as they are indexed
	return leafBytes * min(pixels+1/(firstSide*firstSide), maxLeaves)
}

// quadtree is those of all the sources, in the making.
type quadtree struct {
	nodes  []path.ChartNode
	leaves []leaf
}

// divide replaces some leaves, which are the first ones, with their quarters. Those are then the last.
func (q *quadtree) divide(n int) {
	for _, l := range q.leaves[:n] {
		q.nodes[l.node].Quarters = uint32(len(q.nodes))
		for i := range 4 {
			q.leaves = append(q.leaves, leaf{source: l.source, cell: l.cell.Quarter(i), node: uint32(len(q.nodes))})
			q.nodes = append(q.nodes, path.ChartNode{})
		}
	}
	q.leaves = slices.Delete(q.leaves, 0, n)
}

// refine fits the pencils of some sources. It divides the cells that fit worst for their size, until the recipe's work
// is spent. Their yield is about what part they cover of the light that meets glass or a mirror first.
func refine(sources []*light.Source, recipe *checkpoint.LightPencils, tracers []*path.Tracer) (_ path.LightPencils, yield float32, work path.Work) {
	q := quadtree{nodes: make([]path.ChartNode, len(sources))}
	for i, source := range sources {
		q.leaves = append(q.leaves, leaf{source: source, cell: path.ChartCell{Side: 1}, node: uint32(i)})
	}
	for side := 1.0; side > firstSide; side /= 2 {
		q.divide(len(q.leaves))
	}
	for fresh := len(q.leaves); fresh > 0; {
		spent := fitLeaves(q.leaves[len(q.leaves)-fresh:], recipe, tracers)
		work += spent
		slices.SortFunc(q.leaves, func(a, b leaf) int { return cmp.Or(cmp.Compare(b.worth(), a.worth()), cmp.Compare(a.node, b.node)) })

		// The best are divided a few at a time, since their quarters may be better than the rest.
		n, left := 0, path.Work(recipe.Work)-work
		for most := min(len(q.leaves)/8, (maxLeaves-len(q.leaves))/3); n < most && left > 0 && q.leaves[n].Misfit > 0; n++ {
			left -= 4 * q.leaves[n].work
		}
		q.divide(n)
		fresh = 4 * n
	}
	slices.SortFunc(q.leaves, func(a, b leaf) int { return cmp.Compare(a.node, b.node) }) // which keeps neighbours near in memory
	all := q.pencils(sources)
	if len(all.List) > 0 {
		yield = q.thin(&all, len(tracers))
	}
	return q.pencils(sources), yield, work
}

// fitLeaves fits the pencils of some leaves, with a tracer for each thread, and returns the work that it took.
func fitLeaves(leaves []leaf, recipe *checkpoint.LightPencils, tracers []*path.Tracer) (work path.Work) {
	parallel.For((len(leaves)+leavesPerTask-1)/leavesPerTask, len(tracers), func(thread, task int) {
		t := tracers[thread]
		for i := task * leavesPerTask; i < min((task+1)*leavesPerTask, len(leaves)); i++ {
			l := &leaves[i]
			t.Work = 0
			l.CellFit = t.FitLightPencils(l.source, l.cell, recipe.Precision, rng.Hash(recipe.Seed, uint64(l.node)))
			if l.work = t.Work; !(l.Misfit > goodFit) || l.cell.Side <= leastSide {
				l.Misfit = 0
			}
		}
	})
	for i := range leaves {
		work += leaves[i].work
	}
	return work
}

// pencils returns those of all the leaves, with their index.
func (q *quadtree) pencils(sources []*light.Source) path.LightPencils {
	all := path.LightPencils{Sources: sources, Nodes: q.nodes, Index: new(hashgrid.Grid)}
	var balls []hashgrid.Ball
	for i := range q.leaves {
		l := &q.leaves[i]
		q.nodes[l.node] = path.ChartNode{First: uint32(len(all.List)), Count: uint32(len(l.Pencils))}
		all.List, balls = append(all.List, l.Pencils...), append(balls, l.Balls...)
	}
	if len(balls) == 0 {
		return path.LightPencils{}
	}
	all.Index.Build(balls)
	return all
}

// thin drops each pencil that brings less than the leastShare, since every vertex in its ball would have
// to try it. Under choppy water that is all of them, and light subpaths do better. It returns the yield.
func (q *quadtree) thin(all *path.LightPencils, threads int) float32 {
	shares := all.Index.Shares(func(i int) float32 { return all.List[i].Flux() }, threads)
	var total, kept float32
	for i := range q.leaves {
		l, n := &q.leaves[i], 0
		total += l.worth()
		for k := range l.Pencils {
			flux := l.Pencils[k].Flux()
			if total += flux; shares[int(all.Nodes[l.node].First)+k] > leastShare {
				l.Pencils[n], l.Balls[n], n, kept = l.Pencils[k], l.Balls[k], n+1, kept+flux
			}
		}
		l.Pencils, l.Balls = l.Pencils[:n], l.Balls[:n]
	}
	return kept / (total + 1e-30)
}
