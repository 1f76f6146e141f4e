// Package sampler gives each sample of a render its numbers. They are named by what they
// are for, so they do not depend on which thread asks, or on when.
package sampler

import (
	"image"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/render/internal/path"
)

// BatchSize is the number of samples in a row that lie close together on the film. They make one task.
const BatchSize = 512

// What the seed is hashed with, to get independent numbers for each purpose.
const (
	forPixels = iota
	forLights
	forOrder
	forRounds
	forGathers
)

// Sampler has the sequences of one shard of a render.
type Sampler struct {
	seed   uint64
	shard  Shard
	pixels pixelOrder
	invert uint64 // is combined with each purpose
}

// New returns the Sampler of a camera's window.
func New(window image.Point, seed uint64, shard Shard) *Sampler {
	return &Sampler{seed: seed, shard: shard, pixels: newPixelOrder(window, rng.Hash(seed, forOrder), shard)}
}

// Renew gives s other sequences, for samples that must be independent of those of an earlier release with the same seed.
func (s *Sampler) Renew() { s.invert = ^uint64(0) }

func (s *Sampler) seedFor(purpose uint64) uint64 { return rng.Hash(s.seed, purpose^s.invert) }

// Start is how many rounds, samples and light subpaths came before a round.
type Start struct{ Rounds, Samples, Subpaths int64 }

// Round has the numbers of one round.
type Round struct {
	Start   Start
	Samples int64  // how many it takes
	Seed    uint64 // for any other numbers that it needs

	shard                            Shard
	pixels                           *pixelOrder
	plan                             *path.Plan
	pixelSeed, lightSeed, gatherSeed uint64
	phase                            float64
}

// Round returns a round of so many samples, during which the plan does not change.
func (s *Sampler) Round(start Start, samples int64, plan *path.Plan) *Round {
	seed := rng.Hash(s.seedFor(forRounds), s.shard.turn(uint64(start.Rounds)))
	return &Round{
		Start: start, Samples: samples, Seed: seed, shard: s.shard, pixels: &s.pixels, plan: plan,
		pixelSeed: s.seedFor(forPixels), lightSeed: s.seedFor(forLights), gatherSeed: s.seedFor(forGathers), phase: rng.Unit(seed),
	}
}

// Subpaths returns how many light subpaths go to the round's first i samples.
func (r *Round) Subpaths(i int64) int64 {
	return int64(float64(i)*float64(r.plan.LightSubpaths) + r.phase)
}

// locate puts the pixel of the round's i-th sample in id. It returns that pixel's index, and how many samples it has had before.
func (r *Round) locate(id *path.SampleID, i int64) (pixel, pass uint64) {
	at, pass := r.pixels.at(uint64(r.Start.Samples + i))
	id.X, id.Y = int(at%r.pixels.width), int(at/r.pixels.width)
	return uint64(at), pass
}

// SampleID sets id to the numbers of the k-th camera subpath of the round's i-th sample, and returns how many that has.
// A pixel has a sequence for each such count.
func (r *Round) SampleID(id *path.SampleID, i int64, k int) (splits int) {
	pixel, pass := r.locate(id, i)
	splits = r.plan.Splitting.At(geom.Vec2{X: float32(id.X), Y: float32(id.Y)})
	if k > 0 {
		pixel = r.moveWithinCell(id, k)
	}
	id.Camera = sobol.At(rng.Hash(r.pixelSeed, pixel|uint64(splits-1)<<32), r.shard.Point(pass)*uint64(splits)+uint64(k))

	seed := rng.Hash(r.Seed, uint64(i))
	if id.Seed, id.Subpaths, id.LightToCamera = rng.Hash(seed, uint64(k)), 0, false; splits == 1 || r.carrier(id, pass, splits) == k {
		const unit = 1 << 24
		before := r.Subpaths(i)
		id.LightSequence, id.First, id.Subpaths = r.lightSeed, r.shard.Point(uint64(r.Start.Subpaths+before)), int(r.Subpaths(i+1)-before)
		id.LightToCamera = float32(int32(seed%unit)) < r.plan.LightToCamera*unit
	}
	return splits
}

// carrier returns which of a sample's camera subpaths has its light subpaths. That is left
// to chance, but is the same all over a cell, so that every pixel gets them once in a pass.
func (r *Round) carrier(id *path.SampleID, pass uint64, splits int) int {
	cell := r.plan.Splitting.Grid.At(geom.Vec2{X: float32(id.X), Y: float32(id.Y)})
	return int(rng.Hash(rng.Hash(^r.lightSeed, uint64(cell)), r.shard.Point(pass)) % uint64(splits))
}

// splitSteps lead from the pixel of a sample to those of its camera subpaths.
var splitSteps = [...]image.Point{{0, 0}, {1, 0}, {0, 1}, {1, 1}, {2, 0}, {2, 1}, {0, 2}, {1, 2}, {2, 2}}

// moveWithinCell moves id from the pixel of a sample to that of its k-th camera subpath, and returns that pixel's index.
//
// The subpaths of a sample share their tails, so in one pixel they would add up the same noise. Each step
// wraps round in the cell, whose pixels all have one count. So in a pass every pixel gets one subpath of each k.
func (r *Round) moveWithinCell(id *path.SampleID, k int) (pixel uint64) {
	side, step := r.plan.Splitting.Grid.Side, splitSteps[k%len(splitSteps)]
	move := func(x, step, end int) int {
		first := x - x%side
		return first + (x-first+step)%min(side, end-first)
	}
	id.X, id.Y = move(id.X, step.X, int(r.pixels.width)), move(id.Y, step.Y, int(r.pixels.height))
	return uint64(id.Y)*uint64(r.pixels.width) + uint64(id.X)
}

// Batches returns how many the round's samples make.
func (r *Round) Batches() int { return int((r.Samples + BatchSize - 1) / BatchSize) }

// CameraSubpaths returns about how many a batch has, from a look at a few of its samples.
func (r *Round) CameraSubpaths(batch int) (subpaths int64) {
	const step = BatchSize / 4
	var id path.SampleID
	for i := int64(batch)*BatchSize + step/2; i < min(int64(batch+1)*BatchSize, r.Samples); i += step {
		r.locate(&id, i)
		subpaths += step * int64(r.plan.Splitting.At(geom.Vec2{X: float32(id.X), Y: float32(id.Y)}))
	}
	return subpaths
}

// GatherIDs calls visit with id set to each gather subpath of the round's i-th sample, of which a sample has some mean number.
func (r *Round) GatherIDs(id *path.SampleID, i int64, rate float64, visit func()) {
	pixel, pass := r.locate(id, i)
	sequence := rng.Hash(r.gatherSeed, pixel)
	from := float64(pass)*rate + rng.Unit(sequence)
	for k := uint64(from); k < uint64(from+rate); k++ {
		id.Camera = sobol.At(sequence, r.shard.Point(k))
		visit()
	}
}
