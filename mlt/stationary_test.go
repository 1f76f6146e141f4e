package mlt_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/metrolight/metrolight/internal/mutation"
	"github.com/metrolight/metrolight/internal/testkit/stattest"
	"github.com/metrolight/metrolight/mlt"
)

// If chains start at exact and independent samples of f, then a mutation that is
// in balance leaves them so after any number of steps. Pearson's test therefore
// holds as it stands, with no allowance for burn-in or correlation.
const (
	testChains = 60_000
	testSteps  = 8
)

// ground is a target with the exact share of each of its cells, and exact samples.
type ground struct {
	name   string
	f      mlt.Target[int] // at most one
	shares []float64
	starts []mlt.Point
}

// newGround sums f over the middles of a grid, which is exact where f is constant in each box.
func newGround(name string, f mlt.Target[int], cells, dims, side int) *ground {
	g := &ground{name: name, f: f, shares: make([]float64, cells)}
	var cell int
	probe := mlt.Chain[int]{Target: func(u *mlt.Sample, _ *int) float64 { return f(u, &cell) }}
	power := func(n int) int { return int(math.Pow(float64(side), float64(n))) }
	for box := range power(dims) {
		value := probe.Start(func(dim int) float64 { return (float64(box/power(dim)%side) + 0.5) / float64(side) }, 0)
		g.shares[cell] += value
	}
	floats.Scale(1/floats.Sum(g.shares), g.shares)
	for random := rand.New(rand.NewPCG(1, 2)); len(g.starts) < testChains; {
		if point := mlt.RandomPoint(random.Uint64()); random.Float64() < probe.Start(point, 0) {
			g.starts = append(g.starts, point)
		}
	}
	return g
}

// ramps has slopes, cliffs and a gap.
func ramps(x float64) float64 {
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
	{Fixed: 1, Class: 0, Lens: mlt.Span{From: 1, To: 2}, Vertices: []mlt.Span{{From: 1, To: 3}}},
	{Fixed: 1, Class: 3, Lens: mlt.Span{From: 2, To: 4}, Vertices: []mlt.Span{{From: 2, To: 4}, {From: 4, To: 7}}},
	{Fixed: 1, Class: 1, Lens: mlt.Span{From: 3, To: 4}, Vertices: []mlt.Span{{From: 3, To: 4}, {From: 4, To: 5}, {From: 5, To: 7}}},
	{Fixed: 1, Class: 2, Lens: mlt.Span{From: 1, To: 3}, Vertices: []mlt.Span{{From: 1, To: 7}}},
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

var grounds = sync.OnceValue(func() []*ground {
	return []*ground{
		newGround("ramps", func(u *mlt.Sample, cell *int) float64 {
			*cell = int(16 * u.At(0))
			return ramps(u.At(0))
		}, 16, 1, 1<<12),
		newGround("islands", func(u *mlt.Sample, cell *int) float64 {
			x, y := quarter(u, 0), quarter(u, 1)
			*cell = int(8*u.At(0))*4 + y
			return [4][4]float64{{1, 0.1, 0, 0.3}, {0.1, 0, 0, 0}, {0, 0, 0.7, 1}, {0.05, 0, 0.2, 0}}[x][y]
		}, 32, 2, 8),
		newGround("paths", paths, 48, 7, 4),
	}
})

// stationarity returns the p-value that chains keep to f, and the fraction that changed cell.
// It looks at where each ends, and at one point drawn from the weights that each records.
func (g *ground) stationarity(m mlt.Mutation, tuner *mlt.Tuner) (p, moved float64) {
	ends, recorded, expected := make([]float64, len(g.shares)), make([]float64, len(g.shares)), make([]float64, len(g.shares))
	var left float64 // the weight that is to come before the point that is drawn
	chain := mlt.Chain[int]{Target: g.f, Mutation: m, Tuner: tuner, Record: func(cell *int, weight float64) {
		if 0 <= left && left < weight {
			recorded[*cell]++
		}
		left -= weight
	}}
	random := rand.New(rand.NewPCG(3, 4))
	for _, start := range g.starts {
		chain.Start(start, random.Uint64())
		left = testSteps * random.Float64()
		var first, last int
		for step := range testSteps {
			o := chain.Step()
			if last = *o.From; step == 0 {
				first = last
			}
			if o.Accepted {
				last = *o.To
			}
		}
		chain.Flush()
		if ends[last]++; last != first {
			moved += 1.0 / testChains
		}
	}
	floats.ScaleTo(expected, testChains, g.shares)
	return 2 * min(stattest.ChiSquare(ends, expected), stattest.ChiSquare(recorded, expected)), moved
}

func TestEveryStrategyIsStationary(t *testing.T) {
	specs := mutation.All()
	for _, text := range []string{"adaptive:weight=3+large", "lens:weight=2+delayed+one-vertex:large=0+kelemen"} {
		spec, err := mutation.Parse(text)
		if err != nil {
			t.Fatal(err)
		}
		specs = append(specs, spec)
	}
	mutations := map[string]mlt.Mutation{
		"delayed after a large step": mlt.Delayed{Bold: mlt.Large{}, Timid: mlt.Gaussian{Sigma: 0.1}},
		"delayed, with equal tries":  mlt.Delayed{Bold: mlt.Uniform{Size: 0.2}, Timid: mlt.Uniform{Size: 0.2}},
		"delayed by layout":          mlt.Delayed{Bold: mlt.Uniform{Size: 0.4}, Timid: mlt.OneVertex{Size: 0.2}},
		"Hastings":                   tilted{corrected: true},
		"delayed, with Hastings":     mlt.Delayed{Bold: tilted{corrected: true}, Timid: tilted{corrected: true}},
	}
	for _, spec := range specs {
		// Long steps cross cells often, and large ones would heal what small ones break.
		harsh, _ := spec.With("size", 0.35)
		harsh, _ = harsh.With("large", 0)
		mutations[spec.String()], mutations[harsh.String()] = spec.Mutation(), harsh.Mutation()
	}
	tuner := tunedFor(map[int]string{0: "lens", 1: "large", 2: "small", 3: "one-vertex"})
	for _, g := range grounds() {
		check := func(name string, m mlt.Mutation, tuner *mlt.Tuner) {
			if p, moved := g.stationarity(m, tuner); p < stattest.Significance || moved < 0.2 {
				t.Errorf("%s on %s: p = %g, and %.0f%% of the chains moved", name, g.name, p, 100*moved)
			}
		}
		for name, m := range mutations {
			check(name, m, tuner)
		}
		check("untuned adaptive", mlt.Adaptive{}, nil)
	}
}

// A target that is flat in (x, y) holds y/(1 + 3x) in place when it is anchored. A move
// that would take y out of range has none that comes back, and fails.
func TestAmendmentsKeepTheBalance(t *testing.T) {
	for _, corrected := range []bool{true, false} {
		layout := &mlt.Layout{Lens: mlt.Span{To: 1}, Vertices: []mlt.Span{{To: 2}}}
		var current [2]float64
		chain := mlt.Chain[[2]float64]{Mutation: mlt.Adaptive{}, Tuner: tunedFor(map[int]string{0: "anchored"})}
		chain.Target = func(u *mlt.Sample, at *[2]float64) float64 {
			if u.Describe(layout); u.IsAnchored() {
				stretch := (1 + 3*u.At(0)) / (1 + 3*current[0])
				y := mlt.Coordinate{Dim: 1, X: current[1] * stretch}
				if !corrected {
					stretch = 1
				}
				u.Amend(stretch, y)
			}
			*at = [2]float64{u.At(0), u.At(1)}
			return 1
		}
		ends := make([]float64, 16)
		for seed := range uint64(testChains) {
			start := mlt.RandomPoint(seed)
			current = [2]float64{start(0), start(1)}
			chain.Start(start, seed)
			for range testSteps {
				if o := chain.Step(); o.Accepted {
					current = *o.To
				}
			}
			ends[int(4*current[0])*4+int(4*current[1])]++
		}
		if p := stattest.ChiSquare(ends, slices.Repeat([]float64{testChains / 16}, 16)); p >= stattest.Significance != corrected {
			t.Errorf("with the Jacobian %v, p = %g", corrected, p)
		}
	}
}

func TestUnbalancedMutationsAreCaught(t *testing.T) {
	line, varying := grounds()[0], grounds()[2]
	for name, c := range map[string]struct {
		on     *ground
		broken mlt.Mutation
	}{
		"a step that drifts":               {line, drifting{}},
		"a missing Hastings ratio":         {line, tilted{}},
		"naive delayed rejection":          {line, secondTry{}},
		"a size that goes with the layout": {varying, sizedByClass{}},
	} {
		if p, _ := c.on.stationarity(c.broken, nil); p >= stattest.Significance {
			t.Errorf("%s passes, with p = %g", name, p)
		}
	}
	if p, _ := line.stationarity(secondTry{corrected: true}, nil); p < stattest.Significance {
		t.Errorf("delayed rejection fails even with the right acceptance, p = %g", p)
	}
}

// drifting is a uniform step that is off centre by a twentieth of its range.
type drifting struct{}

func (drifting) Mutate(p *mlt.Proposal) {
	p.Coordinates[0].X = mlt.Wrap(p.Coordinates[0].X + 0.4*(p.Rand()-0.45))
}

// tilted draws the first coordinate afresh, with the density ½ + x.
type tilted struct{ corrected bool }

func (m tilted) Mutate(p *mlt.Proposal) {
	x, y := p.Coordinates[0].X, math.Sqrt(0.25+2*p.Rand())-0.5
	if p.Coordinates[0].X = y; m.corrected {
		p.Hastings = (0.5 + x) / (0.5 + y)
	}
}

// sizedByClass goes by the layout, and yet moves the dimension that decides it.
type sizedByClass struct{}

func (sizedByClass) Mutate(p *mlt.Proposal) {
	mlt.Uniform{Size: 0.1 * float64(1+p.Layout.Class)}.Mutate(p)
}

// secondTry is delayed rejection on ramps, written out. Unless it is corrected,
// it accepts the second try as if there had been no first.
type secondTry struct{ corrected bool }

func (m secondTry) Mutate(p *mlt.Proposal) {
	near := func(x, size float64) float64 { return mlt.Wrap(x + size*(2*p.Rand()-1)) }
	rejection := func(from, to float64) float64 { return 1 - min(ramps(to)/ramps(from), 1) }
	x := p.Coordinates[0].X
	y, z := near(x, 0.5), near(x, 0.15)
	if p.Rand() >= rejection(x, y) {
		p.Coordinates[0].X, p.Hastings = y, math.MaxFloat32 // sure to be accepted
		return
	}
	if p.Coordinates[0].X = z; m.corrected && ramps(z) > 0 {
		p.Hastings = rejection(z, near(z, 0.5)) / rejection(x, y)
	}
}
