package splitting

import "math"

const (
	// A cell's estimate takes the subpaths of each neighbour at neighbourWeight, and priorSubpaths that are
	// like the whole picture's. Then varianceFloor times the whole picture's variance is added to it.
	neighbourWeight, priorSubpaths, varianceFloor = 0.5, 24, 0.05

	// A change of count breaks a pixel's strata, and earlier samples with fewer subpaths weigh as
	// much as later ones. That is taken to cost a factor of the mean count to this power, which was fitted on the rooms.
	penalty = 0.2
)

// estimate is the variance and the work of one subpath, times the weight of the evidence for them.
type estimate struct{ variance, work, weight float64 }

func (e *estimate) add(f estimate, share float64) {
	*e = estimate{e.variance + share*f.variance, e.work + share*f.work, e.weight + share*f.weight}
}

func (m *moments) estimate() estimate {
	n := float64(m.count) / one
	if !(n > 1) {
		return estimate{}
	}
	sum := float64(m.level) / one
	return estimate{max(float64(m.square)/one-sum*sum/n, 0), max(float64(m.work)/one, n) * (n - 1) / n, n - 1}
}

// Revise sets new counts, and forgets a part of what was noted. It returns the factor by which their mean has grown.
//
// For a variance v and a cost c,
// the best count is in proportion to √(v/c). Of the factors that round to whole counts, it takes
// the one that leaves the least variance for its work.
func (l *Learner) Revise() (growth float64) {
	cells := l.smooth()
	if cells == nil {
		return 1
	}
	var typical float64
	for _, c := range cells {
		typical += math.Sqrt(c.variance/c.work) / float64(len(cells))
	}
	best, least, before := 0.0, math.Inf(1), l.mean
	for _, mean := range []float64{0, 0.7, 1, 1.4, 2, 2.8} {
		var variance, work, subpaths float64
		for _, c := range cells {
			n := float64(c.count(mean / typical))
			variance, work, subpaths = variance+c.variance/n, work+c.work*n, subpaths+n
		}
		if loss := variance * work * math.Pow(subpaths, penalty); loss < least {
			best, least, l.mean = mean/typical, loss, subpaths/float64(len(cells))
		}
	}
	l.plan.Counts = make([]uint8, len(cells))
	for i, c := range cells {
		l.plan.Counts[i] = c.count(best)
		m := &l.cells[i]
		*m = moments{m.count * 7 / 8, m.level * 7 / 8, m.square * 7 / 8, m.work * 7 / 8}
	}
	return l.mean / before
}

// count returns the whole number n for which v/n + cn/factor² is least.
func (e estimate) count(factor float64) uint8 {
	return uint8(min(math.Sqrt(factor*factor*e.variance/e.work+0.25)+0.5, maxCount))
}

// smooth returns each cell's variance and work, drawn towards those of its neighbours and of the
// whole picture as far as its own evidence is thin. It returns nil if there is no variance at all.
func (l *Learner) smooth() []estimate {
	raw, cells := make([]estimate, len(l.cells)), make([]estimate, len(l.cells))
	var all estimate
	for i := range l.cells {
		raw[i] = l.cells[i].estimate()
		all.add(raw[i], 1)
	}
	if !(all.variance > 0) {
		return nil
	}
	width, height := l.plan.Grid.Width, l.plan.Grid.Height
	for i := range cells {
		c, x, y := &cells[i], i%width, i/width
		for v := max(y-1, 0); v <= min(y+1, height-1); v++ {
			for u := max(x-1, 0); u <= min(x+1, width-1); u++ {
				c.add(raw[v*width+u], neighbourWeight)
			}
		}
		c.add(raw[i], 1-neighbourWeight)
		c.add(all, priorSubpaths/all.weight)
		*c = estimate{c.variance/c.weight + varianceFloor*all.variance/all.weight, c.work / c.weight, 1}
	}
	return cells
}
