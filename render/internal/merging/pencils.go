package merging

import (
	"image"
	"math"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/internal/system/parallel"
	"github.com/metrolight/metrolight/render/internal/checkpoint"
	"github.com/metrolight/metrolight/render/internal/hashgrid"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/pencil"
	"github.com/metrolight/metrolight/render/internal/sampler"
)

// pencilSet is the pencils of some rounds. It is fitted afresh, to smaller cells, whenever the light subpaths have doubled.
// It follows from its recipe and the scene, so a checkpoint keeps only the recipe.
type pencilSet struct {
	recipe checkpoint.Pencils
	index  hashgrid.Grid
}

const (
	// There is a cell for so many of the light subpaths so far. On water-caustic, a quarter of that is no better.
	subpathsPerCell = 256

	// The tolerance is this part of the radius of merging, and a cell is at least so many tolerances wide.
	toleranceOverRadius, minCellSide = 0.5, 3

	// maxOverlap is the most centres of pencils that the ball of one may hold. With no limit, water-caustic takes half as long again.
	maxOverlap = 24

	maxCells     = 1 << 16 // which bounds the memory
	cellsPerTask = 64
)

// renewPencils sees that the plan has pencils for a round, and returns the work that this took.
func (m *Merger) renewPencils(r *sampler.Round, tracers []*path.Tracer) path.Work {
	s := &m.pencils
	subpaths := r.Start.Subpaths + r.Subpaths(r.Samples)
	if subpaths > 2*s.recipe.Subpaths {
		tolerance := toleranceOverRadius * float64(m.radius)
		cells := min(float64(subpaths)/subpathsPerCell+1, maxCells)
		s.recipe = checkpoint.Pencils{
			Side: float32(max(math.Sqrt(m.pixels/cells), minCellSide*tolerance)), Tolerance: float32(tolerance), Seed: r.Seed, Subpaths: subpaths,
		}
		return m.Refit(tracers)
	}
	return 0
}

// Refit gives the plan the pencils of the recipe, and returns the work that it took.
func (m *Merger) Refit(tracers []*path.Tracer) path.Work {
	if m.pencils.recipe.Subpaths == 0 {
		return 0
	}
	return m.pencils.fit(&m.plan.Merging.Pencils, m.window, tracers)
}

// pencilList is the pencils of some cells in a row, and the work that they took.
type pencilList struct {
	pencils []pencil.Camera
	balls   []hashgrid.Ball
	work    path.Work
}

// fit makes the pencils of the recipe for a window, with a tracer for each thread.
func (s *pencilSet) fit(to *pencil.CameraSet, window image.Point, tracers []*path.Tracer) (work path.Work) {
	side, random := s.recipe.Side, rng.Stream(^s.recipe.Seed)
	*to = pencil.CameraSet{Tolerance: s.recipe.Tolerance, Index: &s.index, Grid: pencil.Grid{
		Side: side, Offset: geom.Vec2{X: side * float32(random.Float64()), Y: side * float32(random.Float64())},
		Columns: int(float32(window.X)/side) + 2, Rows: int(float32(window.Y)/side) + 2,
	}}
	cells, seed := to.Grid.Columns*to.Grid.Rows, random.Uint64()
	parts := make([]pencilList, parallel.Runs(cells, cellsPerTask))
	parallel.For(len(parts), len(tracers), func(thread, task int) {
		t, part := tracers[thread], pencilList{}
		t.Work = 0
		for i := range min(cellsPerTask, cells-task*cellsPerTask) {
			cell := task*cellsPerTask + i
			part.fitCell(t, to, window, cell, rng.Hash(seed, uint64(cell)))
		}
		part.work = t.Work + pointWork*path.Work(len(part.pencils))
		parts[task] = part
	})

	var all pencilList
	for _, part := range parts {
		all = pencilList{append(all.pencils, part.pencils...), append(all.balls, part.balls...), all.work + part.work}
	}
	s.index.Build(all.balls, len(tracers))
	all.thin(s.index.Shares(func(int) float32 { return 1 }, len(tracers)))
	s.index.Build(all.balls, len(tracers))

	to.List, to.Starts = all.pencils, make([]uint32, cells+1)
	for i := range to.List {
		to.Starts[to.List[i].Cell+1]++
	}
	for cell := range cells {
		to.Starts[cell+1] += to.Starts[cell]
	}
	return all.work
}

// thin drops each pencil whose ball holds the centres of many others. Every photon there would have to try it, and it
// shrinks what it sees so much that gather points blur nothing.
func (l *pencilList) thin(shares []float32) {
	var n int
	for i, share := range shares {
		if share*maxOverlap > 1 {
			l.pencils[n], l.balls[n], n = l.pencils[i], l.balls[i], n+1
		}
	}
	l.pencils, l.balls = l.pencils[:n], l.balls[:n]
}

// isSound reports whether a recipe that has been restored is one that renewPencils could have made for so many pixels.
func (s *pencilSet) isSound(pixels float64) bool {
	r := &s.recipe
	return r.Subpaths == 0 || r.Subpaths > 0 && r.Tolerance > 0 && r.Tolerance <= maxRadius &&
		r.Side < 1e6 && float64(r.Side) >= 0.99*math.Sqrt(pixels/maxCells)
}
