package world_test

import (
	"slices"
	"testing"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/texture"
	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/internal/testkit/geomtest"
)

// square lies in the plane z = 0, faces +z, and has a material of its own.
func square(half float32, changes ...func(*model.Shape)) model.Shape {
	s := model.Shape{
		Mesh:    &model.Mesh{Positions: []geom.Vec{{X: -1, Y: -1}, {X: 1, Y: -1}, {X: 1, Y: 1}, {X: -1, Y: 1}}, Indices: []uint32{0, 1, 2, 0, 2, 3}},
		ToWorld: geom.Scaling(geom.V(half, half, half)), Material: bsdf.NewDiffuse(bsdf.Diffuse{Reflectance: texture.ConstantColor(white)}),
	}
	for _, change := range changes {
		change(&s)
	}
	return s
}

func glowing(s *model.Shape) {
	s.Emission = &model.Emission{Radiance: texture.ConstantColor(white), Scale: 1}
}
func turned(s *model.Shape) { s.Reversed = true }
func culled(s *model.Shape) { s.CullBackFaces = true }
func hidden(s *model.Shape) { s.HiddenFromCamera = true }
func veiled(s *model.Shape) { s.Alpha = texture.ConstantFloat(0.5) }
func glassy(s *model.Shape) { s.Material = solidOf(stuff{index: 1.5}, s.ToWorld).Material }
func round(s *model.Shape) {
	s.Mesh, s.Quadric = nil, &model.Quadric{Kind: model.Disk, Radius: 1, PhiMax: 2 * geom.Pi}
}

func TestCoincidentSurfacesAreMetInOneOrder(t *testing.T) {
	for name, test := range map[string]struct {
		shapes               []model.Shape
		above, below, camera []int // the shapes that a ray meets, as far as the first without holes; the camera is above
	}{
		"a lamp in a ceiling":      {[]model.Shape{square(1, glowing), square(300)}, []int{0}, []int{1}, []int{0}},
		"a large lamp":             {[]model.Shape{square(2, glowing, round), square(1)}, []int{0}, []int{1}, []int{0}},
		"a hidden lamp":            {[]model.Shape{square(1, glowing, hidden), square(2)}, []int{0}, []int{1}, []int{1}},
		"glass on a floor":         {[]model.Shape{square(300), square(1, glassy, turned)}, []int{0}, []int{0}, []int{0}},
		"a picture on a wall":      {[]model.Shape{square(1, round), square(2)}, []int{0}, []int{0}, []int{0}},
		"a picture with holes":     {[]model.Shape{square(2, veiled), square(1)}, []int{0, 1}, []int{0, 1}, []int{0, 1}},
		"back to back":             {[]model.Shape{square(2, culled), square(1, culled, turned)}, []int{0}, []int{1}, []int{0}},
		"the back of a face alone": {[]model.Shape{square(1, culled, turned)}, []int{0}, []int{0}, nil},
	} {
		for _, instanced := range []bool{false, true} {
			scene, toWorld := new(model.Scene), geomtest.Place(geom.V(1, 1, 1), 37, geom.V(1, 2, 3))
			for _, s := range test.shapes {
				if instanced && s.Emission == nil {
					in := model.Instance{ToWorld: toWorld}
					in.HiddenFromCamera, s.HiddenFromCamera = s.HiddenFromCamera, false
					in.Object = &model.Object{Shapes: []model.Shape{s}}
					scene.Instances = append(scene.Instances, in)
				} else {
					s.ToWorld = toWorld.Mul(s.ToWorld)
					scene.Shapes = append(scene.Shapes, s)
				}
			}
			c, random := world.NewIntersector(build(t, scene)), geomtest.Random()
			for i := range 600 {
				dir, want := geomtest.Direction(random), [][]int{test.above, test.below, test.camera}[i%3]
				dir.Z = geom.CopySign(0.1+geom.Abs(dir.Z), float32(i%3%2)-0.5)
				target := geom.V(random.Float32()-0.5, random.Float32()-0.5, 0)
				ray := world.Ray{Origin: toWorld.Point(target.Sub(dir)), Dir: toWorld.Vector(dir.Unit()), FromCamera: i%3 == 2}
				if blocked := c.Blocker(ray.Origin, ray.Dir, 9, true) != nil; ray.FromCamera && blocked != (want != nil) {
					t.Fatalf("%s: the camera's shadow ray is blocked: %v", name, blocked)
				}
				var got []int
				var s geom.Surface
				for p := c.Next(&s, &ray, 9).Primitive; p != nil; p = c.Next(&s, &ray, 9).Primitive {
					got = append(got, slices.IndexFunc(test.shapes, func(s model.Shape) bool { return s.Material == p.Material }))
					if ray.Pass(&s, p); p.Alpha == nil { // it must leave all the layers behind
						ray = world.Ray{Origin: ray.Origin, Dir: ray.Dir}
					}
				}
				if !slices.Equal(got, want) {
					t.Fatalf("%s, instanced %v: ray %d meets %v, want %v", name, instanced, i, got, want)
				}
			}
		}
	}
}

func TestLampsThatCoincideAreAllFound(t *testing.T) {
	c := world.NewIntersector(build(t, &model.Scene{Shapes: []model.Shape{square(1, glowing), square(2, glowing), square(3, glowing, turned), square(4)}}))
	var s geom.Surface
	hit, lights := c.Intersect(&s, geom.V(0.1, 0.2, 1), geom.Vec{Z: -1}, geom.Far), 0
	for l := range c.CoveredLights(hit.Primitive) {
		if lights++; l == hit.Light {
			t.Error("a light is found twice")
		}
	}
	if hit.Light == nil || lights != 1 {
		t.Errorf("found %v, and %d more", hit.Light, lights)
	}
}

func TestALampShinesClearOfALargeCeiling(t *testing.T) {
	scene := &model.Scene{Shapes: []model.Shape{square(0.1, glowing), square(0.2, glowing, round), square(3000)}}
	for i := range scene.Shapes {
		toWorld := geomtest.Place(geom.V(1, 1, 1), 37, geom.V(0.1, 0.2, 0.3))
		scene.Shapes[i].ToWorld = toWorld.Mul(scene.Shapes[i].ToWorld)
	}
	w, random := build(t, scene), geomtest.Random()
	c := world.NewIntersector(w)
	for range 500 {
		var r light.Ray
		u := light.Uniforms{Choice: random.Float32(), Position: geomtest.Pair(random), Direction: geomtest.Pair(random)}
		if !w.Lights.SampleLe(&r, spectrum.Sample(0), &u) || c.Occluded(r.From.RayOrigin(r.Dir), r.Dir, geom.Far) {
			t.Fatalf("a ray from %v along %v is stopped", r.From.P, r.Dir)
		}
	}
}
