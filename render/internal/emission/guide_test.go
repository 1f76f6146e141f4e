package emission

import (
	"math/rand/v2"
	"testing"

	"github.com/metrolight/metrolight/internal/testkit/stattest"
	"github.com/metrolight/metrolight/render/internal/path"
)

func uniform(random *rand.Rand) (p path.EmissionPoint) {
	for axis := range p {
		p[axis] = random.Float32()
	}
	return p
}

// recordsOf returns n records, each a uniform point that shape has moved.
func recordsOf(n int, shape func(*path.EmissionPoint)) []record {
	random, finds := rand.New(rand.NewPCG(1, 2)), make([]record, n)
	for i := range finds {
		finds[i] = record{uniform(random), 1, 1}
		shape(&finds[i].at)
	}
	return finds
}

func TestWarpFollowsTheDensity(t *testing.T) {
	f := fit(recordsOf(600, func(p *path.EmissionPoint) { p[0], p[2], p[4] = p[0]/4, 0.5+p[2]/2, p[4]*0.75 }), path.EmissionAxes)
	const side, samples = 8, 400_000
	box := func(p *path.EmissionPoint) (i int) {
		for _, axis := range []int{0, 2, 4} {
			i = i*side + int(p[axis]*side)
		}
		return i
	}
	random, observed, expected := rand.New(rand.NewPCG(3, 4)), make([]float64, side*side*side), make([]float64, side*side*side)
	for range samples {
		p := f.Warp(uniform(random))
		observed[box(&p)]++
	}
	// So few records leave no box smaller than a cell of this grid, whose middles therefore give the exact shares.
	const fine = 16
	for i := range fine * fine * fine * fine * fine {
		var p path.EmissionPoint
		for axis := range p {
			p[axis], i = (float32(i%fine)+0.5)/fine, i/fine
		}
		expected[box(&p)] += float64(f.PDF(p)) * samples / (fine * fine * fine * fine * fine)
	}
	if p := stattest.ChiSquare(observed, expected); p < stattest.Significance || len(f) < 9 {
		t.Errorf("p = %g, with %d nodes", p, len(f))
	}
}

func TestItClosesInOnASpeckAndGivesUpNothing(t *testing.T) {
	var f guide
	for range 4 {
		finds := recordsOf(500, func(p *path.EmissionPoint) { p[2], p[3] = 0.3+p[2]/500, 0.71+p[3]/500 })
		for i := range finds {
			finds[i].pdf = f.PDF(finds[i].at)
		}
		f = fit(finds, path.EmissionAxes)
	}
	if hot, cold := f.PDF(path.EmissionPoint{0.5, 0.5, 0.301, 0.711, 0.5}), f.PDF(path.EmissionPoint{}); hot < 50_000 || cold < 0.25 {
		t.Errorf("the density is %v on a speck of 1/250,000, and %v elsewhere", hot, cold)
	}
}

func TestNoiseLeavesItUniform(t *testing.T) {
	for _, n := range []int{0, 1, 100, 5000} {
		f := fit(recordsOf(n, func(*path.EmissionPoint) {}), path.EmissionAxes)
		var variance float32
		for _, find := range recordsOf(6000, func(*path.EmissionPoint) {})[5000:] {
			variance += 1 / f.PDF(find.at) / 1000
		}
		if variance > 1.03 {
			t.Errorf("%d uniform records raise the variance to %v", n, variance)
		}
	}
}

func TestUnusedAxesStayUniform(t *testing.T) {
	if f := fit(recordsOf(30, func(p *path.EmissionPoint) { p[4] = 0 }), 4); f.PDF(path.EmissionPoint{4: 0}) != f.PDF(path.EmissionPoint{4: 0.9}) {
		t.Error("the density depends on the last axis")
	}
}
