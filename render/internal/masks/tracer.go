package masks

import (
	"image"

	"github.com/metrolight/metrolight/internal/imaging/cryptomatte"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/internal/optics/camera"
	"github.com/metrolight/metrolight/internal/optics/world"
)

// ids has the ID of a surface in each kind of mask.
type ids [Kinds]float32

// cover is a surface that stops a share of a ray.
type cover struct {
	ids   ids
	share float32
}

// sample is what one ray has met.
type sample struct {
	position geom.Vec2 // in the window
	passes   bool      // through the camera's lenses; if not, it counts for nothing
	covers   []cover
}

// The lanes of a sample's numbers. Pairs are named by their first.
const (
	lanePosition = 0
	laneLens     = 2
	laneTime     = 4
)

// tracer follows one ray at a time, for one goroutine.
type tracer struct {
	world       *world.World
	camera      *camera.Camera
	intersector *world.Intersector
	ids         map[world.Identity]ids // of all that it has met
	last        world.Identity
	lastIDs     ids // zero at first, as no name's ID is

	u       sobol.Block
	surface geom.Surface
	covers  []cover
}

func newTracer(w *world.World, c *camera.Camera) *tracer {
	return &tracer{world: w, camera: c.Clone(), intersector: world.NewIntersector(w), ids: map[world.Identity]ids{}}
}

// begin draws the numbers of the n-th sample of a pixel of the window, and returns its position.
func (t *tracer) begin(pixel image.Point, n int) geom.Vec2 {
	sobol.At(rng.Hash(uint64(pixel.X), uint64(pixel.Y)), uint64(n)).Block(&t.u, 0)
	const margin = 1.0 / 256 // so that no rounding takes it into the next pixel
	within := func(u float32) float32 { return geom.Clamp(u, margin, 1-margin) }
	return geom.Vec2{X: float32(pixel.X) + within(t.u[lanePosition]), Y: float32(pixel.Y) + within(t.u[lanePosition+1])}
}

// trace returns the n-th sample of a pixel of the window. It is good until the next call.
func (t *tracer) trace(pixel image.Point, n int) sample {
	position := t.begin(pixel, n)
	var lens geom.Vec2
	if t.camera.HasLens() {
		lens = t.camera.Lens(t.u[laneLens], t.u[laneLens+1])
	}
	if t.world.Moves {
		t.camera.SetTime(t.u[laneTime])
		t.intersector.SetTime(t.u[laneTime])
	}
	eye, dir, _, weight := t.camera.WeightedRay(position, lens)
	if !(weight > 0) {
		return sample{position: position}
	}
	near, far := t.camera.Clip(eye, dir)
	t.follow(world.Ray{Origin: eye.AddScaled(dir, near), Dir: dir, FromCamera: true}, far-near)
	return sample{position, true, t.covers}
}

// follow finds the covers of a ray. A surface that has holes gets its share of what is left, and a medium gets none.
func (t *tracer) follow(ray world.Ray, far float32) {
	t.covers = t.covers[:0]
	left := float32(1)
	for range world.MaxCrossings {
		hit, identity := t.intersector.NextIdentified(&t.surface, &ray, far)
		p := hit.Primitive
		if p == nil {
			return
		}
		var share float32
		if p.Material != nil {
			if share = left; p.Alpha != nil {
				share *= geom.Clamp(p.Alpha.Eval(&t.surface), 0, 1)
			}
		}
		if share > 0 {
			if t.covers, left = append(t.covers, cover{t.idsOf(identity), share}), left-share; left == 0 {
				return
			}
		}
		ray.Pass(&t.surface, p)
		far -= hit.Distance
	}
}

func (t *tracer) idsOf(identity world.Identity) ids {
	if identity == t.last && t.lastIDs != (ids{}) { // which is quicker than the map
		return t.lastIDs
	}
	found, known := t.ids[identity]
	if !known {
		for kind := range Kinds {
			found[kind] = cryptomatte.ID(kind.nameOf(identity))
		}
		t.ids[identity] = found
	}
	t.last, t.lastIDs = identity, found
	return found
}
