package path_test

import (
	"slices"
	"testing"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/internal/testkit/stattest"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/pathtest"
)

// jumble has something of everything that reads a primary sample.
const jumble = `
Camera "perspective" "float lensradius" 0.1 "float focaldistance" 2
WorldBegin
Shape "sphere" "float radius" 4
LightSource "point" "point3 from" [1 2 0]
MakeNamedMedium "fog" "string type" "homogeneous" "rgb sigma_s" [1 2 3] "rgb sigma_a" [0.1 0 0] "float g" 0.3
MakeNamedMaterial "coat" "string type" "coateddiffuse"
MakeNamedMaterial "metal" "string type" "conductor" "float roughness" 0.1
Translate -1 0 2
AttributeBegin AreaLightSource "diffuse" Translate 1 1.3 0 Shape "sphere" "float radius" 0.3 AttributeEnd
AttributeBegin MediumInterface "fog" "" Material "interface" Shape "sphere" "float radius" 0.8 AttributeEnd
Translate 1.5 0 0
Material "dielectric" "spectrum eta" "glass-F11" Shape "sphere" "float radius" 0.6
Translate 0 -1.5 0
Material "mix" "string materials" ["coat" "metal"] Shape "sphere" "float radius" 0.8 "float alpha" 0.7
`

// newTracer returns one for the jumble, whose plan has something of everything too.
func newTracer(t testing.TB) *pathtest.Rig {
	tracer := pathtest.New(t, jumble)
	tracer.Plan.LightSubpaths, tracer.Plan.Connections, tracer.Plan.LightToCamera = 2, 1.5, 1
	tracer.Plan.Spread, tracer.Plan.Discount = 4, 0.5
	pathtest.Steer(tracer.Plan)
	return tracer
}

// evaluate returns what a strategy finds, with nothing kept from before.
func evaluate(tracer *pathtest.Rig, u *mlt.Sample, s path.Strategy) []path.Contribution {
	tracer.Chain.Forget()
	return tracer.Chain.Evaluate(u, s)
}

func same(a, b path.Contribution) bool {
	a.Subpath, a.Anchored = b.Subpath, b.Anchored // only one pass has a use for each
	return a == b
}

// The split of the light is exact only if both passes see the same function.
func TestEvaluateFindsWhatSampleFound(t *testing.T) {
	tracer := newTracer(t)
	seen := map[path.Strategy]bool{}
	for i := range uint64(3000) {
		d := pathtest.Draw(i)
		found := tracer.Sample(&d, nil).Found
		for _, want := range slices.Clone(found) {
			chain := mlt.Chain[int]{Target: func(u *mlt.Sample, _ *int) float64 {
				if got := evaluate(tracer, u, want.Strategy); len(got) != 1 || !same(got[0], want) {
					t.Fatalf("sample %d found %+v, and its replay %+v", i, want, got)
				}
				return 1
			}}
			chain.Start(func(dim int) float64 { return tracer.Chain.Replay(&d, want.Subpath, dim) }, 0)
			seen[want.Strategy] = true
		}
	}
	if all := (pathtest.Depth + 1) * (pathtest.Depth + 4) / 2; len(seen) != all {
		t.Errorf("saw %d strategies of %d", len(seen), all)
	}
}

// unanchored makes Adaptive's moves, but as it is not Adaptive itself, none is anchored.
type unanchored struct{ mlt.Adaptive }

func TestKeptVerticesChangeNothing(t *testing.T) {
	for s := range 5 {
		keeping, fresh := newTracer(t), newTracer(t)
		strategy := path.Strategy{S: s, T: 5 - s}
		layouts := strategy.Layouts()
		chain := mlt.Chain[int]{Mutation: unanchored{}, Target: func(u *mlt.Sample, _ *int) float64 {
			u.Describe(&layouts.Free)
			got, want := keeping.Chain.Evaluate(u, strategy), evaluate(fresh, u, strategy)
			if !slices.EqualFunc(got, want, same) {
				t.Fatalf("%+v: with kept vertices %+v, and without %+v", strategy, got, want)
			}
			return float64(len(got))
		}}
		wander(&chain, keeping, 0, 5000)
		if keeping.Chain.Work >= fresh.Chain.Work {
			t.Errorf("%+v: keeping vertices took %d work, and not keeping them %d", strategy, keeping.Chain.Work, fresh.Chain.Work)
		}
	}
}

// wander finds a start for a chain, and takes some steps.
func wander(chain *mlt.Chain[int], tracer *pathtest.Rig, seed uint64, steps int) {
	tracer.Chain.Forget()
	for try := uint64(0); chain.Start(mlt.RandomPoint(rng.Hash(seed, try)), seed) == 0; try++ {
	}
	tracer.Chain.Accept()
	for range steps {
		if chain.Step().Accepted {
			tracer.Chain.Accept()
		}
	}
}

// An anchored move traces little, and must still give the value of the point that it leaves in the chain.
func TestAnchoredMovesFindWhatTheirNumbersDo(t *testing.T) {
	keeping, fresh := newTracer(t), newTracer(t)
	for _, strategy := range []path.Strategy{{S: 0, T: 5}, {S: 1, T: 4}, {S: 1, T: 6}, {S: 2, T: 4}} {
		layouts := strategy.Layouts()
		var moves, misses, rays, freshRays int64
		chain := mlt.Chain[int]{Mutation: mlt.Adaptive{}, Target: func(u *mlt.Sample, _ *int) float64 {
			u.Describe(&layouts.Free)
			keeping.Chain.TakeCounts()
			got := keeping.Chain.Evaluate(u, strategy)
			if len(got) == 0 || !u.IsAnchored() {
				return float64(len(got))
			}
			var want []path.Contribution
			again := mlt.Chain[int]{Target: func(v *mlt.Sample, _ *int) float64 { want = evaluate(fresh, v, strategy); return 1 }}
			again.Start(u.At, 0)
			if moves++; len(want) != 1 || geom.Abs(got[0].Level*got[0].Rate/(want[0].Level*want[0].Rate)-1) > 0.01 {
				misses++ // rounding may take a grazing ray past an edge
			}
			cast, _ := keeping.Chain.TakeCounts()
			freshCast, _ := fresh.Chain.TakeCounts()
			rays, freshRays = rays+cast, freshRays+freshCast
			return 1
		}}
		wander(&chain, keeping, 0, 20000)
		if moves < 500 || misses > moves/200 || rays >= freshRays {
			t.Errorf("%+v: %d of %d moves differ, and they took %d rays against %d", strategy, misses, moves, rays, freshRays)
		}
	}
}

// Anchored moves hold a lamp's patch on the floor, and go up and down the wall that it
// lights. Without their Jacobian, they would spread its light evenly.
func TestAnchoredMovesKeepTheFalloff(t *testing.T) {
	tracer := pathtest.New(t, `LookAt 0 0.5 -1  0 0.5 0  0 1 0 Camera "perspective" "float fov" 50 WorldBegin
		LightSource "spot" "point3 from" [0 2 -0.2] "point3 to" [0 0 -0.2] "float coneangle" 4 "float conedeltaangle" 1
		Shape "bilinearmesh" "point3 P" [-1 0 0  1 0 0  -1 2 0  1 2 0]
		Shape "bilinearmesh" "point3 P" [-1 0 0  1 0 0  -1 0 -1  1 0 -1]`)
	strategy := path.Strategy{S: 1, T: 3}
	layouts := strategy.Layouts()
	var height float64
	chain := mlt.Chain[int]{Mutation: mlt.Adaptive{}}
	chain.Record = func(row *int, weight float64) { height += weight * float64(*row) }
	chain.Target = func(u *mlt.Sample, row *int) float64 {
		u.Describe(&layouts.Free)
		for _, c := range tracer.Chain.Evaluate(u, strategy) {
			*row = int(c.Position.Y)
			return float64(c.Level * c.Rate)
		}
		return 0
	}
	var moment, sum float64
	for i := range uint64(400_000) {
		d := pathtest.Draw(i)
		found := tracer.Sample(&d, nil).Found
		for _, c := range found {
			if c.Strategy == strategy {
				moment, sum = moment+float64(c.Level)*float64(d.Y), sum+float64(c.Level)
			}
		}
	}
	const steps = 20_000
	heights := make([]float64, 8)
	for i := range heights {
		height = 0
		wander(&chain, tracer, uint64(i), steps)
		heights[i] = height / steps
	}
	if p := stattest.Mean(heights, moment/sum); p < stattest.Significance {
		t.Errorf("the chains' mean rows are %.3f, want %.3f (p = %.2g)", heights, moment/sum, p)
	}
}

func TestSamplesAndMutationsDoNotAllocate(t *testing.T) {
	tracer, strategy, i := newTracer(t), path.Strategy{S: 2, T: 3}, uint64(0)
	chain := mlt.Chain[int]{Mutation: mlt.Adaptive{}, Target: func(u *mlt.Sample, _ *int) float64 { return float64(len(tracer.Chain.Evaluate(u, strategy))) }}
	chain.Start(mlt.RandomPoint(1), 1)
	var d path.SampleID
	for name, step := range map[string]func(){
		"samples": func() { i++; d = pathtest.Draw(i); tracer.Sample(&d, nil) },
		"mutations": func() {
			if chain.Step().Accepted {
				tracer.Chain.Accept()
			}
		},
	} {
		// The run that AllocsPerRun does not count lets the buffers grow.
		if n := testing.AllocsPerRun(5, func() {
			for range 2000 {
				step()
			}
		}); n > 0 {
			t.Errorf("2,000 %s allocate %v times", name, n)
		}
	}
}
