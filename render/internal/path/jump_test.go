package path_test

import (
	"math"
	"testing"

	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/internal/testkit/stattest"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/pathtest"
)

// A multiplexed chain samples the paths of one depth, by all their strategies.
type multiplexed struct {
	mlt.Chain[path.Contribution]
	tracer *pathtest.Rig
}

func newMultiplexed(tracer *pathtest.Rig, depth int, m mlt.Mutation) *multiplexed {
	var layouts []path.Layouts
	for s := range depth + 2 {
		layouts = append(layouts, path.Strategy{S: s, T: depth + 2 - s}.Layouts())
	}
	c := &multiplexed{tracer: tracer}
	c.Mutation, c.Target = m, func(u *mlt.Sample, value *path.Contribution) float64 {
		s := int(u.At(path.DimStrategy) * float64(depth+2))
		found := tracer.Chain.Evaluate(u, path.Strategy{S: s, T: depth + 2 - s})
		if len(found) == 0 {
			return 0
		}
		u.Describe(&layouts[s].Free)
		*value = found[0]
		return float64(value.Level * value.Rate)
	}
	return c
}

func (c *multiplexed) start(seed uint64) float64 {
	c.tracer.Chain.Forget()
	defer c.tracer.Chain.Accept()
	return c.Start(mlt.RandomPoint(rng.Hash(seed, 0)), seed)
}

func (c *multiplexed) step() mlt.Outcome[path.Contribution] {
	o := c.Step()
	if o.Accepted {
		c.tracer.Chain.Accept()
	}
	return o
}

// Uniform points, weighted by f, are in the stationary distribution. So the flow from each
// strategy to the next must equal the flow back, and so must that from low f to high. That
// holds only with the right Jacobian.
func TestJumpsKeepThePathAndAreInBalance(t *testing.T) {
	room := pathtest.New(t, `Camera "perspective" "float fov" 120 WorldBegin LightSource "point" "point3 from" [0 2 2]
		AttributeBegin Scale 1.5 4 9 Shape "sphere" AttributeEnd Translate 0 -2 3 Shape "sphere"`)
	room.Plan.LightSubpaths, room.Plan.Connections = 1, 1
	for name, tracer := range map[string]*pathtest.Rig{"a diffuse room": room, "lobes, mixes, cut-outs and fog": newTracer(t)} {
		const depth, points = 3, 60_000
		chain := newMultiplexed(tracer, depth, mlt.ReversibleJump{})
		flows, jumps := map[int][]float64{2: make([]float64, points), 3: make([]float64, points)}, map[int]int{}
		uphill := make([]float64, points)
		for seed := range uint64(points) {
			f := chain.start(seed)
			if f == 0 {
				continue
			}
			o := chain.step()
			if o.Acceptance == 0 {
				continue
			}
			from, to := o.From, o.To
			if math.Hypot(float64(to.Position.X-from.Position.X), float64(to.Position.Y-from.Position.Y)) > 0.1 { // a grazing ray lands a little way off
				t.Fatalf("%s: a jump went from %+v to %+v", name, *from, *to)
			}
			lower := min(from.Strategy.S, to.Strategy.S)
			flows[lower][seed], jumps[lower] = f*o.Acceptance*float64(to.Strategy.S-from.Strategy.S), jumps[lower]+1
			if lower == 2 {
				uphill[seed] = math.Copysign(f*o.Acceptance, float64(to.Level*to.Rate)-f)
			}
		}
		if p := stattest.Mean(uphill, 0); p < stattest.Significance {
			t.Errorf("%s: jumps have a net flow towards higher f with p = %g", name, p)
		}
		for lower, flow := range flows {
			if p := stattest.Mean(flow, 0); p < stattest.Significance || jumps[lower] < 300 {
				t.Errorf("%s: %d jumps between S = %d and the next have a net flow with p = %g", name, jumps[lower], lower, p)
			}
		}
	}
}

// A compound step leaves the tracer with some other path, which an anchored move must not build on.
func TestAnchoredMovesMixWithCompoundOnes(t *testing.T) {
	chain := newMultiplexed(newTracer(t), 3, mlt.Mixture{
		{Weight: 1, Mutation: mlt.Anchored{Size: 1e-4}}, {Weight: 1, Mutation: mlt.MultipleTry{Tries: 3, Mutation: mlt.Gaussian{Sigma: 0.05}}},
	})
	for seed := uint64(0); chain.start(seed) == 0; seed++ {
	}
	var moves, accepted float64
	for range 4000 {
		if o := chain.step(); o.Kind == "anchored" {
			moves, accepted = moves+1, accepted+o.Acceptance
		}
	}
	if accepted < 0.98*moves || moves == 0 {
		t.Errorf("of %v moves that hardly change the path, %v are accepted", moves, accepted)
	}
}
