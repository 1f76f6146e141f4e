package estimator

import (
	"image"
	"math"

	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/render/internal/path"
)

// pixelOrder visits every pixel once a pass, in short runs that are scattered
// by the golden ratio. Any part of a pass is thus spread evenly over the film.
type pixelOrder struct {
	width, count         uint32
	runs, stride, offset uint64
	start                uint64
}

const runLength = 64

// newPixelOrder returns an order in which each shard starts at its own part of the pass.
func newPixelOrder(size image.Point, seed uint64, shard Shard) pixelOrder {
	o := pixelOrder{width: uint32(size.X), count: uint32(size.X * size.Y)}
	o.runs = uint64(o.count / runLength)
	o.stride, o.offset = uint64(float64(o.runs)/math.Phi), seed%uint64(o.count)
	o.start = shard.Index * uint64(o.count) / shard.count()
	for gcd(o.stride, o.runs) > 1 {
		o.stride++
	}
	return o
}

func gcd(a, b uint64) uint64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// at returns the pixel of a sample, and how many samples that pixel has had before it.
func (o *pixelOrder) at(sample uint64) (pixel uint32, pass uint64) {
	pass, i := sample/uint64(o.count), sample%uint64(o.count)
	if i += o.start; i >= uint64(o.count) {
		i -= uint64(o.count)
	}
	if run := i / runLength; run < o.runs {
		i = run*o.stride%o.runs*runLength + i%runLength
	}
	if i += o.offset; i >= uint64(o.count) {
		i -= uint64(o.count)
	}
	return uint32(i), pass
}

// sampler gives each sample of a round its numbers.
type sampler struct {
	round
	shard                Shard
	pixels               *pixelOrder
	pixelSeed, lightSeed uint64
	lights, phase        float64
	lightToCamera        float32
}

func (e *Estimator) sampler(r *round) *sampler {
	plan := &e.state.Plan
	return &sampler{
		round: *r, shard: e.Shard, pixels: &e.pixels, pixelSeed: e.seedFor(forPixels), lightSeed: e.seedFor(forLights),
		lights: float64(plan.LightSubpaths), phase: rng.Unit(r.seed),
		lightToCamera: plan.LightToCamera,
	}
}

// subpathsBefore returns how many light subpaths go to the round's first i samples.
func (d *sampler) subpathsBefore(i int64) uint64 { return uint64(int64(float64(i)*d.lights + d.phase)) }

// sampleID returns the numbers of the round's i-th sample.
func (d *sampler) sampleID(id *path.SampleID, i int64) {
	pixel, pass := d.pixels.at(d.first + uint64(i))
	id.X, id.Y = int(pixel%d.pixels.width), int(pixel/d.pixels.width)
	id.Camera = sobol.At(rng.Hash(d.pixelSeed, uint64(pixel)), d.shard.point(pass))

	before := d.subpathsBefore(i)
	id.LightSequence, id.First, id.Subpaths = d.lightSeed, d.shard.point(d.subpaths+before), int(d.subpathsBefore(i+1)-before)

	id.Seed = rng.Hash(d.seed, uint64(i))
	const unit = 1 << 24
	id.LightToCamera = float32(int32(id.Seed%unit)) < d.lightToCamera*unit
}
