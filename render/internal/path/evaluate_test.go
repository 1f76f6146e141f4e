package path_test

import (
	"image"
	"slices"
	"testing"
	"testing/fstest"

	"github.com/metrolight/metrolight/internal/camera"
	"github.com/metrolight/metrolight/internal/piecewise"
	"github.com/metrolight/metrolight/internal/rng"
	"github.com/metrolight/metrolight/internal/sobol"
	"github.com/metrolight/metrolight/internal/world"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/pilot"
	"github.com/metrolight/metrolight/scene"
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

const side, depth = 10, 5

func newTracer(t testing.TB) *path.Tracer {
	s, err := scene.LoadFS(fstest.MapFS{"jumble.pbrt": {Data: []byte(jumble)}}, "jumble.pbrt")
	if err != nil {
		t.Fatal(err)
	}
	w := (*world.Handle)(s).World()
	tracer := path.NewTracer(w, camera.New(&w.Camera, image.Pt(side, side), image.Rect(0, 0, side, side)), depth)
	tracer.Plan = path.Plan{MaxDepth: depth, Lights: 2, Joins: 1.5, Glances: 1, Pilot: pilot.Flat(0.1), Faint: 0.01}
	for level := range path.Levels {
		tracer.Plan.Persistence[path.FromCamera][level], tracer.Plan.Persistence[path.FromLight][level] = 2, 3
	}
	uneven := piecewise.NewSquare(path.FocusSide, path.FocusSide, func(x, y int) float32 { return float32(1 + x*y%7) })
	tracer.Plan.Focus = path.Focus{uneven, uneven}
	return tracer
}

func draw(i uint64) path.Draw {
	return path.Draw{X: int(i % side), Y: int(i / side % side), Camera: sobol.At(7, i), LightSequence: 9, First: 2 * i, Subpaths: 2, Glance: true, Seed: i}
}

// evaluate returns what a strategy finds, with nothing kept from before.
func evaluate(tracer *path.Tracer, u *mlt.Sample, s path.Strategy) []path.Contribution {
	tracer.Forget()
	return tracer.Evaluate(u, s)
}

func same(a, b path.Contribution) bool {
	a.Subpath, a.Cells = b.Subpath, b.Cells // only Sample has a use for these
	return a == b
}

// The split of the light is exact only if both passes see the same function.
func TestEvaluateFindsWhatSampleFound(t *testing.T) {
	tracer := newTracer(t)
	seen := map[path.Strategy]bool{}
	for i := range uint64(3000) {
		d := draw(i)
		_, found := tracer.Sample(&d)
		for _, want := range slices.Clone(found) {
			chain := mlt.Chain[int]{Target: func(u *mlt.Sample, _ *int) float64 {
				if got := evaluate(tracer, u, want.Strategy); len(got) != 1 || !same(got[0], want) {
					t.Fatalf("sample %d found %+v, and its replay %+v", i, want, got)
				}
				return 1
			}}
			chain.Start(func(dim int) float64 { return tracer.Replay(&d, want.Subpath, dim) }, 0)
			seen[want.Strategy] = true
		}
	}
	if all := (depth + 1) * (depth + 4) / 2; len(seen) != all {
		t.Errorf("saw %d strategies of %d", len(seen), all)
	}
}

func TestKeptVerticesChangeNothing(t *testing.T) {
	keeping, fresh := newTracer(t), newTracer(t)
	for s := range 5 {
		strategy := path.Strategy{S: s, T: 5 - s}
		layouts := strategy.Layouts()
		chain := mlt.Chain[int]{Mutation: mlt.Adaptive{}, Target: func(u *mlt.Sample, _ *int) float64 {
			u.Describe(&layouts[0])
			got, want := keeping.Evaluate(u, strategy), evaluate(fresh, u, strategy)
			if !slices.EqualFunc(got, want, same) {
				t.Fatalf("%+v: with kept vertices %+v, and without %+v", strategy, got, want)
			}
			return float64(len(got))
		}}
		keeping.Forget()
		for seed := uint64(0); chain.Start(mlt.RandomPoint(rng.Hash(seed, 0)), seed) == 0; seed++ {
		}
		keeping.Keep()
		keeping.Work, fresh.Work = 0, 0
		for range 5000 {
			if chain.Step().Accepted {
				keeping.Keep()
			}
		}
		if keeping.Work >= fresh.Work {
			t.Errorf("%+v: keeping vertices took %d work, and not keeping them %d", strategy, keeping.Work, fresh.Work)
		}
	}
}

func TestSamplesAndMutationsDoNotAllocate(t *testing.T) {
	tracer, strategy, i := newTracer(t), path.Strategy{S: 2, T: 3}, uint64(0)
	chain := mlt.Chain[int]{Mutation: mlt.Adaptive{}, Target: func(u *mlt.Sample, _ *int) float64 { return float64(len(tracer.Evaluate(u, strategy))) }}
	chain.Start(mlt.RandomPoint(1), 1)
	var d path.Draw
	for name, step := range map[string]func(){
		"samples": func() { i++; d = draw(i); tracer.Sample(&d); tracer.Forget() },
		"mutations": func() {
			if chain.Step().Accepted {
				tracer.Keep()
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
