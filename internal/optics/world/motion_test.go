package world_test

import (
	"slices"
	"testing"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/internal/testkit/geomtest"
)

func TestMovingInstancesAreHitWhereTheyAreAtTheTime(t *testing.T) {
	scene, random := forest(), geomtest.Random()
	spin, _ := geom.NewMotion(geom.Identity(), geomtest.Place(geom.V(1, 2, 1), 150, geom.V(0.2, 0, 0)), 0, 1)
	for i := range scene.Instances {
		in := &scene.Instances[i]
		drift := geom.Translation(geomtest.Point(random))
		outer, _ := geom.NewMotion(in.ToWorld, drift.Mul(in.ToWorld), 0, 1)
		in.Motions = []*geom.Motion{outer, spin}[:1+i%2]
	}
	w := build(t, scene)
	if !w.Moves || !w.ShapesMove || build(t, forest()).Moves {
		t.Fatal("a world does not know whether it moves")
	}
	moving := world.NewIntersector(w)
	for _, time := range []float32{0.7, 0, 0.3} {
		snapshot := *scene
		snapshot.Instances = slices.Clone(scene.Instances)
		for i := range snapshot.Instances {
			in := &snapshot.Instances[i]
			in.ToWorld = geom.Identity()
			for _, m := range in.Motions {
				in.ToWorld = in.ToWorld.Mul(m.At(time))
			}
			in.Motions = nil
		}
		still, hits := world.NewIntersector(build(t, &snapshot)), 0
		moving.SetTime(time)
		for range 2000 {
			var got, want geom.Surface
			origin, dir := geomtest.Point(random).Scale(3), geomtest.Direction(random)
			hit := still.Intersect(&want, origin, dir, geom.Far).Primitive != nil
			if found := moving.Intersect(&got, origin, dir, geom.Far).Primitive != nil; found != hit || moving.Occluded(origin, dir, geom.Far) != hit ||
				!geomtest.Near(got.P, want.P, 1e-3) || !geomtest.Near(got.Ng, want.Ng, 1e-2) {
				t.Fatalf("at time %v, from %v along %v: got %+v, want %+v", time, origin, dir, got, want)
			}
			if hit {
				hits++
			}
		}
		if hits < 100 {
			t.Errorf("only %d rays hit anything", hits)
		}
	}
}
