package bsdf

import (
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// Interior is what lies beneath one point of a Subsurface.
//
// A walk through it starts with a cosine-weighted direction, scatters isotropically, loses nothing, and ends where
// it first comes out. What is absorbed then depends on the distance between its ends alone, as it does in pbrt-v4's
// diffusion profile. So a ball has the reflectance of a slab. Were light absorbed step by step,
// it would be brighter and paler than pbrt-v4's, for walks come out of a ball sooner.
type Interior struct {
	Flight   spectrum.Sampled // the mean length of a step
	darkness spectrum.Sampled // −ln of the reflectance
}

// rarity returns 1/P(r > x), where r is the distance in mean flights at which a walk comes
// out of a half-space, and its derivative. It is fitted to simulated walks, to within 0.005 in P.
func rarity(x float32) (value, slope float32) {
	const near, far, turn = 0.46, 0.76, 0.15
	inverse := 1 / (1 + turn*x)
	return 1 + x*(far+(near-far)*inverse), far + (near-far)*inverse*inverse
}

// WalkEnd is a point of the surface, with its shading normal on the outside.
type WalkEnd struct{ P, Normal geom.Vec }

// Weigh sets the weight of a walk, which is the same both ways. It took the Flight of a lane that was chosen at random.
//
// Diffusion from a point under a plane keeps the part (1 + t)e⁻ᵗ of what would come out if nothing were absorbed, where t is
// in proportion to the rarity. With t = darkness × rarity, the mean of that over all walks is the reflectance. Each lane
// then gets its share of the density of that distance, which is the balance heuristic.
//
// On a ball, the walks that would have gone further than its diameter come out nearer, and crowd the others. Their share, for the ball
// that fits the two ends, keeps only what it would have kept on a slab: e⁻ᵗ at the diameter, in the mean. So a solid that absorbs
// nothing loses nothing. That share fades as the ends turn back to back, which is so across a thin sheet too.
func (in *Interior) Weigh(weight *spectrum.Sampled, a, b WalkEnd) {
	chord := b.P.Sub(a.P)
	distance, bend := chord.Len(), b.Normal.Sub(a.Normal).Dot(chord)
	var density spectrum.Sampled
	for lane, flight := range &in.Flight {
		value, slope := rarity(min(distance/flight, 1e12))
		t := in.darkness[lane] * value
		weight[lane], density[lane] = (1+t)*geom.Exp(-t), slope/(value*value*flight)
		if bend > 0 {
			beyond, _ := rarity(min(2*distance*(distance/bend)/flight, 1e12))
			share := min((1+a.Normal.Dot(b.Normal))/2/beyond, 1)
			weight[lane] = geom.Lerp(share, weight[lane], geom.Exp(-in.darkness[lane]*beyond))
		}
	}
	weight.MulScale(weight, &density, 1/density.Mean())
}

// UsefulSteps returns about how long the walks are that carry most of the light. It may be infinite.
func (in *Interior) UsefulSteps() float32 {
	least := slices.Min(in.darkness[:])
	return 4 + 2/(least*least)
}
