package model

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// Medium absorbs and scatters light between surfaces.
type Medium struct {
	SigmaA, SigmaS *spectrum.Table // per unit length, at density one
	G              float32         // Henyey–Greenstein asymmetry, in (−1, 1)
	Grid           *Grid           // nil for density one everywhere
}

// Grid is a density that is interpolated between the centres of its cells,
// with zeros beyond the outermost ones, and is zero outside the unit cube.
type Grid struct {
	ToWorld    geom.Transform // from the unit cube
	NX, NY, NZ int
	Density    []float32 // not negative; x varies fastest

	// AtCorners puts the outermost samples on the faces of the cube, and not half a cell inside them.
	AtCorners bool
}
