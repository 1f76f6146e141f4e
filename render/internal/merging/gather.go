package merging

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/system/parallel"
	"github.com/metrolight/metrolight/render/internal/hashgrid"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/sampler"
)

// pointSet is a round's gather points.
type pointSet struct {
	pointList
	index  hashgrid.Grid
	levels []int64     // by point, what has been merged with it; in fixed point, so that order does not matter
	parts  []pointList // by task, and kept for the sake of their memory
}

// pointList is some gather points, and the work that they took.
type pointList struct {
	points []path.GatherPoint
	balls  []hashgrid.Ball
	work   path.Work
}

func (l *pointList) emptied() pointList { return pointList{points: l.points[:0], balls: l.balls[:0]} }

const (
	// pointWork is what it costs to store and index one.
	pointWork = 6

	// footprintRange is the most by which a gather point's footprint may differ from the typical one.
	footprintRange = 16

	// A task traces so many gather subpaths, or copies the points of so many such tasks.
	gathersPerTask, partsPerTask = 128, 16
)

// Gather traces a round's gather points with a tracer for each thread, and puts them in the plan. It returns the work that
// this took. The points are in the pixels of the round's samples, so that the film can divide their light by the weights of those.
func (m *Merger) Gather(r *sampler.Round, tracers []*path.Tracer) path.Work {
	if m.gathers == 0 {
		return 0
	}
	m.planRound(r.Samples)
	m.bias.beginRound(r)
	work := m.renewPencils(r, tracers)

	s, perTask := &m.points, int64(max(gathersPerTask/m.rate(), 1))
	tasks := int((r.Samples + perTask - 1) / perTask)
	for len(s.parts) < tasks {
		s.parts = append(s.parts, pointList{})
	}
	parallel.For(tasks, len(tracers), func(thread, task int) {
		from := int64(task) * perTask
		s.parts[task] = m.trace(s.parts[task].emptied(), tracers[thread], r, from, min(from+perTask, r.Samples))
	})
	s.join(s.parts[:tasks], float64(mostGathers(int64(m.pixels)))/(m.rate()*float64(r.Samples)), len(tracers))
	s.index.Build(s.balls, len(tracers))
	m.plan.Merging.Points, m.plan.Merging.Index = s.points, &s.index
	m.Tally.work += s.work
	return work + s.work
}

// join gives s the points of some lists, in their order, with nothing merged yet. Later rounds may have some times as many.
func (s *pointSet) join(parts []pointList, growth float64, threads int) {
	starts := make([]int, len(parts)+1)
	s.work = 0
	for i := range parts {
		starts[i+1], s.work = starts[i]+len(parts[i].points), s.work+parts[i].work
	}
	n := starts[len(parts)]
	if n > cap(s.points) { // all threads wait for this, so it makes room for some rounds to come
		room := int(1.1 * min(max(growth, 1), 4) * float64(n))
		s.points, s.balls, s.levels = make([]path.GatherPoint, room), make([]hashgrid.Ball, room), make([]int64, room)
	}
	s.points, s.balls, s.levels = s.points[:n], s.balls[:n], s.levels[:n]
	parallel.ForRuns(len(parts), partsPerTask, threads, func(_, from, to int) {
		for i := from; i < to; i++ {
			copy(s.points[starts[i]:], parts[i].points)
			copy(s.balls[starts[i]:], parts[i].balls)
		}
		clear(s.levels[starts[from]:starts[to]])
	})
}

// trace adds the gather points of some of a round's samples to a list.
func (m *Merger) trace(list pointList, t *path.Tracer, r *sampler.Round, from, to int64) pointList {
	add := func(footprint float32) {
		radius := m.radius * geom.Clamp(footprint, m.footprint/footprintRange, m.footprint*footprintRange)
		if point, ball, ok := t.GatherPoint(radius); ok {
			list.points, list.balls = append(list.points, point), append(list.balls, ball)
		}
	}
	var id path.SampleID
	t.Work = 0
	for i, rate := from, m.rate(); i < to; i++ {
		r.GatherIDs(&id, i, rate, func() { t.Gather(&id, add) })
	}
	list.work = t.Work + pointWork*path.Work(len(list.points))
	return list
}
