package shape_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/shape"
	"github.com/metrolight/metrolight/internal/testkit/geomtest"
	"github.com/metrolight/metrolight/internal/testkit/stattest"
)

var (
	skew     = geomtest.Skew(geom.V(1, -2, 0.5))
	sphere   = &model.Quadric{Kind: model.Sphere, Radius: 1.5, ZMin: -1.5, ZMax: 1.5, PhiMax: 2 * geom.Pi}
	quadrics = map[string]*model.Quadric{
		"sphere":   sphere,
		"zone":     {Kind: model.Sphere, Radius: 2, ZMin: -1, ZMax: 1.5, PhiMax: 4},
		"cylinder": {Kind: model.Cylinder, Radius: 0.7, ZMin: -0.5, ZMax: 1, PhiMax: 5},
		"annulus":  {Kind: model.Disk, Radius: 2, InnerRadius: 0.5, ZMin: 0.3, ZMax: 0.3, PhiMax: 3},
	}
)

// pointAt is pbrt's parameterisation of a quadric, under skew.
func pointAt(q *model.Quadric, u, v float32) geom.Vec {
	across, z := q.Radius, geom.Lerp(v, q.ZMin, q.ZMax)
	switch q.Kind {
	case model.Sphere:
		polar := func(z float32) float32 { return float32(math.Acos(float64(z / q.Radius))) }
		sin, cos := math.Sincos(float64(geom.Lerp(v, polar(q.ZMin), polar(q.ZMax))))
		across, z = q.Radius*float32(sin), q.Radius*float32(cos)
	case model.Disk:
		across = geom.Lerp(v, q.Radius, q.InnerRadius)
	}
	sin, cos := math.Sincos(float64(u * q.PhiMax))
	return skew.Point(geom.V(across*float32(cos), across*float32(sin), z))
}

func derivatives(q *model.Quadric, u, v float32) (dpdu, dpdv geom.Vec) {
	const h = 2e-3
	return pointAt(q, u+h, v).Sub(pointAt(q, u-h, v)).Scale(0.5 / h), pointAt(q, u, v+h).Sub(pointAt(q, u, v-h)).Scale(0.5 / h)
}

func TestQuadricSamplesFollowTheirDensity(t *testing.T) {
	const side, nodes, samples = 10, 60, 30_000
	for name, m := range quadrics {
		q, random := shape.NewQuadric(m, skew, false), geomtest.Random()
		observed, expected := make([]float64, side*side), make([]float64, side*side)
		cell := func(u, v float32) int { return min(int(v*side), side-1)*side + min(int(u*side), side-1) }
		for range samples {
			var s geom.Surface
			q.Sample(&s, random.Float32(), random.Float32(), shape.Coordinates)
			observed[cell(s.UV.X, s.UV.Y)]++
		}
		var total float32
		for i := range nodes * nodes {
			u, v := (float32(i%nodes)+0.5)/nodes, (float32(i/nodes)+0.5)/nodes
			dpdu, dpdv := derivatives(m, u, v)
			chance := q.Density(dpdu.Cross(dpdv).Unit()) * dpdu.Cross(dpdv).Len() / (nodes * nodes)
			expected[cell(u, v)] += samples * float64(chance)
			total += chance
		}
		if !geomtest.Close(total, 1, 1e-3) {
			t.Errorf("%s: the density integrates to %g", name, total)
		}
		geomtest.Accept(t, name, stattest.ChiSquare(observed, expected))
	}
}

// seen returns the surface that a short ray finds at (u, v), which may be beyond the edge of q.
func seen(r *rand.Rand, m *model.Quadric, q *shape.Quadric, u, v float32) (s geom.Surface, ok bool) {
	dpdu, dpdv := derivatives(m, u, v)
	dir := dpdu.Cross(dpdv).Unit().Scale(geom.CopySign(1, r.Float32()-0.5))
	t, local, ok := q.Intersect(pointAt(m, u, v).AddScaled(dir, -0.02), dir, 0.04)
	q.Surface(&s, local, shape.Tangents)
	return s, ok && geomtest.Close(t, 0.02, 1e-3)
}

func TestQuadricSurfaces(t *testing.T) {
	for name, m := range quadrics {
		random := geomtest.Random()
		for i := range 200 {
			reversed := i%2 == 1
			q, u, v := shape.NewQuadric(m, skew, reversed), 0.01+0.98*random.Float32(), 0.02+0.96*random.Float32()
			s, ok := seen(random, m, q, u, v)
			dpdu, dpdv := derivatives(m, u, v)
			normal := dpdv.Cross(dpdu).Unit() // in this order because skew mirrors
			if reversed {
				normal = normal.Neg()
			}
			if !ok || !geomtest.Near(s.P, pointAt(m, u, v), 1e-5) || !geomtest.Near(geom.V(s.UV.X, s.UV.Y, 0), geom.V(u, v, 0), 1e-4) ||
				!geomtest.Near(s.Dpdu, dpdu, 5e-3) || !geomtest.Near(s.Dpdv, dpdv, 5e-3) || !geomtest.Near(s.Ng, normal, 5e-3) {
				t.Fatalf("%s at (%g, %g): got %+v, %v; want the normal %v and tangents %v, %v", name, u, v, s, ok, normal, dpdu, dpdv)
			}
			if q.Bounds().Grow(s.P) != q.Bounds() {
				t.Fatalf("%s: %v is out of bounds", name, s.P)
			}
			for _, beyond := range [][2]float32{{1.05, v}, {u, -0.05}, {u, 1.05}} {
				if _, ok := seen(random, m, q, beyond[0], beyond[1]); ok && m != sphere {
					t.Fatalf("%s withinZ to %v", name, beyond)
				}
			}
		}
	}
}

func TestOnlyRoundWholeSpheresAreBalls(t *testing.T) {
	round := geomtest.Place(geom.V(2, -2, 2), 33, geom.V(1, 2, 3))
	if centre, radius, ok := shape.NewQuadric(sphere, round, false).Ball(); !ok || centre != round.Origin() || !geomtest.Close(radius, 3, 1e-6) {
		t.Errorf("got %v, %g, %v", centre, radius, ok)
	}
	for name, q := range map[string]*shape.Quadric{
		"ellipsoid": shape.NewQuadric(sphere, skew, false),
		"reversed":  shape.NewQuadric(sphere, round, true),
		"zone":      shape.NewQuadric(quadrics["zone"], round, false),
	} {
		if _, _, ok := q.Ball(); ok {
			t.Errorf("%s is a ball", name)
		}
	}
}

func surfaceOf(m model.Mesh, toWorld geom.Transform, reversed bool) (s geom.Surface) {
	m.Positions, m.Indices = []geom.Vec{{}, {X: 2}, {Y: 4}}, []uint32{0, 1, 2}
	mesh, p := shape.NewMesh(&m, toWorld, reversed)
	mesh.Surface(&s, &shape.Triangle{A: p[0], B: p[1], C: p[2], Vertices: [3]uint32{0, 1, 2}}, 0.5, 0.25, shape.Tangents)
	return s
}

func TestTriangleNormals(t *testing.T) {
	up, down, leaning := geom.Vec{Z: 1}, geom.Vec{Z: -1}, geom.V(3, 0, -4)
	unmoved, normals := geom.Identity(), []geom.Vec{leaning, leaning, leaning}
	for name, test := range map[string]struct {
		s      geom.Surface
		ng, ns geom.Vec
	}{
		"anticlockwise":    {surfaceOf(model.Mesh{}, unmoved, false), up, up},
		"reversed":         {surfaceOf(model.Mesh{}, unmoved, true), down, down},
		"mirrored":         {surfaceOf(model.Mesh{}, geom.Scaling(geom.V(-1, 1, 1)), false), up, up},
		"normals decide":   {surfaceOf(model.Mesh{Normals: normals}, unmoved, false), down, leaning},
		"normals reversed": {surfaceOf(model.Mesh{Normals: normals}, unmoved, true), up, leaning.Neg()},
		"normals scaled":   {surfaceOf(model.Mesh{Normals: normals}, geom.Scaling(geom.V(3, 1, 4)), false), down, geom.V(1, 0, -1)},
		"zero normals":     {surfaceOf(model.Mesh{Normals: make([]geom.Vec, 3)}, unmoved, false), up, up},
	} {
		s := test.s
		if !geomtest.Near(s.Ng, test.ng, 1e-6) || !geomtest.Near(s.Ns, test.ns.Unit(), 1e-6) ||
			!geomtest.Near(s.Dpdu.Cross(s.Dpdv).Unit().Facing(s.Ns), s.Ns, 1e-6) {
			t.Errorf("%s: got %+v", name, s)
		}
	}
}

func TestTriangleCoordinates(t *testing.T) {
	for name, test := range map[string]struct {
		mesh       model.Mesh
		uv         geom.Vec2
		dpdu, dpdv geom.Vec
	}{
		"default":  {model.Mesh{}, geom.Vec2{X: 0.75, Y: 0.25}, geom.Vec{X: 2}, geom.V(-2, 4, 0)},
		"given":    {model.Mesh{UVs: []geom.Vec2{{}, {Y: 1}, {X: 2}}}, geom.Vec2{X: 0.5, Y: 0.5}, geom.Vec{Y: 2}, geom.Vec{X: 2}},
		"tangents": {model.Mesh{Tangents: []geom.Vec{{Y: 1}, {Y: 1, Z: 1}, {Y: 1}}}, geom.Vec2{X: 0.75, Y: 0.25}, geom.Vec{Y: 1}, geom.Vec{X: -1}},
	} {
		if s := surfaceOf(test.mesh, geom.Identity(), false); s.P != geom.V(1, 1, 0) || s.UV != test.uv || s.Dpdu != test.dpdu || s.Dpdv != test.dpdv {
			t.Errorf("%s: got %+v", name, s)
		}
	}
	if s := surfaceOf(model.Mesh{UVs: make([]geom.Vec2, 3)}, skew, false); !geomtest.Near(s.Dpdu.Cross(s.Dpdv), s.Ng, 1e-5) {
		t.Errorf("coordinates without area give %+v", s)
	}
}

func TestTangentSignsDecideOverCoordinates(t *testing.T) {
	mirror := geom.Scaling(geom.V(-1, 1, 1))
	for _, sign := range []float32{1, -1} {
		m := model.Mesh{Tangents: []geom.Vec{{X: 1}, {X: 1}, {X: 1}}, TangentSigns: []float32{sign, sign, sign}}
		plain, mirrored := surfaceOf(m, geom.Identity(), false), surfaceOf(m, mirror, false)
		if plain.Mirrored != (sign < 0) || mirrored.Mirrored != (sign > 0) {
			t.Errorf("a sign of %v gives Mirrored %v, and %v in a mirror", sign, plain.Mirrored, mirrored.Mirrored)
		}
	}
}

func TestColoursAndSecondCoordinatesAreInterpolated(t *testing.T) {
	mesh, p := shape.NewMesh(&model.Mesh{
		Positions: []geom.Vec{{}, {X: 1}, {Y: 1}}, Indices: []uint32{2, 0, 1},
		SecondUVs: []geom.Vec2{{X: 4}, {Y: 8}, {}}, Colors: []geom.RGBA{{1, 0, 0, 1}, {0, 1, 0, 0}, {0, 0, 1, 0}},
	}, skew, false)
	var s geom.Surface
	mesh.Surface(&s, &shape.Triangle{A: p[2], B: p[0], C: p[1], Vertices: [3]uint32{2, 0, 1}}, 0.5, 0.125, shape.Coordinates)
	if s.SecondUV != (geom.Vec2{X: 2, Y: 1}) || s.Color != (geom.RGBA{0.5, 0.125, 0.375, 0.5}) {
		t.Errorf("got %v and %v", s.SecondUV, s.Color)
	}
}
