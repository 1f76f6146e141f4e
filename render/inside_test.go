package render_test

import (
	"image"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/internal/testkit/testenv"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render"
)

// In a furnace of albedo ½, the light that has scattered d times is 2⁻ᵈ.
func TestMinDepthLeavesOutShortPaths(t *testing.T) {
	s := set{depth: 3, world: furnace(0.5)}.load(t)
	for _, o := range []render.Options{{}, {ChainsOnly: true}, {Integrator: render.Path}, {Integrator: render.BDPT}, {Integrator: render.PSSMLT}} {
		o.MinDepth = 2
		pictures := takes(t, s, o, 4, 32)
		checkCentred(t, string(o.Integrator), means(pictures, everywhere), 0.375, 0.04)
		if got := pictures[0].Stats.MinDepth; got != 2 {
			t.Errorf("the statistics have a minimum depth of %d", got)
		}
	}
}

// Merging, light behind mirrors and media that emit all count their depths in ways of their own.
func TestMinDepthIsTheRestOfMaxDepth(t *testing.T) {
	testenv.Slow(t)
	for name, c := range map[string]struct {
		set
		depth int
	}{
		"a caustic seen through water": {underWater(5, 3, sunOverhead), 3},
		"what comes after it":          {underWater(5, 3, sunOverhead), 4},
		"a medium that emits": {set{depth: 3, world: room + `MakeNamedMedium "flame" "string type" "homogeneous" "rgb sigma_a" [1 1 1] "rgb sigma_s" [1 1 1] "rgb Le" [1 1 1]
			MediumInterface "flame" "" Material "interface" Translate 0 0 2 Shape "sphere"`}, 2},
	} {
		s, below := c.load(t), c.depth-1
		sums := means(takes(t, s, render.Options{MinDepth: c.depth}, 6, 48), everywhere)
		deep, whole := average(sums), means(takes(t, s, render.Options{}, 6, 48), everywhere)
		for i, shallow := range means(takes(t, s, render.Options{MaxDepth: &below}, 6, 48), everywhere) {
			sums[i] = 1 + (sums[i]+shallow-whole[i])/average(whole)
		}
		if checkCentred(t, name, sums, 1, 0.05); deep < 0.1*average(whole) {
			t.Errorf("%s: the deep paths have only %v of %v", name, deep, average(whole))
		}
	}
}

func TestMinDepthIsChecked(t *testing.T) {
	s := glassBall(t)
	for depth, want := range map[int]string{-1: "is negative", 99: "is more than the maximum"} {
		if _, err := render.Render(t.Context(), s, render.Options{MinDepth: depth}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("a minimum depth of %d gives %v", depth, err)
		}
	}
	o := kept(t, render.Options{MinDepth: 1, SamplesPerPixel: 1})
	renderWhole(t, s, o)
	o.MinDepth = 0
	checkRefused(t, s, o, "minimum depth is 1, not 0")
}

func TestBreakdownOfAFurnace(t *testing.T) {
	s := set{depth: 2, filter: "gaussian", world: furnace(0.5)}.load(t)
	o := render.Options{SamplesPerPixel: 64, MinDepth: 1, Threads: 1}
	b, err := render.BreakDown(t.Context(), s, o)
	if err != nil || len(b.Depths) != 2 || len(b.Strategies) != 3+4 {
		t.Fatalf("got %+v and %v", b, err)
	}
	weighted := map[int]float64{}
	for _, p := range b.Strategies {
		weighted[p.Depth()] += meanValue(p.Weighted.Pix)
		if got, want := meanValue(p.Unweighted.Pix), math.Exp2(-float64(p.Depth())); math.Abs(got/want-1) > 0.1 || meanValue(p.Weighted.Pix) > 0.9*got {
			t.Errorf("%+v finds %v alone, want %v, and %v with weights", p.Strategy, got, want, meanValue(p.Weighted.Pix))
		}
	}
	for _, p := range b.Depths {
		if got := meanValue(p.Pix); math.Abs(got*math.Exp2(float64(p.Depth))-1) > 0.02 || math.Abs(got-weighted[p.Depth]) > 1e-4 {
			t.Errorf("depth %d has %v, and its strategies %v", p.Depth, got, weighted[p.Depth])
		}
	}
	o.Threads = 3
	if again, err := render.BreakDown(t.Context(), s, o); err != nil || !reflect.DeepEqual(again, b) {
		t.Errorf("three threads give another breakdown, or %v", err)
	}
	if _, err := render.BreakDown(cancelled(), s, o); err == nil {
		t.Error("a cancelled breakdown gives no error")
	}
}

// The wall emits on the right of the picture alone, so no chain is ever on the left.
func TestMutationMapsHaveEveryStep(t *testing.T) {
	s := set{depth: 0, world: `AreaLightSource "diffuse" "bool twosided" true ` + quad([3]float64{0, -9, 1}, [3]float64{9, 0, 0}, [3]float64{0, 18, 0})}.load(t)
	for _, o := range []render.Options{{ChainsOnly: true}, {Integrator: render.MMLT}} {
		o.SamplesPerPixel, o.Threads = 64, 1
		plain := renderWhole(t, s, o)
		o.MapMutations, o.Threads = true, 3
		m := renderWhole(t, s, o)
		if !slices.Equal(m.Pix, plain.Pix) || plain.Mutations != nil || len(m.Mutations) != len(m.Stats.Chains.ByKind) {
			t.Fatalf("the maps change the picture, or there are %d for %+v", len(m.Mutations), m.Stats.Chains.ByKind)
		}
		for i, want := range m.Stats.Chains.ByKind {
			var proposed, accepted, left float64
			got := m.Mutations[i]
			for pixel, n := range got.Proposed {
				if proposed, accepted = proposed+float64(n), accepted+float64(got.Accepted[pixel]); pixel%side < side/2 {
					left += float64(n)
				}
			}
			if got.Kind != want.Kind || proposed != float64(want.Proposed) || math.Abs(accepted/proposed-want.Rate) > 1e-4 || left > 0 {
				t.Errorf("%s: %v proposed, %v accepted and %v on the left, want %+v", got.Kind, proposed, accepted, left, want)
			}
		}
	}
}

// mirrorAndWall has a point light that the wall in view sees straight, and in a mirror behind the camera. Both are far from the file's origin.
var mirrorAndWall = set{depth: 2, view: `Translate -1000 0 0 Camera "perspective" "float fov" 10`, filter: "gaussian", world: `Translate 1000 0 0
	LightSource "point" "point3 from" [0 0 1] MakeNamedMaterial "wall" "string type" "diffuse" "rgb reflectance" [0.5 0.5 0.5]
	MakeNamedMaterial "mirror" "string type" "conductor" "rgb reflectance" [1 1 1]
	NamedMaterial "wall" ` + quad([3]float64{-9, -9, 2}, [3]float64{18, 0, 0}, [3]float64{0, 18, 0}) +
	`NamedMaterial "mirror" ` + quad([3]float64{-9, -9, -0.5}, [3]float64{18, 0, 0}, [3]float64{0, 18, 0})}

func pathSpace(t *testing.T, s set, o render.Options) *render.PathSpace {
	t.Helper()
	space, err := render.NewPathSpace(s.load(t), o)
	if err != nil {
		t.Fatal(err)
	}
	return space
}

func TestPathsOfUniformPointsAddUpToThePicture(t *testing.T) {
	space := pathSpace(t, set{depth: 2, world: furnace(0.5)}, render.Options{})
	sums := make([]float64, 2000)
	for i := range sums {
		for s := -1; s < 6; s++ { // with some that are no strategies, or are too deep
			for cameraVertices := -1; cameraVertices < 6; cameraVertices++ {
				if p := space.Evaluate(render.Strategy{S: s, T: cameraVertices}, mlt.RandomPoint(uint64(i))); p != nil {
					sums[i] += float64(p.Colour[1])
				}
			}
		}
	}
	checkCentred(t, "the sum", sums, 1.75, 0.03)
	if p := space.Evaluate(render.Strategy{T: 2}, func(int) float64 { return math.NaN() }); p != nil {
		t.Errorf("a point outside the cube makes %+v", p)
	}
}

// The lamp is 1 from the wall and its image 4, so the caustic has 1/17 of the light. Only light tracing finds it.
func TestTraceFindsTheFamiliesOfAPixel(t *testing.T) {
	o := render.Options{Width: 2, Threads: 1}
	space, pixel := pathSpace(t, mirrorAndWall, o), image.Pt(1, 0)
	got, err := space.Trace(t.Context(), pixel, 8192, 10)
	if err != nil || len(got.Families) != 2 {
		t.Fatalf("got %+v and %v", got, err)
	}
	if want := 0.5 / math.Pi * (0.965 + 1.0/16); math.Abs(float64(got.Colour[1])/want-1) > 0.05 { // the cosine and the distance take off 3.5%
		t.Errorf("the pixel is %v, want %v", got.Colour, want)
	}
	if f := got.Families[1]; math.Abs(f.Share*17-1) > 4/math.Sqrt(float64(f.Found)) || f.Found < 25 || f.Path.Strategy != (render.Strategy{S: 3, T: 1}) || f.Path.Weight != 1 {
		t.Errorf("the caustic is %+v, by %+v", f, f.Path)
	}
	for i, want := range []string{"camera surface:wall light", "camera surface:wall specular:mirror light"} {
		p := got.Families[i].Path
		var words []string
		for _, v := range p.Vertices[:len(p.Vertices)-1] {
			words = append(words, strings.TrimSuffix(v.Kind+":"+v.Name, ":"))
		}
		lamp := p.Vertices[len(p.Vertices)-1]
		seen, ok := space.Project(p.Vertices[1].Position)
		if strings.Join(append(words, lamp.Kind), " ") != want || lamp.Position != [3]float64{1000, 0, 1} || p.Vertices[0].Position != [3]float64{1000, 0, 0} ||
			!ok || math.Hypot(seen[0]-p.Position[0], seen[1]-p.Position[1]) > 0.01 || image.Pt(int(p.Position[0]), int(p.Position[1])) != pixel {
			t.Errorf("family %d has %+v, seen at %v; want %s", i, p, seen, want)
		}
		if again := space.Evaluate(p.Strategy, p.Point()); !reflect.DeepEqual(again, p) {
			t.Errorf("the primary samples of %+v make %+v", p, again)
		}
	}
}

func TestTraceDoesNotDependOnTheThreads(t *testing.T) {
	var traces [2]*render.PixelPaths
	for i := range traces {
		space := pathSpace(t, sunlit, render.Options{Threads: 1 + 2*i})
		var err error
		if traces[i], err = space.Trace(t.Context(), image.Pt(6, 9), 500, 3); err != nil {
			t.Fatal(err)
		}
		if _, err := space.Trace(t.Context(), image.Pt(side, 0), 1, 1); err == nil {
			t.Error("a pixel outside the picture gives no error")
		}
	}
	if len(traces[0].Families) != 3 || !reflect.DeepEqual(traces[0], traces[1]) {
		t.Errorf("one thread gives %+v, and three %+v", traces[0], traces[1])
	}
}
