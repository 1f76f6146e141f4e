package path

import (
	"math"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/mlt"
)

// DimFilm is the first of a chain's two dimensions that place the camera subpath on the film.
const DimFilm = dimFilm

// dimsRoulette has the dimension that decides how long each subpath of a whole sample is. An Evaluator makes no path from either.
var dimsRoulette = [2]int{FromCamera: DimStrategy, FromLight: blockAt(FromLight, 0) + laneRoulette}

// SampleAt is Sample for the numbers of a chain: it traces one subpath from each side, with roulette, and
// tries every strategy on them. An Evaluator makes the same paths from the same numbers, one strategy at a time.
// The plan must have one light subpath a sample, and no guides, splitting or merging.
func (t *Tracer) SampleAt(u *mlt.Sample) []Contribution {
	t.beginWhole(u)
	t.setPosition(geom.Vec2{X: float32(u.At(dimFilm) * t.width), Y: float32(u.At(dimFilm+1) * t.height)})
	t.traceLightSubpath(t.traceCameraSubpath())
	return t.endWhole()
}

// LightTraceAt is SampleAt for the light subpath alone, and so for the strategies with T = 1.
func (t *Tracer) LightTraceAt(u *mlt.Sample) []Contribution {
	t.beginWhole(u)
	t.traceLightSubpath(0)
	return t.endWhole()
}

func (t *Tracer) beginWhole(u *mlt.Sample) {
	n := &t.numbers
	n.chain, n.inputs, n.whole, t.found, t.observer = u, n.inputs[:0], true, t.found[:0], nil
	n.random = rng.Stream(rng.Hash(math.Float64bits(u.At(dimsRoulette[FromCamera])), 0))
	t.beginPath()
}

func (t *Tracer) endWhole() []Contribution {
	t.numbers.chain, t.numbers.whole = nil, false
	return t.found
}

// roulette returns the survival at which a subpath ends. A chain that makes one strategy plays no roulette.
func (n *numbers) roulette(p *Subpath) float32 {
	switch {
	case n.chain == nil:
		return p.Vertices[0].uniforms[laneRoulette]
	case n.whole:
		return min(float32(n.chain.At(dimsRoulette[p.side&1])), geom.BelowOne)
	}
	return -1
}
