package world_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/internal/system/simd"
	"github.com/metrolight/metrolight/internal/testkit/geomtest"
)

// cube returns the closed cube from −½ to ½, with each face cut along the given lines both ways.
func cube(lines ...float32) *model.Mesh {
	m, side := new(model.Mesh), uint32(len(lines))
	for face := range 6 {
		first := uint32(len(m.Positions))
		for i := range side * side {
			var p [3]float32
			p[face%3], p[(face+1)%3], p[(face+2)%3] = float32(face/3)-0.5, lines[i%side], lines[i/side]
			m.Positions = append(m.Positions, geom.V(p[0], p[1], p[2]))
			if a := first + i; i%side < side-1 && i/side < side-1 {
				m.Indices = append(m.Indices, a, a+1, a+side+1, a, a+side+1, a+side)
			}
		}
	}
	return m
}

// room is a closed, convex shape of width one about the origin of toWorld.
type room struct {
	*world.Intersector
	mesh    *model.Mesh // nil for a sphere
	toWorld geom.Transform
}

// eachRoom tries rooms of each make and size, upright and turned, at the origin and ten widths from it.
func eachRoom(t *testing.T, test func(*testing.T, room)) {
	ball := &model.Quadric{Kind: model.Sphere, Radius: 0.5, ZMin: -0.5, ZMax: 0.5, PhiMax: 2 * geom.Pi}
	for name, s := range map[string]model.Shape{
		"cube":    {Mesh: cube(-0.5, 0.5)},
		"tiles":   {Mesh: cube(-0.5, -0.37, -0.1, 0, 0.21, 0.3, 0.5)},
		"slivers": {Mesh: cube(-0.5, -0.499, 0.1, 0.1001, 0.5)},
		"sphere":  {Quadric: ball},
	} {
		for _, width := range []float32{0.002, 1, 2000} {
			for i := range 8 {
				degrees, away, instanced := float32(i&1*37), float32(i&2*5), i&4 != 0
				toWorld := geomtest.Place(geom.V(width, width, width), degrees, geom.V(1, -1, 1).Scale(away*width))
				s.Material, s.ToWorld = matte, toWorld
				scene := &model.Scene{Shapes: []model.Shape{s}}
				if instanced {
					scene.Shapes[0].ToWorld = geom.Identity()
					scene = &model.Scene{Instances: []model.Instance{{Object: &model.Object{Shapes: scene.Shapes}, ToWorld: toWorld}}}
				}
				t.Run(fmt.Sprintf("%s/width=%g,turn=%g,away=%g,instanced=%v", name, width, degrees, away, instanced), func(t *testing.T) {
					test(t, room{world.NewIntersector(build(t, scene)), s.Mesh, toWorld})
				})
			}
		}
	}
}

func (r room) inside(random *rand.Rand) geom.Vec {
	return r.toWorld.Point(geomtest.Point(random).Scale(0.25))
}

// seam returns a vertex, or a point on an edge.
func (r room) seam(random *rand.Rand) geom.Vec {
	if r.mesh == nil {
		return r.toWorld.Point(geom.Vec{Z: geom.CopySign(0.5, random.Float32()-0.5)}) // a pole
	}
	i := random.IntN(len(r.mesh.Indices))
	a, b := r.mesh.Positions[r.mesh.Indices[i]], r.mesh.Positions[r.mesh.Indices[i-i%3+(i+1)%3]]
	return r.toWorld.Point(a.AddScaled(b.Sub(a), max(1.5*random.Float32()-0.5, 0)))
}

func TestWatertight(t *testing.T) {
	available := simd.Enabled
	defer func() { simd.Enabled = available }()
	eachRoom(t, func(t *testing.T, r room) {
		random := geomtest.Random()
		var s geom.Surface
		for i := range 2000 {
			simd.Enabled = available && i%4 != 0
			origin := r.inside(random)
			dir := r.seam(random).Sub(origin).Unit()
			if r.Intersect(&s, origin, dir, geom.Far).Primitive == nil || !r.Occluded(origin, dir, geom.Far) {
				t.Fatalf("the ray from %v along %v escapes (assembly: %v)", origin, dir, simd.Enabled)
			}
		}
	})
}

// A ray that leaves a wall outwards must hit nothing, and one that leaves it
// inwards must next hit a wall from inside.
func TestNoSelfIntersection(t *testing.T) {
	eachRoom(t, func(t *testing.T, r room) {
		random, centre := geomtest.Random(), r.toWorld.Origin()
		toRoom, _ := r.toWorld.Inverse()
		var s, next geom.Surface
		for i := range 3000 {
			origin, dir := r.inside(random), geomtest.Direction(random)
			if i%2 == 0 {
				dir = r.seam(random).Sub(origin).Unit()
			}
			r.Intersect(&s, origin, dir, geom.Far)
			if p := toRoom.Point(s.P); r.mesh != nil && geom.Abs(p.X)+geom.Abs(p.Y)+geom.Abs(p.Z)-nearestAxis(p) > 1-1e-4 {
				continue // in a corner, the next wall is closer than the offset
			}
			frame := geom.NewFrame(s.Ng.Facing(s.P.Sub(centre)))
			out := geomtest.Direction(random)
			out.Z = []float32{geom.Abs(out.Z), 0.1, 0.01}[i%3]
			out = frame.World(out.Unit())
			if r.Occluded(s.RayOrigin(out), out, geom.Far) {
				t.Fatalf("leaving %+v along %v, a ray hits the room from outside", s, out)
			}
			in := out.Neg()
			if hit := r.Intersect(&next, s.RayOrigin(in), in, geom.Far); hit.Primitive == nil || next.Ng.Facing(next.P.Sub(centre)).Dot(in) < 0 {
				t.Fatalf("leaving %+v along %v, a ray escapes or hits its own wall: %+v", s, in, hit)
			}
		}
	})
}

func nearestAxis(p geom.Vec) float32 { return min(geom.Abs(p.X), geom.Abs(p.Y), geom.Abs(p.Z)) }

// The offset must also be small, or thin things would leak light.
func TestGapIsSmall(t *testing.T) {
	eachRoom(t, func(t *testing.T, r room) {
		random := geomtest.Random()
		var s geom.Surface
		r.Intersect(&s, r.inside(random), geomtest.Direction(random), geom.Far)
		if width := r.toWorld.Vector(geom.Vec{X: 1}).Len(); !(s.Offset > 0 && s.Offset < 1e-4*width) {
			t.Errorf("the offset is %g", s.Offset)
		}
	})
}
