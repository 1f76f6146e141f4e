package estimator

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/splitting"
)

// sampler gives each sample of a round its numbers.
type sampler struct {
	round
	shard                Shard
	pixels               *pixelOrder
	pixelSeed, lightSeed uint64
	lights, phase        float64
	lightToCamera        float32
	splitting            splitting.Map
}

func (e *Estimator) sampler(r *round) *sampler {
	plan := &e.state.Plan
	return &sampler{
		round: *r, shard: e.Shard, pixels: &e.pixels, pixelSeed: e.seedFor(forPixels), lightSeed: e.seedFor(forLights),
		lights: float64(plan.LightSubpaths), phase: rng.Unit(r.seed),
		lightToCamera: plan.LightToCamera, splitting: plan.Splitting,
	}
}

// subpathsBefore returns how many light subpaths go to the round's first i samples.
func (d *sampler) subpathsBefore(i int64) uint64 { return uint64(int64(float64(i)*d.lights + d.phase)) }

// sampleID returns the numbers of the k-th camera subpath of the round's i-th sample, and how many that has.
// One of them, at random, has the sample's light subpaths. A pixel has a sequence for each such count.
func (d *sampler) sampleID(id *path.SampleID, i int64, k int) (splits int) {
	pixel, pass := d.pixels.at(d.first + uint64(i))
	id.X, id.Y = int(pixel%d.pixels.width), int(pixel/d.pixels.width)
	splits = d.splitting.At(geom.Vec2{X: float32(id.X), Y: float32(id.Y)})
	id.Camera = sobol.At(rng.Hash(d.pixelSeed, uint64(pixel)|uint64(splits-1)<<32), d.shard.point(pass)*uint64(splits)+uint64(k))

	seed := rng.Hash(d.seed, uint64(i))
	if id.Seed, id.Subpaths, id.LightToCamera = rng.Hash(seed, uint64(k)), 0, false; int(seed>>32*uint64(splits)>>32) == k {
		const unit = 1 << 24
		before := d.subpathsBefore(i)
		id.LightSequence, id.First, id.Subpaths = d.lightSeed, d.shard.point(d.subpaths+before), int(d.subpathsBefore(i+1)-before)
		id.LightToCamera = float32(int32(seed%unit)) < d.lightToCamera*unit
	}
	return splits
}
