package path

import (
	"math"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/world"
)

// A subpath that goes beneath a translucent surface takes a random walk there, and its vertex moves
// to where that comes out. So the walk is one scattering event, however long it is. The vertex has its MIS
// terms from the point where the subpath went in, and scatters and is connected from the other.
//
// Where a walk is as likely as the same one backwards, its density cancels from the weights, and
// either subpath may take it. Where it is not, as under a texture, only the camera's does.
//
// The steps of a walk come from a hash of two primary samples, so a path is still a function of those.

const (
	// maxWalkSteps ends a walk. In a thick slab, about one in a hundred is that long.
	maxWalkSteps = 1 << 14

	// leastFlight is the least mean length of a step, in units of the gap that rays leave at a surface.
	leastFlight = 64
)

// walkBeneath moves the tip of a subpath, whose BSDF IsSubsurface, and reports whether the subpath comes out again.
func (w *walker) walkBeneath(p *Subpath) bool {
	v := p.Tip()
	if v.InVacuum = false; w.gathering { // a gather point is for the other parts of a mix, and stays where it is
		return true
	}
	reversible := v.Primitive.Material.HasReversibleWalks() && v.Primitive.Alpha == nil
	if !reversible && p.side == FromLight {
		return false
	}
	var interior bsdf.Interior
	v.BSDF.Interior(&interior, leastFlight*v.Offset)
	entry, u := bsdf.WalkEnd{P: v.P, Normal: v.Ns.Facing(v.Ng.Facing(v.Incoming.Neg()))}, w.numbers.get1D(v, laneLobe)
	walk := randomWalk{
		flight: interior.Flight[int(u*spectrum.Lanes)], usefulSteps: interior.UsefulSteps(),
		random: rng.Stream(rng.Hash(uint64(math.Float32bits(u)), uint64(math.Float32bits(p.Segment.Choice)))),
	}
	outward, survival := w.rays.followWalk(&walk, v)
	if survival == 0 {
		return false
	}
	if !reversible || v.Primitive.Alpha != nil {
		if p.side == FromLight {
			return false
		}
		v.mis.forbidReturn()
	}
	v.mis.measure = surfaceMeasure(&v.Surface)
	var weight spectrum.Sampled
	interior.Weigh(&weight, entry, bsdf.WalkEnd{P: v.P, Normal: v.Ns.Facing(outward)})
	weight.Scale(&weight, 1/survival)
	v.BSDF.Emerge(&v.Surface, outward, &weight)
	return true
}

// randomWalk is the numbers of one walk.
type randomWalk struct {
	flight      float32 // the mean length of a step
	usefulSteps float32 // past which Russian roulette thins walks out, in inverse proportion to their length
	random      rng.Stream
}

func (w *randomWalk) uniform() float32 { return float32(int32(w.random.Uint64()>>40)) * 0x1p-24 }

// followWalk takes v to where a walk from it comes out. It returns the geometric normal on that side, and the probability
// that roulette lets a walk get so far, or zero if this one did not. As in pbrt-v4, the solid is
// bounded by every surface that has its material, and takes no notice of others.
func (c *caster) followWalk(w *randomWalk, v *Vertex) (outward geom.Vec, survival float32) {
	material, inward := v.Primitive.Material, geom.NewFrame(v.Ng.Facing(v.Incoming))
	ray := world.Ray{Origin: v.RayOrigin(inward.Z), Dir: inward.World(geom.SampleCosine(w.uniform(), w.uniform()))}
	for step := range int(min(w.usefulSteps/(1-w.uniform()), maxWalkSteps)) {
		*c.work += ShadowWork
		switch hit := c.intersector.Next(&v.Surface, &ray, w.flight*(1e-9-geom.Log(1-w.uniform()))); {
		case hit.Primitive == nil:
			ray.Origin, ray.Dir = ray.Origin.AddScaled(ray.Dir, hit.Distance), geom.SampleSphere(w.uniform(), w.uniform())
		case hit.Primitive.Material != material:
			ray.Pass(&v.Surface, hit.Primitive)
		default:
			v.Primitive = hit.Primitive
			return v.Ng.Facing(ray.Dir), min(w.usefulSteps/float32(step+1), 1)
		}
	}
	return outward, 0
}
