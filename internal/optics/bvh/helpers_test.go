package bvh_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bvh"
	"github.com/metrolight/metrolight/internal/system/simd"
	"github.com/metrolight/metrolight/internal/testkit/geomtest"
)

type ray struct {
	origin, dir geom.Vec
	far         float32
}

// hit is all that a query says of its nearest triangle.
type hit struct {
	found, tied bool
	mesh, index uint32
	vertices    [3]uint32
	t, b1, b2   float32
}

// nearest ignores boxes.
func nearest(q *bvh.Query, tree *bvh.Tree, r ray) hit {
	q.Start(tree, r.origin, r.dir, r.far)
	for box := 0; box != bvh.Done; {
		box = q.ClosestHit()
	}
	h := hit{found: q.Slot != bvh.NoSlot, t: q.Distance}
	if h.found {
		mesh, source := tree.Identify(q.Slot)
		h.mesh, h.index, h.vertices = mesh, source.Index, source.Vertices
		h.b1, h.b2 = q.Barycentric()
		h.tied = q.IsTied()
	}
	return h
}

func blocked(q *bvh.Query, tree *bvh.Tree, r ray) bool {
	for q.Start(tree, r.origin, r.dir, r.far); ; {
		if result := q.AnyHit(); result < 0 {
			return result == bvh.Occluded
		}
	}
}

// eachTwin runs a test with the Go routines, and with the assembly if that can run.
func eachTwin(t *testing.T, test func(*testing.T)) {
	available := simd.Enabled
	defer func() { simd.Enabled = available }()
	if available {
		t.Run("assembly", test)
	}
	simd.Enabled = false
	t.Run("go", test)
}

func add(m *bvh.Mesh, corners ...geom.Vec) {
	for _, c := range corners {
		m.Indices, m.Positions = append(m.Indices, uint32(len(m.Positions))), append(m.Positions, c)
	}
}

// soup returns triangles of up to a given size, about the cube from −1 to 1.
func soup(r *rand.Rand, triangles int, size float32) (m bvh.Mesh) {
	for range triangles {
		p := geomtest.Point(r)
		add(&m, p, p.AddScaled(geomtest.Point(r), size), p.AddScaled(geomtest.Point(r), size))
	}
	return m
}

// randomRay may be short or endless, and may run along a plane or an axis.
func randomRay(r *rand.Rand) ray {
	d := geomtest.Direction(r).Scale(0.5 + r.Float32())
	zero := geom.CopySign(0, d.X)
	dirs := []geom.Vec{d, d, d, geom.V(zero, d.Y, d.Z), geom.V(d.X, zero, zero), geom.V(zero, zero, d.Z)}
	return ray{geomtest.Point(r).Scale(1.2), dirs[r.IntN(len(dirs))], []float32{geom.Far, 2 * r.Float32()}[r.IntN(2)]}
}

func wide(v geom.Vec) r3.Vec { return r3.Vec{X: float64(v.X), Y: float64(v.Y), Z: float64(v.Z)} }

// bruteForce returns the range in which a ray must end. It tests every triangle
// in double precision (Möller and Trumbore 1997), a little grown and a little shrunk.
func bruteForce(meshes []bvh.Mesh, r ray) (earliest, latest float32) {
	const margin = 1e-3
	earliest, latest = r.far, r.far
	for m := range meshes {
		for i := range len(meshes[m].Indices) / 3 {
			a, b, c := meshes[m].Corners(i)
			ab, ac, from := r3.Sub(wide(b), wide(a)), r3.Sub(wide(c), wide(a)), r3.Sub(wide(r.origin), wide(a))
			p, q := r3.Cross(wide(r.dir), ac), r3.Cross(from, ab)
			determinant := r3.Dot(ab, p)
			b1, b2, t := r3.Dot(from, p)/determinant, r3.Dot(wide(r.dir), q)/determinant, r3.Dot(ac, q)/determinant
			inside := min(b1, b2, 1-b1-b2, t)
			if inside > -margin {
				earliest = min(earliest, float32(t-margin*(1+math.Abs(t))))
			}
			if inside > margin {
				latest = min(latest, float32(t+margin*(1+t)))
			}
		}
	}
	return earliest, latest
}

// check holds both kinds of query to brute force.
func check(t interface{ Fatalf(string, ...any) }, tree *bvh.Tree, meshes []bvh.Mesh, r ray) {
	var q bvh.Query
	h := nearest(&q, tree, r)
	if earliest, latest := bruteForce(meshes, r); !(h.t >= earliest && h.t <= latest) {
		t.Fatalf("%v ends at %g, and by brute force between %g and %g", r, h.t, earliest, latest)
	}
	if h.found {
		a, b, c := meshes[h.mesh].Corners(int(h.index))
		if x, y, z := tree.Corners(q.Slot); x != a || y != b || z != c || h.vertices != meshes[h.mesh].Vertices(int(h.index)) {
			t.Fatalf("%v: Corners and Identify name different triangles", r)
		}
		p := a.AddScaled(b.Sub(a), h.b1).AddScaled(c.Sub(a), h.b2)
		if want := r.origin.AddScaled(r.dir, h.t); !geomtest.Near(p, want, 1e-5*(3+a.Len())) {
			t.Fatalf("%v ends at %v, but its weights give %v", r, want, p)
		}
	}
	if blocked(&q, tree, r) != h.found {
		t.Fatalf("%v: AnyHit disagrees with ClosestHit's %v", r, h)
	}
	if h.found {
		var named bvh.Mesh
		a, b, c := tree.Corners(q.Slot)
		add(&named, a, b, c)
		if earliest, _ := bruteForce([]bvh.Mesh{named}, r); earliest == r.far {
			t.Fatalf("%v: AnyHit names a triangle that is not on it", r)
		}
	}
}
