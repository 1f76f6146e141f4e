package path_test

import (
	"fmt"
	"maps"
	"math"
	"testing"

	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/internal/testkit/stattest"
	"github.com/metrolight/metrolight/internal/testkit/testenv"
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
		found := tracer.Chain.EvaluateDepth(u, depth)
		if len(found) == 0 {
			return 0
		}
		u.Describe(&layouts[found[0].Strategy.S].Free)
		*value = found[0]
		var f float32
		for _, c := range found {
			f += c.Level * c.Rate
		}
		return float64(f)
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

// spy is a mutation that sums up the chain's point, and is then rejected.
type spy struct{ sum *float64 }

func (s spy) Mutate(p *mlt.Proposal) {
	*s.sum, p.Hastings = 0, 0
	for _, c := range p.Coordinates {
		*s.sum += math.Cos(4*c.X+float64(c.Dim)) - (math.Sin(4+float64(c.Dim))-math.Sin(float64(c.Dim)))/4 // whose mean is zero
	}
}

// signature returns a function of the chain's point to which each coordinate adds.
func (c *multiplexed) signature() (sum float64) {
	usual := c.Mutation
	c.Mutation = spy{&sum}
	c.step()
	c.Mutation = usual
	return sum
}

// jumpScenes have every kind of edge. The last two have some that cannot be inverted.
func jumpScenes(t *testing.T) (invertible, partly map[string]*pathtest.Rig) {
	const lamps = `Camera "perspective" "float fov" 90 WorldBegin Shape "sphere" "float radius" 4
		AttributeBegin AreaLightSource "diffuse" "bool twosided" true Shape "trianglemesh" "integer indices" [0 1 2 0 2 3 0 3 4 0 4 5 1 2 5]
		"point3 P" [-2 2 0  2 2 0  2 2.5 2  -2 2.5 2  -3 0 1  -2 -2 0] AttributeEnd
		AttributeBegin Material "dielectric" "float roughness" 0.3 Translate -1 0 2 Shape "sphere" "float radius" 0.9 AttributeEnd
		Material "dielectric" Translate 1 0 2 Shape "sphere" "float radius" 0.9`
	invertible = map[string]*pathtest.Rig{"glass under a mesh of lamps": pathtest.New(t, lamps)}
	for _, name := range []string{"lamps", "sun and sky"} {
		invertible[name] = pathtest.New(t, pathtest.Cabinets[name])
	}
	for _, rig := range invertible {
		rig.Plan.LightSubpaths, rig.Plan.Connections = 2, 1.5
	}
	uber := pathtest.New(t, `Camera "perspective" WorldBegin LightSource "point" "point3 from" [0 2 2] Material "plastic" "float roughness" 0.3 Shape "sphere" "float radius" 4`)
	uber.Plan.LightSubpaths, uber.Plan.Connections = 1, 1
	return invertible, map[string]*pathtest.Rig{"lobes, mixes, cut-outs and fog": newTracer(t), "a material with only its diffuse lobe inverted": uber}
}

// Uniform points, weighted by f, are in the stationary distribution. So a jump from them must leave the mean of any function
// as it was: of being at each strategy, of f, and of the numbers themselves. That holds only with the right inverses and Jacobian.
func TestJumpsKeepThePathAndAreInBalance(t *testing.T) {
	const depth = 3
	points := uint64(10_000)
	if testenv.IsFull() {
		points = 150_000
	}
	invertible, partly := jumpScenes(t)
	maps.Copy(partly, invertible)
	for name, tracer := range partly {
		chain := newMultiplexed(tracer, depth, mlt.ReversibleJump{})
		changes := map[string][]float64{}
		var tried, accepted, moved float64
		for seed := range points {
			f := chain.start(seed)
			if f == 0 {
				continue
			}
			before := chain.signature()
			o := chain.step()
			if tried, accepted = tried+f, accepted+f*o.Acceptance; !o.Accepted || o.From.Strategy == o.To.Strategy {
				continue
			}
			from, to := *o.From, *o.To
			if moved += f; math.Hypot(float64(to.Position.X-from.Position.X), float64(to.Position.Y-from.Position.Y)) > 0.1 {
				t.Fatalf("%s: a jump went from %+v to %+v", name, from, to)
			}
			// A factor that is the same for the jump back keeps the balance, and this one tames large values.
			weight := f / (1 + math.Sqrt(f*float64(to.Level*to.Rate)))
			note := func(what string, change float64) { changes[what] = append(changes[what], weight*change) }
			note(fmt.Sprintf("S between %d and %d", min(from.Strategy.S, to.Strategy.S), max(from.Strategy.S, to.Strategy.S)), float64(to.Strategy.S-from.Strategy.S))
			note("f", (float64(to.Level*to.Rate)-f)/(float64(to.Level*to.Rate)+f))
			note("the numbers", chain.signature()-before)
		}
		for what, list := range changes {
			if len(list) < 100 {
				continue
			}
			if p := stattest.Mean(list, 0); p < stattest.Significance {
				t.Errorf("%s: %d jumps have a net flow in %s, with p = %g", name, len(list), what, p)
			}
		}
		t.Logf("%s: %.3f accepted, %.3f to another strategy, in %d ways", name, accepted/tried, moved/tried, len(changes)-2)
		if moved < 0.05*tried || invertible[name] != nil && (accepted < 0.99*tried || len(changes)-2 < 8) {
			t.Errorf("%s: %.3f of the jumps are accepted, and %.3f go to another strategy, in %d ways", name, accepted/tried, moved/tried, len(changes)-2)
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
