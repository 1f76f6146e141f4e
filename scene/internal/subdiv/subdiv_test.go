package subdiv

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
)

var v = geom.V

func near(a, b geom.Vec) bool { return a.Sub(b).Len() < 1e-5 }

// octahedron's corners run anticlockwise from outside.
func octahedron() *model.Mesh {
	return &model.Mesh{
		Positions: []geom.Vec{v(1, 0, 0), v(-1, 0, 0), v(0, 1, 0), v(0, -1, 0), v(0, 0, 1), v(0, 0, -1)},
		Indices:   []uint32{0, 2, 4, 2, 1, 4, 1, 3, 4, 3, 0, 4, 2, 0, 5, 1, 2, 5, 3, 1, 5, 0, 3, 5},
	}
}

// fan is n triangles about the origin in the plane z = 0, anticlockwise from +z, that span nearly half a turn.
func fan(n int) *model.Mesh {
	m := &model.Mesh{Positions: []geom.Vec{{}, v(1, 0, 0)}}
	for i := range uint32(n) {
		sin, cos := geom.SinCos(float32(i+1) / float32(2*n+1))
		m.Positions, m.Indices = append(m.Positions, v(cos, sin, 0)), append(m.Indices, 0, i+1, i+2)
	}
	return m
}

func loop(t rapid.TB, control *model.Mesh, levels int) *model.Mesh {
	t.Helper()
	m, err := Loop(control, levels)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestLoopLimitOfOctahedron(t *testing.T) {
	// Four neighbours that sum to zero, each of weight 1/8, leave half of the vertex, at any level.
	for levels := range 4 {
		m := loop(t, octahedron(), levels)
		if got, want := len(m.Indices)/3, 8<<(2*levels); got != want || len(m.Positions) != want/2+2 {
			t.Errorf("level %d: %d triangles on %d vertices, want a closed mesh of %d", levels, got, len(m.Positions), want)
		}
		if !near(m.Positions[0], v(0.5, 0, 0)) || !near(m.Normals[0], v(-1, 0, 0)) {
			t.Errorf("level %d: the first vertex is %v with normal %v", levels, m.Positions[0], m.Normals[0])
		}
	}
}

func TestLoopNormalsMatchTheSurface(t *testing.T) {
	m := loop(t, octahedron(), 5)
	for i := 0; i < len(m.Indices); i += 3 {
		a, b, c := m.Positions[m.Indices[i]], m.Positions[m.Indices[i+1]], m.Positions[m.Indices[i+2]]
		clockwise := c.Sub(a).Cross(b.Sub(a)).Unit()
		if cos := clockwise.Dot(m.Normals[m.Indices[i]]); cos < 0.98 {
			t.Fatalf("triangle %d is at cos %v to its vertex normal", i/3, cos)
		}
	}
}

func TestLoopBoundaries(t *testing.T) {
	for n := 1; n <= 6; n++ {
		control := fan(n)
		// pbrt's limit rule on a boundary is (1, 3, 1)/5.
		want := control.Positions[1].Add(control.Positions[n+1]).Scale(0.2)
		if got := loop(t, control, 0).Positions[0]; !near(got, want) {
			t.Errorf("fan of %d: the centre goes to %v, want %v", n, got, want)
		}
		for i, normal := range loop(t, control, 2).Normals {
			if !near(normal, v(0, 0, -1)) {
				t.Errorf("fan of %d: normal %d is %v", n, i, normal)
			}
		}
	}
}

func TestLoopLimits(t *testing.T) {
	for _, levels := range []int{-1, 11, 40} {
		if _, err := Loop(octahedron(), levels); err == nil {
			t.Errorf("%d levels are accepted", levels)
		}
	}
}

func anyMesh(t *rapid.T, corners int) *model.Mesh {
	coordinate := rapid.Float32Range(-4, 4)
	point := rapid.Custom(func(t *rapid.T) geom.Vec {
		return v(coordinate.Draw(t, "x"), coordinate.Draw(t, "y"), coordinate.Draw(t, "z"))
	})
	points := rapid.SliceOfN(point, 1, 7).Draw(t, "points")
	n := corners * rapid.IntRange(1, 10).Draw(t, "faces")
	return &model.Mesh{Positions: points, Indices: rapid.SliceOfN(rapid.Uint32Range(0, uint32(len(points)-1)), n, n).Draw(t, "indices")}
}

func TestAnyMeshStaysWithinItsControlPoints(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for _, m := range []*model.Mesh{loop(t, anyMesh(t, 3), 2), Bilinear(anyMesh(t, 4), true, 500)} {
			for i, p := range m.Positions {
				if !(p.MaxAbs() <= 4.0001) || m.Normals != nil && !m.Normals[i].IsFinite() {
					t.Fatalf("vertex %d is %v; the normals are %v", i, p, m.Normals)
				}
			}
			for _, i := range m.Indices {
				if int(i) >= len(m.Positions) {
					t.Fatalf("index %d of %d", i, len(m.Positions))
				}
			}
		}
	})
}

func onePatch(last geom.Vec) *model.Mesh {
	return &model.Mesh{Positions: []geom.Vec{{}, v(1, 0, 0), v(0, 1, 0), last}, Indices: []uint32{0, 1, 2, 3}}
}

func TestBilinearCutsOnlyWhereItMust(t *testing.T) {
	for _, c := range []struct {
		name          string
		last          geom.Vec
		textured, cut bool
	}{
		{"textured square", v(1, 1, 0), true, false},
		{"flat", v(2, 1.5, 0), false, false},
		{"flat and textured", v(2, 1.5, 0), true, true},
		{"concave", v(0.2, 0.2, 0), false, true},
		{"twisted", v(1, 1, 0.1), false, true},
	} {
		if n := len(Bilinear(onePatch(c.last), c.textured, 1<<20).Indices) / 3; n > 2 != c.cut {
			t.Errorf("%s: %d triangles", c.name, n)
		}
	}
	if n := len(Bilinear(onePatch(v(1, 1, 1)), false, 50).Indices) / 3; n != 50 {
		t.Errorf("a budget of 50 gives %d triangles", n)
	}
}

func TestBilinearFollowsTheSaddle(t *testing.T) {
	m := Bilinear(onePatch(v(1, 1, 1)), false, 1<<20) // z = xy
	for i, p := range m.Positions {
		if uv := m.UVs[i]; !near(p, v(uv.X, uv.Y, uv.X*uv.Y)) || !near(m.Normals[i], v(-p.Y, -p.X, 1)) {
			t.Fatalf("at %v the point is %v and the normal %v", uv, p, m.Normals[i])
		}
	}
	for i := 0; i < len(m.Indices); i += 3 {
		a, b, c := m.Positions[m.Indices[i]], m.Positions[m.Indices[i+1]], m.Positions[m.Indices[i+2]]
		centre := a.Add(b).Add(c).Scale(1.0 / 3)
		if gap := geom.Abs(centre.Z - centre.X*centre.Y); float64(gap) > patchTolerance*math.Sqrt(3) || b.Sub(a).Cross(c.Sub(a)).Z <= 0 {
			t.Fatalf("triangle %v %v %v faces down or is %v from the patch", a, b, c, gap)
		}
	}
}

func TestBilinearNeighboursShareTheirEdge(t *testing.T) {
	m := Bilinear(&model.Mesh{
		Positions: []geom.Vec{v(0.1, 0.3, 0.7), v(1.3, 0.1, 0.2), v(0, 1, 0), v(1, 1, 1), v(0, -1, 0), v(1, -1, 0.3)},
		Indices:   []uint32{0, 1, 2, 3, 1, 0, 5, 4},
	}, false, 1<<20)
	half := len(m.Positions) / 2
	row := int(math.Sqrt(float64(half)))
	for i := range row {
		if a, b := m.Positions[i], m.Positions[half+row-1-i]; a != b {
			t.Errorf("point %d of the edge is both %v and %v", i, a, b)
		}
	}
}

func TestTube(t *testing.T) {
	points := []geom.Vec{{}, v(6, 0, 0), v(12, 6, 0), v(18, 6, 0)}
	for _, c := range []struct {
		curve       Curve
		first, last geom.Vec
	}{
		{Curve{Degree: 3}, points[0], points[3]},
		{Curve{Degree: 3, BSpline: true}, v(6, 1, 0), v(12, 5, 0)}, // weights (1, 4, 1)/6
		{Curve{Degree: 2, BSpline: true}, v(3, 0, 0), v(15, 6, 0)}, // weights (1, 1)/2
	} {
		c.curve.Points, c.curve.Width0 = points, 1
		m, err := c.curve.Tube()
		if err != nil {
			t.Fatal(err)
		}
		ring := m.Positions[:tubeSides]
		first, last := ring[0].Add(ring[1]).Add(ring[2]).Scale(1.0/3), m.Positions[len(m.Positions)-1]
		if perimeter := 3 * ring[0].Sub(ring[1]).Len(); !near(first, c.first) || !near(last, c.last) || geom.Abs(perimeter-geom.Pi) > 1e-4 {
			t.Errorf("%+v runs from %v to %v, with a perimeter of %v", c.curve, first, last, perimeter)
		}
	}
	if _, err := (&Curve{Points: points, Degree: 2}).Tube(); err == nil {
		t.Error("four points make a quadratic Bézier curve")
	}
}

func BenchmarkLoop(b *testing.B) {
	for b.Loop() {
		loop(b, octahedron(), 8) // 524,288 triangles
	}
}
