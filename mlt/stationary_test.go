package mlt_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/internal/mutation"
	"github.com/metrolight/metrolight/internal/testkit/stattest"
	"github.com/metrolight/metrolight/internal/testkit/testenv"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/mlt/internal/balancetest"
)

const testChains = balancetest.MaxChains

// chainsFor returns the number of chains to test a mutation with. It is all of them only in CI.
func chainsFor(m mlt.Mutation) int {
	switch name := fmt.Sprintf("%#v", m); {
	case testenv.IsFull() && !testing.Short():
		return testChains
	case strings.Contains(name, "Tempering"), strings.Contains(name, "Langevin"), strings.Contains(name, "MultipleTry"):
		return testChains / 12
	}
	return testChains / 4
}

func longPaths() *balancetest.Target { return balancetest.Targets()[4] }

func TestEveryStrategyIsStationary(t *testing.T) {
	specs := mutation.All()
	for _, text := range []string{"adaptive:weight=3+large", "lens:weight=2+delayed+one-vertex:large=0+kelemen", "tempering+langevin+multiple-try+anchored"} {
		spec, err := mutation.Parse(text)
		if err != nil {
			t.Fatal(err)
		}
		specs = append(specs, spec)
	}
	mutations := map[string]mlt.Mutation{
		"delayed after a large step":   mlt.Delayed{Bold: mlt.Large{}, Timid: mlt.Gaussian{Sigma: 0.1}},
		"delayed, with equal tries":    mlt.Delayed{Bold: mlt.Uniform{Size: 0.2}, Timid: mlt.Uniform{Size: 0.2}},
		"delayed by layout":            mlt.Delayed{Bold: mlt.Uniform{Size: 0.4}, Timid: mlt.OneVertex{Size: 0.2}},
		"Hastings":                     tilted{corrected: true},
		"delayed, with Hastings":       mlt.Delayed{Bold: tilted{corrected: true}, Timid: tilted{corrected: true}},
		"many tries, with Hastings":    mlt.MultipleTry{Tries: 3, Mutation: tilted{corrected: true}},
		"replicas that leave the cube": mlt.Tempering{Replicas: 1, Mutation: mlt.Mixture{{Weight: 1, Mutation: tilted{corrected: true}}, {Weight: 1, Mutation: unwrapped{}}}},
	}
	for _, spec := range specs {
		mutations[spec.String()], mutations[harsh(spec).String()] = spec.Mutation(), harsh(spec).Mutation()
	}
	tuner := tunedFor(map[int]string{0: "lens", 1: "large", 2: "small", 3: "one-vertex"})
	for _, target := range balancetest.Targets() {
		if target == longPaths() {
			continue
		}
		check := func(name string, m mlt.Mutation, tuner *mlt.Tuner) {
			if r := target.Run(m, tuner, chainsFor(m)); r.Err() != nil || r.Moved < 0.2 {
				t.Errorf("%s on %s: p = %g, and %.0f%% of the chains moved", name, target.Name, r.P, 100*r.Moved)
			}
		}
		for name, m := range mutations {
			if strings.Contains(name, "langevin") {
				check(name, m, target.Train(m))
			} else {
				check(name, m, tuner)
			}
		}
		settled := target.Train(mlt.Langevin{Min: 1, Max: 4})
		check("langevin along its steep axes", mlt.Langevin{Min: 0.1, Max: 0.5}, settled)
		check("untuned adaptive", mlt.Adaptive{}, nil)
		check("untuned langevin", mlt.Langevin{Min: 1, Max: 4}, nil)
	}
}

// A step on long paths costs some eight times as much, so they get fewer chains. A long Langevin
// step nearly always changes which dimensions are read there, and is rejected, so it takes short ones.
func TestEveryStrategyIsStationaryOnLongPaths(t *testing.T) {
	target, tuner := longPaths(), tunedFor(map[int]string{0: "lens", 1: "large", 2: "small", 3: "one-vertex"})
	check := func(name string, m mlt.Mutation, tuner *mlt.Tuner, leastMoved float64) {
		if r := target.Run(m, tuner, min(chainsFor(m), testChains/4)/8); r.Err() != nil || r.Moved < leastMoved {
			t.Errorf("%s: p = %g, and %.1f%% of the chains moved", name, r.P, 100*r.Moved)
		}
	}
	for _, spec := range mutation.All() {
		if name := spec.String(); name != "langevin" {
			check(name, harsh(spec).Mutation(), tuner, 0.2)
		}
	}
	check("untuned langevin", mlt.Langevin{Min: 0.2, Max: 0.5}, nil, 0.03)
}

// harsh gives a strategy long steps, which cross cells often, and no large ones, which would heal what the others break.
func harsh(spec mutation.Spec) mutation.Spec {
	spec, _ = spec.With("size", 0.35)
	spec, _ = spec.With("large", 0)
	return spec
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
			for range balancetest.Steps {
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
	line, varying := balancetest.Targets()[0], balancetest.Targets()[3]
	for name, c := range map[string]struct {
		on     *balancetest.Target
		broken mlt.Mutation
	}{
		"a step that drifts":               {line, drifting{}},
		"a missing Hastings ratio":         {line, tilted{}},
		"naive delayed rejection":          {line, secondTry{}},
		"a size that goes with the layout": {varying, sizedByClass{}},
	} {
		if r := c.on.Run(c.broken, nil, testChains); r.Err() == nil {
			t.Errorf("%s passes, with p = %g", name, r.P)
		}
	}
	if err := line.Run(secondTry{corrected: true}, nil, testChains).Err(); err != nil {
		t.Errorf("delayed rejection fails even with the right acceptance: %v", err)
	}
}

// These faults show only on paths as long and as varied as a scene's.
func TestFaultsOfLongPathsAreCaught(t *testing.T) {
	const chains = testChains / 4
	drift := func(is bool) float64 {
		if is {
			return 0.1
		}
		return 0
	}
	for name, m := range map[string]freeStep{
		"a size that goes with the class":    func(l *mlt.Layout, _ int) (float64, float64) { return 0.02 + 0.1*float64(l.Class%2), 0 },
		"a drift past the eighth dimension":  func(_ *mlt.Layout, dim int) (float64, float64) { return 0.05, drift(dim >= 8) },
		"a drift past the 64th dimension":    func(_ *mlt.Layout, dim int) (float64, float64) { return 0.05, drift(dim >= 64) },
		"a drift from four vertices upwards": func(l *mlt.Layout, _ int) (float64, float64) { return 0.05, drift(len(l.Vertices) >= 4) },
		"a drift on the longest paths alone": func(l *mlt.Layout, _ int) (float64, float64) { return 0.05, drift(len(l.Vertices) >= 16) },
	} {
		r := longPaths().Run(m, nil, chains)
		if t.Logf("%s: p = %g", name, r.P); r.Err() == nil {
			t.Errorf("%s passes", name)
		}
	}
	byLength := freeStep(func(l *mlt.Layout, _ int) (float64, float64) { return 0.3 / float64(len(l.Vertices)), 0 })
	if err := longPaths().Run(byLength, nil, chains).Err(); err != nil {
		t.Errorf("a size that goes with the fixed dimensions alone fails: %v", err)
	}
}

// freeStep moves the coordinates that are not fixed by up to a size either way, and a share of that to the right.
type freeStep func(l *mlt.Layout, dim int) (size, drift float64)

func (m freeStep) Mutate(p *mlt.Proposal) {
	for i, c := range p.Coordinates {
		if size, drift := m(p.Layout, c.Dim); c.Dim >= p.Layout.Fixed {
			p.Coordinates[i].X = mlt.Wrap(c.X + size*(2*p.Rand()-1+drift))
		}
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
	rejection := func(from, to float64) float64 { return 1 - min(balancetest.Ramps(to)/balancetest.Ramps(from), 1) }
	x := p.Coordinates[0].X
	y, z := near(x, 0.5), near(x, 0.15)
	if p.Rand() >= rejection(x, y) {
		p.Coordinates[0].X, p.Hastings = y, math.MaxFloat32 // sure to be accepted
		return
	}
	if p.Coordinates[0].X = z; m.corrected && balancetest.Ramps(z) > 0 {
		p.Hastings = rejection(z, near(z, 0.5)) / rejection(x, y)
	}
}
