package balancetest

import (
	"math"
	"math/rand/v2"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/metrolight/metrolight/mlt"
)

// Target is a function with the exact share of each of its cells.
type Target struct {
	Name   string
	f      mlt.Target[point]
	shares []float64

	statistics int // how many of a point's further statistics it sets

	// Exact and independent samples: some for the tests, and others to train a tuner on.
	starts, training []mlt.Point
}

// point is what a Target records: its cell, its first coordinate, its value, and any further statistics.
type point struct {
	cell int
	x, f float64
	more [pathStatistics]float32
}

const trainingChains = 200

// Targets returns one target of one dimension, two of two, and two whose dimension and layout vary.
var Targets = sync.OnceValue(func() []*Target {
	return []*Target{
		newTarget("ramps", func(u *mlt.Sample, cell *int) float64 {
			*cell = int(16 * u.At(0))
			return Ramps(u.At(0))
		}, 16, 1, 1<<12),
		newTarget("islands", func(u *mlt.Sample, cell *int) float64 {
			x, y := quarter(u, 0), quarter(u, 1)
			*cell = int(8*u.At(0))*4 + y
			return [4][4]float64{{1, 0.1, 0, 0.3}, {0.1, 0, 0, 0}, {0, 0, 0.7, 1}, {0.05, 0, 0.2, 0}}[x][y]
		}, 32, 2, 8),
		newTarget("valley", func(u *mlt.Sample, cell *int) float64 {
			x, y := u.At(0), u.At(1)
			*cell = int(8*x)*8 + int(8*y)
			across := 1 + 30*(y-x*x)*(y-x*x)
			return (0.3 + 0.7*x) / (across * across)
		}, 64, 2, 256),
		newTarget("paths", paths, 48, 7, 4),
		newLongPaths(),
	}
})

// newTarget takes an f of at most one, and sums it over the middles of a grid.
// That is exact where f is constant in each box, and elsewhere errs by far less than the tests can see.
func newTarget(name string, f mlt.Target[int], cells, dims, side int) *Target {
	t := &Target{Name: name, shares: make([]float64, cells), f: func(u *mlt.Sample, at *point) float64 {
		at.f, at.x = f(u, &at.cell), u.At(0)
		return at.f
	}}
	var cell int
	probe := mlt.Chain[int]{Target: func(u *mlt.Sample, _ *int) float64 { return f(u, &cell) }}
	power := func(n int) int { return int(math.Pow(float64(side), float64(n))) }
	for box := range power(dims) {
		value := probe.Start(func(dim int) float64 { return (float64(box/power(dim)%side) + 0.5) / float64(side) }, 0)
		t.shares[cell] += value
	}
	floats.Scale(1/floats.Sum(t.shares), t.shares)
	t.starts, t.training = t.samples(MaxChains, 2), t.samples(trainingChains, 1)
	return t
}

// samples returns n exact and independent samples, found by rejection.
func (t *Target) samples(n int, seed uint64) []mlt.Point {
	probe, random := mlt.Chain[point]{Target: t.f}, rand.New(rand.NewPCG(1, seed))
	var candidate uint64
	at := func(dim int) float64 { return mlt.RandomPoint(candidate)(dim) }
	points := make([]mlt.Point, 0, n)
	for len(points) < n {
		if candidate = random.Uint64(); random.Float64() < probe.Start(at, 0) {
			points = append(points, mlt.RandomPoint(candidate))
		}
	}
	return points
}

// Ramps has slopes, cliffs and a gap.
func Ramps(x float64) float64 {
	switch {
	case x < 0.5:
		return 4 * (x - 0.5) * (x - 0.5)
	case x < 0.625:
		return 1
	case x < 0.75:
		return 0
	}
	return x / 4
}

func quarter(u *mlt.Sample, dim int) int { return int(4 * u.At(dim)) }

// pathLayouts differ in every way that they may.
var pathLayouts = [...]mlt.Layout{
	{Strategies: 4, Fixed: 1, Class: 0, Lens: mlt.Span{From: 1, To: 2}, Vertices: []mlt.Span{{From: 1, To: 3}}},
	{Strategies: 4, Fixed: 1, Class: 3, Lens: mlt.Span{From: 2, To: 4}, Vertices: []mlt.Span{{From: 2, To: 4}, {From: 4, To: 7}}},
	{Strategies: 4, Fixed: 1, Class: 1, Lens: mlt.Span{From: 3, To: 4}, Vertices: []mlt.Span{{From: 3, To: 4}, {From: 4, To: 5}, {From: 5, To: 7}}},
	{Strategies: 4, Fixed: 1, Class: 2, Lens: mlt.Span{From: 1, To: 3}, Vertices: []mlt.Span{{From: 1, To: 7}}},
}

// paths is like light transport: the first dimension picks a layout, and a path
// goes on through that layout's dimensions until one of them ends it.
func paths(u *mlt.Sample, cell *int) float64 {
	choice := quarter(u, 0)
	layout := &pathLayouts[choice]
	u.Describe(layout)
	first := quarter(u, layout.Lens.From)
	f, length := float64(1+(first+choice)%4)/4, 0
	for dim := layout.Lens.From + 1; dim < layout.Vertices[len(layout.Vertices)-1].To; dim++ {
		q := quarter(u, dim)
		if q == 0 {
			f /= 3
			break
		}
		f, length = f*[]float64{1, 1, 0.6}[(q+first)%3], length+1
	}
	*cell = (choice*4+first)*3 + min(length, 2)
	return f
}
