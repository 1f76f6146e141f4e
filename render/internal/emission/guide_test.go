package emission_test

import (
	"math/rand/v2"
	"testing"

	"github.com/metrolight/metrolight/internal/testkit/stattest"
	"github.com/metrolight/metrolight/render/internal/emission"
)

func uniform(random *rand.Rand) (p emission.Point) {
	for axis := range p {
		p[axis] = random.Float32()
	}
	return p
}

// recordsOf returns n records, each a uniform point that shape has moved.
func recordsOf(n int, shape func(*emission.Point)) []emission.Record {
	random, finds := rand.New(rand.NewPCG(1, 2)), make([]emission.Record, n)
	for i := range finds {
		finds[i] = emission.Record{At: uniform(random), Variance: 1, PDF: 1}
		shape(&finds[i].At)
	}
	return finds
}

func TestWarpFollowsTheDensity(t *testing.T) {
	f := emission.Fit(recordsOf(600, func(p *emission.Point) { p[0], p[2], p[4] = p[0]/4, 0.5+p[2]/2, p[4]*0.75 }), emission.Axes)
	const side, samples = 8, 400_000
	box := func(p *emission.Point) (i int) {
		for _, axis := range []int{0, 2, 4} {
			i = i*side + int(p[axis]*side)
		}
		return i
	}
	random, observed, expected := rand.New(rand.NewPCG(3, 4)), make([]float64, side*side*side), make([]float64, side*side*side)
	for range samples {
		p := uniform(random)
		f.Warp(&p)
		observed[box(&p)]++
	}
	// So few records leave no box smaller than a cell of this grid, whose middles therefore give the exact shares.
	const fine = 16
	for i := range fine * fine * fine * fine * fine {
		var p emission.Point
		for axis := range p {
			p[axis], i = (float32(i%fine)+0.5)/fine, i/fine
		}
		expected[box(&p)] += float64(f.PDF(&p)) * samples / (fine * fine * fine * fine * fine)
	}
	if p := stattest.ChiSquare(observed, expected); p < stattest.Significance || f.Boxes() < 5 {
		t.Errorf("p = %g, with %d boxes", p, f.Boxes())
	}
}

func TestItClosesInOnASpeckAndGivesUpNothing(t *testing.T) {
	var f emission.Guide
	for range 4 {
		finds := recordsOf(500, func(p *emission.Point) { p[2], p[3] = 0.3+p[2]/500, 0.71+p[3]/500 })
		for i := range finds {
			finds[i].PDF = f.PDF(&finds[i].At)
		}
		f = emission.Fit(finds, emission.Axes)
	}
	if hot, cold := f.PDF(&emission.Point{0.5, 0.5, 0.301, 0.711, 0.5}), f.PDF(&emission.Point{}); hot < 50_000 || cold < 0.25 {
		t.Errorf("the density is %v on a speck of 1/250,000, and %v elsewhere", hot, cold)
	}
}

func TestNoiseLeavesItUniform(t *testing.T) {
	for _, n := range []int{0, 1, 100, 5000} {
		f := emission.Fit(recordsOf(n, func(*emission.Point) {}), emission.Axes)
		var variance float32
		for _, find := range recordsOf(6000, func(*emission.Point) {})[5000:] {
			variance += 1 / f.PDF(&find.At) / 1000
		}
		if variance > 1.03 {
			t.Errorf("%d uniform records raise the variance to %v", n, variance)
		}
	}
}

func TestUnusedAxesStayUniform(t *testing.T) {
	if f := emission.Fit(recordsOf(30, func(p *emission.Point) { p[4] = 0 }), 4); f.PDF(&emission.Point{4: 0}) != f.PDF(&emission.Point{4: 0.9}) {
		t.Error("the density depends on the last axis")
	}
}
