package bvh

import (
	"math/rand/v2"
	"testing"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/testkit/geomtest"
)

// scattered returns small boxes among which lie a few long ones, like furniture among walls.
func scattered(random *rand.Rand, n int) []reference {
	refs := make([]reference, n)
	for i := range refs {
		p, size := geomtest.Point(random), geomtest.Point(random).Scale(0.02)
		if i%50 == 0 {
			size.X = -2 * p.X
		}
		refs[i] = referenceTo(geom.EmptyBox().Grow(p).Grow(p.Add(size)), int32(1+i%31/30*(width-1)), i)
	}
	return refs
}

func TestBinningAgreesWithItsTwin(t *testing.T) {
	random := geomtest.Random()
	for n := 2; n < 200; n++ {
		refs := scattered(random, n)
		var bounds, centres [2]reference
		measure(refs, &bounds[0], &centres[0])
		measureInGo(refs, &bounds[1], &centres[1])
		if bounds[0].box() != bounds[1].box() || bounds[0].lanes != bounds[1].lanes || centres[0].box() != centres[1].box() {
			t.Fatalf("the twins measure %v, with centres in %v", bounds, centres)
		}
		got := newBinning(&centres[0], 2+n%(bins-1))
		want := got
		sweep(refs, &got)
		if sweepInGo(refs, &want); got != want {
			t.Fatalf("the costs are %v, and the twin's %v", got.costs, want.costs)
		}
	}
}

// survey returns the expected work of the wide tree that b's plans give, and counts each reference in it.
func (b *buildNode) survey(seen []int) float32 {
	if b.isLeaf() {
		for _, r := range b.refs {
			seen[r.id]++
		}
		return packCost * b.bounds.area()
	}
	work := b.bounds.area()
	for _, child := range b.children(nil) {
		work += child.survey(seen)
	}
	return work
}

func TestReinsertionSavesWorkAndLosesNothing(t *testing.T) {
	refs := scattered(geomtest.Random(), 5000)
	seen := make([]int, len(refs))
	var root buildNode
	root.split(refs, smallArea(refs), 0)
	before := root.survey(seen)
	reinsert(&root, len(refs))
	after := root.survey(seen)
	if !(after < before) || !geomtest.Close(after, root.cost[0], 1e-4) {
		t.Errorf("the work goes from %v to %v, and the plan promises %v", before, after, root.cost[0])
	}
	for id, times := range seen {
		if times != 2 {
			t.Fatalf("reference %d is in the two trees %d times", id, times)
		}
	}
}

func BenchmarkBinning(b *testing.B) {
	refs := scattered(geomtest.Random(), 32)
	var bounds, centres reference
	for b.Loop() {
		measure(refs, &bounds, &centres)
		sweep(refs, new(newBinning(&centres, bins)))
	}
}
