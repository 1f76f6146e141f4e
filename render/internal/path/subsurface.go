package path

import (
	"math"
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/medium"
	"github.com/metrolight/metrolight/internal/optics/model"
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
	// maxWalkSteps ends a walk. Where nothing is absorbed, about one in fifty is that long.
	maxWalkSteps = 1 << 14

	// rouletteShare is the part of the absorption that ends walks. The rest is a weight, which is less noisy but makes them longer.
	rouletteShare = 0.5

	// leastFlight is the least mean free path, in units of the gap that rays leave at a surface.
	leastFlight = 64
)

// walkBeneath moves the tip of a subpath, whose BSDF IsSubsurface, and reports whether the subpath comes out again.
func (t *Tracer) walkBeneath(p *subpath) bool {
	v := p.tip()
	if v.inVacuum = false; t.gathering { // a gather point is for the other parts of a mix, and stays where it is
		return true
	}
	reversible := v.primitive.Material.HasReversibleWalks() && v.primitive.Alpha == nil
	if !reversible && p.side == FromLight {
		return false
	}
	u := t.get1D(v, laneLobe)
	w := randomWalk{
		lane:   int(u * spectrum.Lanes),
		random: rng.Stream(rng.Hash(uint64(math.Float32bits(u)), uint64(math.Float32bits(p.segment.choice)))),
	}
	v.bsdf.Interior(&w.Interior, &v.Surface, t.wavelengths)
	w.limitDensity(1 / (leastFlight * v.Offset))
	outward, ok := t.followWalk(&w, v)
	if !ok {
		return false
	}
	if !reversible || v.primitive.Alpha != nil {
		if p.side == FromLight {
			return false
		}
		v.dVCM, v.dVC = 0, 0
	}
	var weight spectrum.Sampled
	w.weigh(&weight)
	v.bsdf.Emerge(&v.Surface, outward, &weight)
	return true
}

// randomWalk is one that is sampled for one of the wavelengths.
type randomWalk struct {
	bsdf.Interior
	lane   int
	random rng.Stream

	collisions int
	length     float64
}

func (w *randomWalk) uniform() float32 { return float32(int32(w.random.Uint64()>>40)) * 0x1p-24 }

// flight returns an exponentially distributed distance.
func (w *randomWalk) flight(coefficient float32) float32 {
	return min((1e-9-geom.Log(1-w.uniform()))/coefficient, geom.Far)
}

// limitDensity thins the medium where its extinction is above a limit, and keeps its albedo.
func (w *randomWalk) limitDensity(most float32) {
	for lane := range w.SigmaS {
		scale := min(most/(w.SigmaA[lane]+w.SigmaS[lane]+1e-30), 1)
		w.SigmaA[lane], w.SigmaS[lane] = w.SigmaA[lane]*scale, max(w.SigmaS[lane]*scale, 1e-20)
	}
}

// diffuseInto returns a ray that leaves a surface against its outward normal, with a cosine-weighted direction.
func (w *randomWalk) diffuseInto(s *geom.Surface, outward geom.Vec) (origin, dir geom.Vec) {
	frame := geom.NewFrame(outward.Neg())
	return s.RayOrigin(frame.Z), frame.World(geom.SampleCosine(w.uniform(), w.uniform()))
}

// followWalk takes v to where a walk from it comes out, and returns the geometric normal on that side. As in
// pbrt-v4, the solid is bounded by every surface that has its material, and takes no notice of others.
func (t *Tracer) followWalk(w *randomWalk, v *vertex) (outward geom.Vec, ok bool) {
	material, phase := v.primitive.Material, medium.Phase(w.G)
	origin, dir := w.diffuseInto(&v.Surface, v.Ng.Facing(v.incoming.Neg()))
	longest := float64(w.flight(rouletteShare * w.SigmaA[w.lane]))
	for range maxWalkSteps {
		t.Work += shadowWork
		hit := t.intersector.Intersect(&v.Surface, origin, dir, w.flight(w.SigmaS[w.lane]))
		switch w.length += float64(hit.Distance); {
		case w.length > min(longest, 4*model.MaxCoordinate):
			return outward, false
		case hit.Primitive == nil:
			origin, dir = origin.AddScaled(dir, hit.Distance), phase.Sample(dir, w.uniform(), w.uniform())
			w.collisions++
		case hit.Primitive.Material != material:
			origin = v.RayOrigin(dir)
		case w.uniform() < w.Trapping:
			origin, dir = w.diffuseInto(&v.Surface, v.Ng.Facing(dir))
		default:
			v.primitive = hit.Primitive
			return v.Ng.Facing(dir), true
		}
	}
	return outward, false
}

// weigh sets the weight of a finished walk at each wavelength. Its value is σsⁿ exp(−σt l), for n collisions
// in a length l. That is divided by the mean of its densities over the lanes, which is the balance heuristic.
func (w *randomWalk) weigh(weight *spectrum.Sampled) {
	var logDensity [spectrum.Lanes]float64
	for lane, sigma := range &w.SigmaS {
		logDensity[lane] = float64(w.collisions)*math.Log(float64(sigma)) - (float64(sigma)+rouletteShare*float64(w.SigmaA[lane]))*w.length
	}
	most := slices.Max(logDensity[:])
	for lane, x := range logDensity {
		weight[lane] = geom.Exp(float32(x - most))
	}
	inverse := 1 / weight.Mean()
	for lane, sigma := range &w.SigmaA {
		weight[lane] *= inverse * geom.Exp(-(1-rouletteShare)*sigma*float32(w.length))
	}
}
