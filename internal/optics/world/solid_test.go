package world_test

import (
	"cmp"
	"fmt"
	"slices"
	"testing"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/medium"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/internal/testkit/geomtest"
)

// stuff is an index of refraction and the absorption of a medium.
type stuff struct{ index, absorption float32 }

var air = stuff{index: 1}

func absorptionOf(m *medium.Medium) float32 {
	if m == nil {
		return 0
	}
	return m.Absorption.Max()
}

// solidOf returns a solid shape without its geometry. An index of zero gives it no material.
func solidOf(s stuff, toWorld geom.Transform) model.Shape {
	shape := model.Shape{Solid: true, ToWorld: toWorld}
	if s.index > 0 {
		shape.Material = bsdf.NewDielectric(bsdf.Dielectric{Eta: spectrum.Constant(s.index)})
	}
	if s.absorption > 0 {
		shape.Inside = &model.Medium{SigmaA: spectrum.Constant(s.absorption), SigmaS: spectrum.Constant(0)}
	}
	return shape
}

// closedCube is the unit cube with normals that face outwards. Its faces share no vertices, and half are wound backwards.
func closedCube() *model.Mesh {
	m := cube(-0.5, 0.5)
	for i := range m.Positions {
		var n [3]float32
		n[i/4%3] = float32(i/12*2 - 1)
		m.Normals = append(m.Normals, geom.V(n[0], n[1], n[2]))
	}
	return m
}

func block(s stuff, size, centre geom.Vec) model.Shape {
	shape := solidOf(s, geomtest.Place(size, 0, centre))
	shape.Mesh = closedCube()
	return shape
}

func ball(s stuff, radius float32) model.Shape {
	shape := solidOf(s, geom.Identity())
	shape.Quadric = &model.Quadric{Kind: model.Sphere, Radius: radius, ZMin: -radius, ZMax: radius, PhiMax: 2 * geom.Pi}
	return shape
}

// stretch is a part of a ray that is in one kind of stuff.
type stretch struct {
	stuff
	end float32
}

// traverse follows a straight line from the air, and returns what it goes through by the surfaces that it meets.
func traverse(c *world.Intersector, origin, dir geom.Vec) (all []stretch) {
	var s geom.Surface
	var current *medium.Medium
	for ray, index := (world.Ray{Origin: origin, Dir: dir}), float32(1); ; {
		p := c.Next(&s, &ray, geom.Far).Primitive
		if p == nil {
			return append(all, stretch{stuff{index, absorptionOf(current)}, geom.Far})
		}
		all = append(all, stretch{stuff{index, absorptionOf(current)}, s.P.Sub(origin).Dot(dir)})
		if ratio := p.Material.Index(); ratio != nil {
			index *= geom.Select(s.Ng.Dot(dir), ratio.Max(), 1/ratio.Max())
		}
		current = p.MediumBeyond(s.Ng, dir, current)
		ray.Pass(&s, p)
	}
}

func (s stuff) isLike(other stuff) bool {
	return geomtest.Close(s.index, other.index, 1e-4) && s.absorption == other.absorption
}

// expectAlongX holds the line through the origin to some kinds of stuff, between air at both ends.
func expectAlongX(t *testing.T, c *world.Intersector, want ...stuff) {
	t.Helper()
	got := traverse(c, geom.V(-20, 0.01, 0.02), geom.Vec{X: 1})
	if !slices.EqualFunc(got, slices.Concat([]stuff{air}, want, []stuff{air}), func(a stretch, b stuff) bool { return a.isLike(b) }) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// Blocks with their corners on a lattice overlap, nest and touch in every way.
func TestRaysAgreeWithTheSolidsAroundEachPoint(t *testing.T) {
	random := geomtest.Random() // seeded, since rounding decides for one ray in a million
	for range 100 {
		toWorld := geomtest.Place(geom.V(1, 1, float32(1-2*random.IntN(2))), float32(random.IntN(2))*37, geomtest.Point(random))
		type placed struct {
			stuff
			box              geom.Box
			priority, volume float32
		}
		var blocks []placed
		scene := new(model.Scene)
		for range 1 + random.IntN(5) {
			whole := func(from, n int) geom.Vec {
				return geom.V(float32(from+random.IntN(n)), float32(from+random.IntN(n)), float32(from+random.IntN(n)))
			}
			low, size := whole(-2, 2), whole(1, 4)
			filling := stuff{[]float32{0, 1.33, 1.33, 1.5, 2}[random.IntN(5)], float32(1 + random.IntN(2))}
			b := placed{filling, geom.Box{Min: low, Max: low.Add(size)}, float32(random.IntN(4) / 3), size.X * size.Y * size.Z}
			if slices.ContainsFunc(blocks, func(other placed) bool { return other.volume == b.volume }) {
				continue // rounding would decide
			}
			shape := block(b.stuff, size, b.box.Centre())
			if blocks, shape.Priority = append(blocks, b), int(b.priority); random.IntN(2) == 0 {
				scene.Instances = append(scene.Instances, model.Instance{Object: &model.Object{Shapes: []model.Shape{shape}}, ToWorld: toWorld})
			} else {
				shape.ToWorld = toWorld.Mul(shape.ToWorld)
				scene.Shapes = append(scene.Shapes, shape)
			}
		}
		slices.SortFunc(blocks, func(a, b placed) int { return int(1000*(a.priority-b.priority) + b.volume - a.volume) })
		stuffAt := func(p geom.Vec) stuff {
			found := air
			for _, b := range blocks {
				if b.box.Grow(p) == b.box {
					found = stuff{cmp.Or(b.index, found.index), b.absorption}
				}
			}
			return found
		}

		c := world.NewIntersector(build(t, scene))
		for range 10 {
			dir := geomtest.Direction(random)
			origin := geomtest.Point(random).AddScaled(dir, -8)
			all := traverse(c, toWorld.Point(origin), toWorld.Vector(dir))
			for range 10 {
				at, far := 5+6*random.Float32(), 2*random.Float32()
				i := slices.IndexFunc(all, func(s stretch) bool { return s.end > at })
				p := toWorld.Point(origin.AddScaled(dir, at))
				if want := stuffAt(origin.AddScaled(dir, at)); !all[i].isLike(want) || absorptionOf(c.MediumAt(p, nil)) != want.absorption {
					t.Fatalf("at %v of %v there is %v", at, all, want)
				}
				if c.Occluded(p, toWorld.Vector(dir).Scale(far), 1) != (all[i].end < at+far) {
					t.Fatalf("a shadow ray from %v to %v disagrees with %v", at, at+far, all)
				}
			}
		}
	}
}

func TestSolidsOfEveryMake(t *testing.T) {
	water, glass, smoke := stuff{1.33, 1}, stuff{1.5, 2}, stuff{0, 3}
	one, origin := geom.V(1, 1, 1), geom.Vec{}
	tank := block(water, one.Scale(8), origin)
	with := func(s model.Shape, change func(*model.Shape)) model.Shape { change(&s); return s }
	faces := func(s model.Shape, from, to int) model.Shape {
		s.Mesh = closedCube()
		s.Mesh.Indices = s.Mesh.Indices[6*from : 6*to]
		return s
	}
	cube, shell := block(glass, one, origin), block(glass, one.Scale(4), origin)
	cavity := with(shell, func(s *model.Shape) { s.Reversed, s.ToWorld = true, geom.Scaling(one.Scale(3)) })
	label := with(faces(cube, 1, 2), func(s *model.Shape) { s.Material, s.Solid, s.Inside = matte, false, nil })
	quadric := func(q model.Quadric, reversed bool) model.Shape {
		q.Radius, q.PhiMax = 1, 2*geom.Pi
		return with(cube, func(s *model.Shape) { s.Mesh, s.Quadric, s.Reversed = nil, &q, reversed })
	}
	pair := with(cube, func(s *model.Shape) { // two cubes that overlap, in one mesh
		s.Mesh = closedCube()
		for i, p := range closedCube().Positions {
			s.Mesh.Positions, s.Mesh.Normals = append(s.Mesh.Positions, p.Scale(0.9).Add(geom.Vec{X: 0.5})), append(s.Mesh.Normals, s.Mesh.Normals[i])
		}
		for _, i := range closedCube().Indices {
			s.Mesh.Indices = append(s.Mesh.Indices, i+24)
		}
	})
	plain := func(s model.Shape) model.Shape { s.Solid = false; return s }

	for name, test := range map[string]struct {
		shapes []model.Shape
		want   []stuff
	}{
		"a ball":                    {[]model.Shape{tank, ball(glass, 1)}, []stuff{water, glass, water}},
		"equal stuff":               {[]model.Shape{tank, with(ball(water, 1), func(s *model.Shape) { s.Inside = tank.Inside })}, []stuff{water}},
		"equal indices":             {[]model.Shape{tank, ball(stuff{1.33, 5}, 1)}, []stuff{water, {1.33, 5}, water}},
		"a priority":                {[]model.Shape{with(tank, func(s *model.Shape) { s.Priority = 1 }), cube}, []stuff{water}},
		"smoke in water":            {[]model.Shape{tank, block(smoke, one, origin)}, []stuff{water, {1.33, 3}, water}},
		"several shapes":            {[]model.Shape{tank, faces(cube, 0, 2), faces(cube, 2, 6)}, []stuff{water, glass, water}},
		"a label":                   {[]model.Shape{tank, faces(cube, 0, 1), label, faces(cube, 2, 6)}, []stuff{water, glass, water}},
		"two in one mesh":           {[]model.Shape{pair}, []stuff{glass}},
		"a bubble turned inwards":   {[]model.Shape{tank, cavity}, []stuff{water, air, water}},
		"a hollow ball under water": {[]model.Shape{tank, shell, cavity}, []stuff{water, glass, air, glass, water}},
		"a snow globe":              {[]model.Shape{shell, cavity, block(water, one.Scale(3.5), origin)}, []stuff{glass, water, glass}},
		"a capped cylinder": {[]model.Shape{
			tank, quadric(model.Quadric{Kind: model.Cylinder, ZMin: -1, ZMax: 1}, false),
			quadric(model.Quadric{Kind: model.Disk, ZMin: 1, ZMax: 1}, false), quadric(model.Quadric{Kind: model.Disk, ZMin: -1, ZMax: -1}, true),
		}, []stuff{water, glass, water}},

		// These keep the meaning that pbrt gives them: the index is relative, and the medium outside is none.
		"an open surface":  {[]model.Shape{tank, faces(cube, 0, 5)}, []stuff{water, {1.33 * 1.5, 2}, {1.33, 0}}},
		"an open tube":     {[]model.Shape{tank, quadric(model.Quadric{Kind: model.Cylinder, ZMin: -1, ZMax: 1}, false)}, []stuff{water, {1.33 * 1.5, 2}, {1.33, 0}}},
		"no solids":        {[]model.Shape{plain(tank), plain(cube)}, []stuff{water, {1.33 * 1.5, 2}, {1.33, 0}}},
		"a relative index": {[]model.Shape{tank, ball(stuff{1 / 1.33, 0}, 1)}, []stuff{water, {1, 1}, water}},
		"no solids, flush": {[]model.Shape{plain(cube), plain(block(water, one, geom.Vec{X: 1}))}, []stuff{glass, water}},
	} {
		t.Run(name, func(t *testing.T) {
			expectAlongX(t, world.NewIntersector(build(t, &model.Scene{Shapes: test.shapes})), test.want...)
		})
	}
}

func TestAPaneDoesNotMakeASolidOfItsRoom(t *testing.T) {
	pane, walls := block(stuff{1.5, 2}, geom.V(1, 1, 1), geom.Vec{}), model.Shape{Mesh: closedCube(), ToWorld: geom.Identity(), Material: matte}
	pane.Mesh.Indices, walls.Mesh.Indices = pane.Mesh.Indices[:6], walls.Mesh.Indices[6:]
	if world.NewIntersector(build(t, &model.Scene{Shapes: []model.Shape{pane, walls}})).MediumAt(geom.Vec{}, nil) != nil {
		t.Error("the room is full of glass")
	}
}

func TestASolidThatMovesNestsWhereItIs(t *testing.T) {
	water, glass := stuff{1.33, 1}, stuff{1.5, 2}
	start := geom.Translation(geom.Vec{X: -6})
	motion, _ := geom.NewMotion(start, geom.Identity(), 0, 1)
	c := world.NewIntersector(build(t, &model.Scene{
		Shapes: []model.Shape{block(water, geom.V(4, 4, 4), geom.Vec{})},
		Instances: []model.Instance{{
			Object: &model.Object{Shapes: []model.Shape{ball(glass, 1)}}, ToWorld: start, Motions: []*geom.Motion{motion},
		}},
	}))
	for time, want := range map[float32][]stuff{0: {glass, air, water}, 2.0 / 3: {glass, water}, 1: {water, glass, water}} {
		c.SetTime(time)
		t.Run(fmt.Sprint(time), func(t *testing.T) { expectAlongX(t, c, want...) })
	}
}

func TestNestedSolidsDoNotAllocateForEachRay(t *testing.T) {
	c := world.NewIntersector(build(t, &model.Scene{Shapes: []model.Shape{
		block(stuff{1.33, 1}, geom.V(1, 1, 1), geom.Vec{}), block(stuff{1.5, 0}, geom.V(1, 2, 2), geom.Vec{X: 1}), ball(stuff{1.31, 0}, 0.6),
	}}))
	var s geom.Surface
	random := geomtest.Random()
	if n := testing.AllocsPerRun(10, func() { // its first run, which does not count, makes the variants; the mean is rounded down, for the runtime may allocate too
		for range 2000 {
			c.Intersect(&s, geomtest.Point(random), geomtest.Direction(random), geom.Far)
			c.Occluded(geomtest.Point(random), geomtest.Direction(random), geom.Far)
			c.MediumAt(geomtest.Point(random), nil)
		}
	}); n > 0 {
		t.Errorf("%g allocations", n)
	}
}
