package world_test

import (
	"runtime"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/texture"
	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/internal/testkit/geomtest"
)

var (
	white = spectrum.Constant(1)
	matte = bsdf.NewDiffuse(bsdf.Diffuse{Reflectance: texture.ConstantColor(white)})
	tube  = &model.Quadric{Kind: model.Cylinder, Radius: 0.3, ZMin: -1, ZMax: 1, PhiMax: 5}
)

func build(t *testing.T, scene *model.Scene) *world.World {
	t.Helper()
	w, err := world.Build(scene)
	if err != nil {
		t.Fatal(err)
	}
	return w
}

// scatter places an object many times, mirrored or not, about the cube from −10 to 10.
func scatter(count int, shapes ...model.Shape) *model.Scene {
	random, object, scene := geomtest.Random(), &model.Object{Shapes: shapes}, new(model.Scene)
	for i := range count {
		scale := geom.V(0.5+random.Float32(), float32(1-i%2*2), 0.8)
		toWorld := geomtest.Place(scale, 360*random.Float32(), geomtest.Point(random).Scale(10))
		scene.Instances = append(scene.Instances, model.Instance{Object: object, ToWorld: toWorld})
	}
	return scene
}

func flatten(scene *model.Scene) *model.Scene {
	flat := &model.Scene{Shapes: scene.Shapes}
	for _, in := range scene.Instances {
		for _, s := range in.Object.Shapes {
			s.ToWorld = in.ToWorld.Mul(s.ToWorld)
			flat.Shapes = append(flat.Shapes, s)
		}
	}
	return flat
}

// forest has a thousand instances of a mesh and a quadric, and one of each that is not instanced.
func forest() *model.Scene {
	box := cube(-0.5, 0.5)
	for _, p := range box.Positions {
		box.Normals = append(box.Normals, p.Unit())
	}
	large := geomtest.Place(geom.V(6, 7, 8), 10, geom.V(3, 3, 0))
	scene := scatter(1000,
		model.Shape{Mesh: box, ToWorld: geomtest.Place(geom.V(1, 1, 0.5), 15, geom.Vec{}), Material: matte},
		model.Shape{Mesh: cube(-0.5, 0.5), ToWorld: geomtest.Skew(geom.Vec{X: 0.7}), Material: matte},
		model.Shape{Quadric: tube, ToWorld: geom.Identity(), Material: matte, Reversed: true})
	scene.Shapes = []model.Shape{{Mesh: box, ToWorld: large, Material: matte}, {Quadric: tube, ToWorld: large, Material: matte}}
	return scene
}

func TestInstancesGiveTheHitsOfTheFlattenedScene(t *testing.T) {
	const rays = 10_000
	instanced, flat := world.NewIntersector(build(t, forest())), world.NewIntersector(build(t, flatten(forest())))
	random, hits, differences := geomtest.Random(), 0, 0
	for range rays {
		origin, dir, far := geomtest.Point(random).Scale(11), geomtest.Direction(random), 10*random.Float32()
		var got, want geom.Surface
		a, b := instanced.Intersect(&got, origin, dir, far), flat.Intersect(&want, origin, dir, far)
		if instanced.Occluded(origin, dir, far) != (a.Primitive != nil) || flat.Occluded(origin, dir, far) != (b.Primitive != nil) {
			t.Fatalf("from %v along %v, Occluded and Intersect disagree", origin, dir)
		}
		if a.Primitive != nil {
			hits++
		}
		if !(geom.Abs(a.Distance-b.Distance) < 1e-3) || !geomtest.Near(got.P, want.P, 1e-3) ||
			!geomtest.Near(got.Ng, want.Ng, 1e-2) || !geomtest.Near(got.Ns, want.Ns, 1e-2) {
			differences++
		}
	}
	// The two round differently, which may show at an edge.
	if differences > 2 || hits < rays/4 {
		t.Errorf("of %d hits, %d differ", hits, differences)
	}
}

func TestInstancesShareTheirMemory(t *testing.T) {
	lines := make([]float32, 61)
	for i := range lines {
		lines[i] = float32(i)/60 - 0.5
	}
	mesh := cube(lines...)
	kept := func(count int) float64 {
		scene := scatter(count, model.Shape{Mesh: mesh, ToWorld: geom.Identity(), Material: matte})
		before := liveBytes()
		w := build(t, scene)
		after := liveBytes()
		if want := (world.Census{Triangles: len(mesh.Indices) / 3, Instances: len(scene.Instances), Materials: 1}); w.Census != want {
			t.Errorf("got %+v, want %+v", w.Census, want)
		}
		return after - before
	}
	if one, thousand := kept(1), kept(1000); thousand > 1.2*one {
		t.Errorf("one instance takes %.0f bytes, and a thousand take %.0f", one, thousand)
	}
}

func liveBytes() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

func TestRaysDoNotAllocate(t *testing.T) {
	c, random := world.NewIntersector(build(t, forest())), geomtest.Random()
	if n := testing.AllocsPerRun(10, func() {
		for range 500 {
			var s geom.Surface
			c.Intersect(&s, geomtest.Point(random), geomtest.Direction(random), geom.Far)
			c.Occluded(geomtest.Point(random), geomtest.Direction(random), geom.Far)
		}
	}); n > 0 {
		t.Errorf("%g allocations", n)
	}
}

func TestWhatRaysSee(t *testing.T) {
	fog := &model.Medium{SigmaA: white, SigmaS: white}
	for name, test := range map[string]struct {
		shape                model.Shape
		visible, passThrough bool
	}{
		"opaque":              {model.Shape{Material: matte, Alpha: texture.ConstantFloat(1)}, true, false},
		"half covered":        {model.Shape{Material: matte, Alpha: texture.ConstantFloat(0.5)}, true, true},
		"not covered":         {model.Shape{Material: matte, Alpha: texture.ConstantFloat(0)}, false, false},
		"boundary of fog":     {model.Shape{Inside: fog}, true, true},
		"boundary of nothing": {model.Shape{Inside: fog, Outside: fog}, false, false},
	} {
		test.shape.Quadric, test.shape.ToWorld = tube, geom.Identity()
		w := build(t, &model.Scene{Shapes: []model.Shape{test.shape}})
		var s geom.Surface
		hit := world.NewIntersector(w).Intersect(&s, geom.Vec{}, geom.Vec{Y: 1}, geom.Far)
		if visible := hit.Primitive != nil; visible != test.visible || w.PassThrough != test.passThrough {
			t.Errorf("%s: visible is %v and passThrough is %v", name, visible, w.PassThrough)
		} else if visible && (hit.Primitive.MediumBeyond(s.Ng, s.Ng.Neg(), nil) != nil) != (test.shape.Inside != nil) {
			t.Errorf("%s: a ray that enters is in the wrong medium", name)
		}
	}
}

func TestEmptyObject(t *testing.T) {
	w := build(t, scatter(3))
	if !w.Bounds().IsEmpty() || world.NewIntersector(w).Occluded(geom.Vec{}, geom.Vec{X: 1}, geom.Far) {
		t.Errorf("there is something in %v", w.Bounds())
	}
}

func TestShapesTooFarAwayAreRefused(t *testing.T) {
	away := geom.Translation(geom.Vec{Y: 1e12})
	farInstance := scatter(1, model.Shape{Quadric: tube, ToWorld: geom.Identity(), Material: matte})
	farInstance.Instances[0].ToWorld = away
	for name, scene := range map[string]*model.Scene{
		"mesh":     {Shapes: []model.Shape{{Mesh: cube(-0.5, 0.5), ToWorld: away, Material: matte}}},
		"object":   scatter(1, model.Shape{Quadric: tube, ToWorld: away, Material: matte}),
		"instance": farInstance,
	} {
		if _, err := world.Build(scene); err == nil || !strings.Contains(err.Error(), "too far") {
			t.Errorf("%s: got the error %v", name, err)
		}
	}
}
