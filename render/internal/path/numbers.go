package path

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/mlt"
)

// Each vertex owns a block of primary samples, so a change at one does not shift
// the numbers of the next. These are its lanes. Pairs are named by their first.
const (
	laneDirection = 0 // of the next segment; at the camera, the position on the film
	laneLight     = 2 // the point on the light
	laneChoice    = 4 // which light
	laneLobe      = 5
	laneDistance  = 6 // along the next segment, in a medium
	laneMaterial  = 7 // whether the next surface is there, and which part of its mix

	// The ends of a path use some lanes otherwise.
	laneLens       = laneLight  // at the camera
	laneWavelength = laneChoice // at the camera, for both subpaths
	laneRoulette   = laneLobe   // at either end, for its whole subpath

	// A light sample through a pencil is another path than the one that goes on, and so can use its lanes.
	laneSourcePart = laneDistance // which of the source's lights
	laneCaustic    = laneMaterial // which lobes its ray takes

	// A light subpath samples no lights, and has those lanes for merging.
	laneSubset      = laneLight     // which of too many gather points
	laneSpecular    = laneLight + 1 // seeds the choices of the camera's ray through a pencil
	laneGatherPoint = laneChoice    // which one a chain records
)

// A chain's dimensions are DimStrategy, and then the blocks of the two sides in turn.
const (
	DimStrategy = 0
	firstDim    = 1
	dimFilm     = firstDim + laneDirection // and the next
)

// A path has one time, at which both of its subpaths are traced. The camera's first block has no
// lane to spare, so a sample's time is in a block that no vertex reaches. A chain plays no roulette, and has that lane for it.
const (
	timeBlock = 1 << 20
	dimTime   = firstDim + laneRoulette
)

// blockAt returns the first dimension of a side's k-th vertex.
func blockAt(side Side, k int) int { return firstDim + (2*k+int(side))*sobol.Lanes }

// SampleID names the numbers of one sample.
type SampleID struct {
	X, Y   int         // its pixel
	Camera sobol.Point // of that pixel's sequence

	// Its light subpaths are points First to First+Subpaths−1 of one sequence.
	LightSequence, First uint64
	Subpaths             int

	LightToCamera bool   // whether to try that strategy
	Seed          uint64 // for choosing which connections to try
}

// numbers are the primary samples of a path. They come from a chain if there is one, and from Sobol points otherwise.
type numbers struct {
	chain  *mlt.Sample
	inputs []mlt.Coordinate // read from the chain since the last vertex was made
	whole  bool             // the chain's numbers make a whole sample, and not one strategy

	points [2]sobol.Point // by side
	random rng.Stream     // for roulette, which a chain does not play
}

// fromChain reports whether the numbers are a chain's.
func (n *numbers) fromChain() bool { return n.chain != nil }

// survive plays Russian roulette for a ray that is to be traced with some probability. A chain traces them all.
func (n *numbers) survive(probability float32) bool {
	return n.fromChain() || !(probability < 1) || float32(n.random.Float64()) < probability
}

// assign gives the k-th vertex of a side its numbers.
func (n *numbers) assign(v *Vertex, side Side, k int) {
	if n.chain == nil {
		n.points[side].Block(&v.uniforms, k)
	} else {
		v.firstDim = blockAt(side, k)
	}
}

// get1D returns one of a vertex's numbers.
func (n *numbers) get1D(v *Vertex, lane int) float32 {
	if n.chain == nil {
		return v.uniforms[lane]
	}
	return n.read(v, lane)
}

func (n *numbers) get2D(v *Vertex, lane int) geom.Vec2 {
	return geom.Vec2{X: n.get1D(v, lane), Y: n.get1D(v, lane+1)}
}

//go:noinline
func (n *numbers) read(v *Vertex, lane int) float32 {
	u := float32(n.input(v.firstDim + lane))
	if u < 1 {
		return u
	}
	return geom.BelowOne
}

// input reads a chain's number, and notes it for the vertex in the making.
func (n *numbers) input(dim int) float64 {
	x := n.chain.At(dim)
	n.inputs = append(n.inputs, mlt.Coordinate{Dim: dim, X: x})
	return x
}

// time returns the time of the path, given its end on the camera.
func (n *numbers) time(end *Vertex) float32 {
	if n.chain == nil {
		return timeOf(n.points[FromCamera])
	}
	return n.read(end, laneRoulette)
}

// timeOf returns the time of a sample.
func timeOf(camera sobol.Point) float32 {
	var b sobol.Block
	camera.Block(&b, timeBlock)
	return b[0]
}

// inPixel returns pixel + u, without rounding up into the next pixel.
func inPixel(pixel int, u float32) float32 {
	if x := float32(pixel) + u; x < float32(pixel+1) {
		return x
	}
	return float32(pixel+1) * geom.BelowOne
}
