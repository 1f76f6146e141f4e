package path

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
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

	// A light subpath samples no lights, and has those lanes for merging.
	laneSubset      = laneLight  // which of too many gather points
	laneGatherPoint = laneChoice // which one a chain records
)

// A chain's dimensions are DimStrategy, and then the blocks of the two sides in turn.
const (
	DimStrategy = 0
	firstDim    = 1
	dimFilm     = firstDim + laneDirection // and the next
)

// blockAt returns the first dimension of a side's k-th vertex.
func blockAt(side Side, k int) int { return firstDim + (2*k+int(side))*sobol.Lanes }

// assignSamples gives the k-th vertex of a side its numbers.
func (t *Tracer) assignSamples(v *vertex, side Side, k int) {
	if t.chain == nil {
		t.points[side].Block(&v.uniforms, k)
	} else {
		v.firstDim = blockAt(side, k)
	}
}

// get1D returns one of a vertex's numbers.
func (t *Tracer) get1D(v *vertex, lane int) float32 {
	if t.chain == nil {
		return v.uniforms[lane]
	}
	return t.read(v, lane)
}

//go:noinline
func (t *Tracer) read(v *vertex, lane int) float32 {
	u := float32(t.input(v.firstDim + lane))
	if u < 1 {
		return u
	}
	return geom.BelowOne
}

func (t *Tracer) get2D(v *vertex, lane int) geom.Vec2 {
	return geom.Vec2{X: t.get1D(v, lane), Y: t.get1D(v, lane+1)}
}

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

// Replay returns a coordinate, other than DimStrategy, of the point at which
// Evaluate makes the same paths as Sample made from d and one of its light subpaths or light samples.
// It must be called as Evaluate reads the coordinate, for the guides go by the vertex.
func (t *Tracer) Replay(d *SampleID, subpath uint64, dim int) float64 {
	index := (dim - firstDim) / sobol.Lanes
	side, k := Side(index%2), index/2
	point := d.Camera
	if side == FromLight {
		point = sobol.At(d.LightSequence, subpath)
	}
	var block sobol.Block
	switch point.Block(&block, k); {
	case side == FromLight && k == 0:
		t.Plan.EmissionGuide.Warp(emissionLanes(&block))
	case side == FromCamera && k > 0:
		t.sampling.draw(&block, point, k, subpath)
		if v := t.fromCamera.vertices[k]; v.bsdf.SamplesDiffuse(block[laneLobe]) {
			v.guideDirection(&block)
		}
	}
	u := block[(dim-firstDim)%sobol.Lanes]
	switch dim {
	case dimTime:
		return float64(timeOf(d.Camera))
	case dimFilm:
		return float64(inPixel(d.X, u)) / t.width
	case dimFilm + 1:
		return float64(inPixel(d.Y, u)) / t.height
	}
	return float64(u)
}

// inPixel returns pixel + u, without rounding up into the next pixel.
func inPixel(pixel int, u float32) float32 {
	if x := float32(pixel) + u; x < float32(pixel+1) {
		return x
	}
	return float32(pixel+1) * geom.BelowOne
}
