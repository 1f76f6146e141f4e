package bvh_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bvh"
	"github.com/metrolight/metrolight/internal/system/simd"
	"github.com/metrolight/metrolight/internal/testkit/geomtest"
)

func TestAgainstBruteForce(t *testing.T) {
	eachTwin(t, func(t *testing.T) {
		rapid.Check(t, func(t *rapid.T) {
			random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
			var meshes []bvh.Mesh
			for _, triangles := range rapid.SliceOfN(rapid.IntRange(0, 200), 0, 4).Draw(t, "triangles") {
				meshes = append(meshes, soup(random, triangles, 0.1+random.Float32()))
			}
			tree := bvh.Build(meshes, randomBoxes(random, rapid.IntRange(0, 20).Draw(t, "boxes")))
			for range 40 {
				check(t, tree, meshes, randomRay(random))
			}
		})
	})
}

func TestTwinsFindTheSameHits(t *testing.T) {
	if !simd.Enabled {
		t.Skip("needs AVX2 or NEON")
	}
	defer func() { simd.Enabled = true }()
	random := geomtest.Random()
	mesh := soup(random, 20_000, 0.05) // enough to be built in parallel
	tree := bvh.Build([]bvh.Mesh{mesh}, randomBoxes(random, 30))
	q := bvh.Query{Slack: 0.02}
	for i := range 20_000 {
		r := randomRay(random)
		if i%2 == 0 { // at a corner, where rounding decides
			r.dir = mesh.Positions[i].Sub(r.origin)
		}
		simd.Enabled = true
		want, wantBlocked := nearest(&q, tree, r), blocked(&q, tree, r)
		simd.Enabled = false
		if got, gotBlocked := nearest(&q, tree, r), blocked(&q, tree, r); got != want || gotBlocked != wantBlocked {
			t.Fatalf("%v: the assembly gives %v and %v, its twin %v and %v", r, want, wantBlocked, got, gotBlocked)
		}
	}
}

func randomBoxes(r *rand.Rand, n int) []geom.Box {
	boxes := make([]geom.Box, n)
	for i := range boxes {
		if boxes[i] = geom.EmptyBox(); i%10 != 9 {
			p := geomtest.Point(r)
			boxes[i] = boxes[i].Grow(p).Grow(p.AddScaled(geomtest.Point(r), 0.5))
		}
	}
	return boxes
}

// chord returns the length of ray inside a box, which is negative for a miss.
func chord(b geom.Box, r ray) float32 {
	enter, leave := float32(0), r.far
	for axis := range 3 {
		o, d := r.origin.Axis(axis), r.dir.Axis(axis)
		lo, hi := (b.Min.Axis(axis)-o)/d, (b.Max.Axis(axis)-o)/d
		if math.Signbit(float64(d)) {
			lo, hi = hi, lo
		}
		enter, leave = max(enter, lo), min(leave, hi)
	}
	return leave - enter
}

func TestEachBoxOnTheRayIsReportedOnce(t *testing.T) {
	eachTwin(t, func(t *testing.T) {
		random := geomtest.Random()
		boxes := randomBoxes(random, 300)
		tree := bvh.Build(nil, boxes)
		var q bvh.Query
		for i := range 400 {
			r, next, visits := randomRay(random), []func() int{q.ClosestHit, q.AnyHit}[i%2], make([]int, len(boxes))
			q.Start(tree, r.origin, r.dir, r.far)
			for box := next(); box != bvh.Done; box = next() {
				visits[box]++
			}
			for j, n := range visits {
				if length := chord(boxes[j], r); n > 1 || n == 0 && length > 0 || n == 1 && length < -0.01 {
					t.Fatalf("%v has %g in %v, which is reported %d times", r, length, boxes[j], n)
				}
			}
		}
	})
}

func TestLoweringFarHidesWhatIsBehind(t *testing.T) {
	var wall bvh.Mesh
	add(&wall, geom.V(9, -1, -1), geom.V(9, 2, -1), geom.V(9, -1, 2))
	tree := bvh.Build([]bvh.Mesh{wall}, []geom.Box{
		{Min: geom.V(5, -1, -1), Max: geom.V(6, 1, 1)}, {Min: geom.V(1, -1, -1), Max: geom.V(2, 1, 1)},
	})
	eachTwin(t, func(t *testing.T) {
		var q bvh.Query
		q.Start(tree, geom.Vec{}, geom.Vec{X: 1}, geom.Far)
		first := q.ClosestHit()
		q.Take(1.5)
		if second := q.ClosestHit(); first != 1 || second != bvh.Done || q.Slot != bvh.NoSlot {
			t.Errorf("got %d, then %d and slot %d; want the nearer box and nothing more", first, second, q.Slot)
		}
	})
}

// crossings returns the distances of all the triangles on a ray, in order.
func crossings(q *bvh.Query, tree *bvh.Tree, r ray) (all []float32) {
	for q.Start(tree, r.origin, r.dir, r.far); q.AnyHit() != bvh.Done; {
		for t, ok := q.NextCrossing(); ok; t, ok = q.NextCrossing() {
			all = append(all, t)
		}
	}
	slices.Sort(all)
	return all
}

func TestAHitIsTiedIfAnotherIsWithinTheSlack(t *testing.T) {
	eachTwin(t, func(t *testing.T) {
		random, ties := geomtest.Random(), 0
		tree, q := bvh.Build([]bvh.Mesh{soup(random, 500, 0.6)}, nil), bvh.Query{Slack: 0.03}
		for range 1000 {
			r := randomRay(random)
			r.far = geom.Far
			h, all := nearest(&q, tree, r), crossings(&q, tree, r)
			if h.found != (len(all) > 0) || h.found && h.t != all[0] || h.tied != (len(all) > 1 && all[1] < all[0]+q.Slack) {
				t.Fatalf("%v gives %+v, and crosses triangles at %v", r, h, all)
			}
			if h.tied {
				ties++
			}
		}
		if ties < 20 {
			t.Errorf("only %d hits are tied", ties)
		}
	})
}

func TestTouchingFindsTheBoxesAroundAPoint(t *testing.T) {
	random := geomtest.Random()
	boxes := randomBoxes(random, 1000)
	tree := bvh.Build(nil, boxes)
	for range 200 {
		p, found := geomtest.Point(random), make([]bool, len(boxes))
		tree.Touching(geom.Box{Min: p, Max: p}, func(i int) bool { found[i] = true; return true })
		for i, box := range boxes {
			if found[i] != (box.Grow(p) == box) {
				t.Fatalf("for %v in %v, got %v", p, box, found[i])
			}
		}
	}
}

func TestAwkwardMeshes(t *testing.T) {
	a, b, c := geom.V(-1, -1, 0), geom.V(1, -1, 0), geom.V(0, 1, 0)
	var flat, copies, nested, comet bvh.Mesh
	add(&flat, a, a, a, a, b, b, a, b, geom.V(0, -1, 0))
	for range 500 {
		add(&copies, a, b, c)
	}
	// Sizes in geometric progression make the surface area heuristic peel off a few at a time.
	for i := range 1100 {
		s := float32(math.Pow(1.035, float64(i)) * 1e-8)
		add(&nested, a.Scale(s), b.Scale(s), c.Scale(s))
		add(&comet, geom.V(s, 0, 0), geom.V(0, s, 0), geom.V(0, 0, s))
	}
	for name, test := range map[string]struct {
		mesh      bvh.Mesh
		triangles int
	}{"empty": {}, "without area": {flat, 0}, "copies": {copies, 500}, "nested": {nested, 1100}, "comet": {comet, 1100}} {
		t.Run(name, func(t *testing.T) {
			meshes := []bvh.Mesh{test.mesh}
			tree := bvh.Build(meshes, nil)
			if tree.Triangles() != test.triangles || tree.Bounds().IsEmpty() != (test.triangles == 0) {
				t.Errorf("%d triangles in %v, want %d", tree.Triangles(), tree.Bounds(), test.triangles)
			}
			if !tree.FitsStack() {
				t.Fatal("the tree is too deep for a query's stack")
			}
			eachTwin(t, func(t *testing.T) {
				random := geomtest.Random()
				for range 100 {
					r := randomRay(random)
					if name == "nested" {
						r.dir = geom.V(0, 0, -r.origin.Z) // the largest are too large to judge oblique rays by
					}
					check(t, tree, meshes, r)
				}
			})
		})
	}
}

// One bad sample must not end a render.
func TestRaysThatAreNotFiniteEnd(t *testing.T) {
	tree := bvh.Build([]bvh.Mesh{soup(geomtest.Random(), 100, 0.3)}, nil)
	infinity, nan := float32(math.Inf(1)), float32(math.NaN())
	eachTwin(t, func(t *testing.T) {
		var q bvh.Query
		for _, x := range []float32{nan, -nan, infinity, -infinity} {
			for _, r := range []ray{
				{geom.Vec{}, geom.V(x, x, x), geom.Far}, {geom.Vec{}, geom.Vec{}, geom.Far},
				{geom.Vec{X: x}, geom.V(-1, 1, 1), geom.Far}, {geom.V(x, x, x), geom.V(1, 1, 1), geom.Far},
			} {
				if nearest(&q, tree, r).found || blocked(&q, tree, r) {
					t.Errorf("%v hits something", r)
				}
			}
		}
	})
}

func BenchmarkClosestHit(b *testing.B) {
	random := geomtest.Random()
	tree, rays := bvh.Build([]bvh.Mesh{soup(random, 100_000, 0.02)}, nil), make([]ray, 1<<16)
	for i := range rays {
		rays[i] = ray{geomtest.Point(random), geomtest.Direction(random), geom.Far}
	}
	var q bvh.Query
	for i := 0; b.Loop(); i++ {
		nearest(&q, tree, rays[i%len(rays)])
	}
}

// BenchmarkSmallTree is quick enough to set up that an emulator can count its instructions.
func BenchmarkSmallTree(b *testing.B) {
	random := geomtest.Random()
	tree, rays := bvh.Build([]bvh.Mesh{soup(random, 1000, 0.2)}, nil), make([]ray, 128)
	for i := range rays {
		rays[i] = ray{geomtest.Point(random), geomtest.Direction(random), geom.Far}
	}
	var q bvh.Query
	for name, search := range map[string]func() int{"ClosestHit": q.ClosestHit, "AnyHit": q.AnyHit} {
		b.Run(name, func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				r := &rays[i%len(rays)]
				q.Start(tree, r.origin, r.dir, r.far)
				search()
			}
		})
	}
}
