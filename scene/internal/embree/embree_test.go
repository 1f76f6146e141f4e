//go:build embree

package embree

import (
	"runtime"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bvh"
	"github.com/metrolight/metrolight/internal/optics/shape"
	"github.com/metrolight/metrolight/internal/testkit/geomtest"
	"github.com/metrolight/metrolight/internal/testkit/testenv"
	"github.com/metrolight/metrolight/scene/internal/ply"
	"github.com/metrolight/metrolight/scene/internal/source"
)

const rayCount = 1 << 18

// BenchmarkWaterCaustic has both tracers take turns at the same rays, on one
// thread, and times them by that thread's own clock.
func BenchmarkWaterCaustic(b *testing.B) {
	meshes := water(b)
	tree := bvh.Build(meshes, nil)
	embree, err := newRival(meshes)
	if err != nil {
		b.Fatal(err)
	}
	defer embree.release()
	uniform := uniformRays(tree.Bounds())
	b.Run("uniform", func(b *testing.B) { race(b, tree, embree, uniform) })
	b.Run("bounces", func(b *testing.B) { race(b, tree, embree, bounces(tree, meshes, uniform)) })
	b.Run("surface", func(b *testing.B) { race(b, tree, embree, surfaceRays(meshes)) })
}

// water returns the meshes as their scene places them.
func water(b *testing.B) (meshes []bvh.Mesh) {
	for _, name := range []string{"Mesh000.ply", "Mesh001.ply"} {
		data, err := source.OS().ReadBytes(testenv.Shared(b, "scenes/water-caustic/models/"+name))
		if err != nil {
			b.Fatal(err)
		}
		file, err := ply.Read(name, data)
		if err != nil {
			b.Fatal(err)
		}
		m := &file.Mesh
		_, positions := shape.NewMesh(m, geom.Scaling(geom.V(1, 1.5, 1)), false)
		meshes = append(meshes, bvh.Mesh{Positions: positions, Indices: m.Indices})
	}
	return meshes
}

// uniformRays start anywhere in a box, and go in any direction.
func uniformRays(box geom.Box) []ray {
	random, rays := geomtest.Random(), make([]ray, rayCount)
	toBox := geomtest.Place(box.Size().Scale(0.5), 0, box.Centre())
	for i := range rays {
		rays[i] = ray{toBox.Point(geomtest.Point(random)), geomtest.Direction(random)}
	}
	return rays
}

// bounces are diffuse reflections of those rays that hit.
func bounces(tree *bvh.Tree, meshes []bvh.Mesh, arriving []ray) (rays []ray) {
	random, hits := geomtest.Random(), make([]hit, len(arriving))
	trace(tree, arriving, hits)
	for len(rays) < rayCount {
		if i := random.IntN(len(hits)); hits[i] != miss {
			rays = append(rays, leave(meshes, hits[i], arriving[i].dir.Neg(), geomtest.Pair(random)))
		}
	}
	return rays
}

// surfaceRays leave either side of any triangle of the finer mesh, so they reach the most memory.
func surfaceRays(meshes []bvh.Mesh) []ray {
	random, rays := geomtest.Random(), make([]ray, rayCount)
	for i := range rays {
		h := hit{mesh: 1, index: random.Uint32N(uint32(len(meshes[1].Indices) / 3))}
		h.b1, h.b2 = geom.SampleTriangle(random.Float32(), random.Float32())
		rays[i] = leave(meshes, h, geomtest.Direction(random), geomtest.Pair(random))
	}
	return rays
}

// leave returns a cosine-weighted ray from one side of a hit.
func leave(meshes []bvh.Mesh, h hit, side geom.Vec, u geom.Vec2) ray {
	var s geom.Surface
	var t shape.Triangle
	t.A, t.B, t.C = meshes[h.mesh].Corners(int(h.index))
	new(shape.Mesh).Surface(&s, &t, h.b1, h.b2, shape.Normals)
	frame := geom.NewFrame(s.Ng.Facing(side))
	return ray{s.RayOrigin(frame.Z), frame.World(geom.SampleCosine(u.X, u.Y))}
}

func trace(tree *bvh.Tree, rays []ray, hits []hit) {
	var q bvh.Query
	for i := range rays {
		q.Start(tree, rays[i].origin, rays[i].dir, geom.Far)
		q.ClosestHit()
		h := &hits[i]
		if *h = miss; q.Slot != bvh.NoSlot {
			h.t = q.Far
			h.b1, h.b2 = q.Barycentric()
			mesh, source := tree.Identify(q.Slot)
			h.mesh, h.index = mesh, source.Index
		}
	}
}

func race(b *testing.B, tree *bvh.Tree, embree rival, rays []ray) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	ours, theirs := make([]hit, len(rays)), make([]hit, len(rays))
	var ourTime, theirTime time.Duration
	for b.Loop() {
		start := threadTime(b)
		trace(tree, rays, ours)
		middle := threadTime(b)
		embree.trace(rays, theirs)
		ourTime, theirTime = ourTime+middle-start, theirTime+threadTime(b)-middle
	}

	// Embree is not watertight, so a few rays at edges may differ.
	var hits, differences int
	for i, h := range ours {
		if h != miss {
			hits++
		}
		same := h.mesh == theirs[i].mesh && h.index == theirs[i].index
		if !same && !geomtest.Close(h.t, theirs[i].t, 1e-4) || !(geom.Abs(h.t-theirs[i].t) < 1e-3) {
			differences++
		}
	}
	if differences > len(rays)/10_000 {
		b.Fatalf("%d of %d rays end differently", differences, len(rays))
	}
	millions := float64(b.N*len(rays)) / 1e6
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(millions/ourTime.Seconds(), "ours-Mray/s")
	b.ReportMetric(millions/theirTime.Seconds(), "embree-Mray/s")
	b.ReportMetric(theirTime.Seconds()/ourTime.Seconds(), "ours/embree")
	b.ReportMetric(100*float64(hits)/float64(len(rays)), "%hit")
	b.ReportMetric(float64(differences), "differences")
}

func threadTime(b *testing.B) time.Duration {
	var now unix.Timespec
	if err := unix.ClockGettime(unix.CLOCK_THREAD_CPUTIME_ID, &now); err != nil {
		b.Fatal(err)
	}
	return time.Duration(now.Nano())
}
