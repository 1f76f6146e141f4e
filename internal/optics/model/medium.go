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
	Glow           *Glow           // nil if it does not emit
}

// Glow is the radiance Le of a medium, which emits σa Le per unit length. It is the product
// of those of its parts that are not nil, and does not have both a Temperature and Colours.
type Glow struct {
	Radiance *spectrum.Table
	Scale    *Grid

	// Temperature gives a black body whose peak is one, at (value − TemperatureOffset) × TemperatureScale kelvin.
	Temperature                         *Grid
	TemperatureOffset, TemperatureScale float32

	Colours []spectrum.RGB // one for each cell of the medium's Grid
}

// Grid is a density that is interpolated between the centres of its cells,
// with zeros beyond the outermost ones, and is zero outside the unit cube.
type Grid struct {
	ToWorld    geom.Transform // from the unit cube
	NX, NY, NZ int
	Density    []float32 // not negative; x varies fastest

	// If either of these is set, their spectra take the place of Density, and the medium's SigmaA and SigmaS are
	// constant. Each has a linear sRGB colour for every cell, or is nil for one all over the cube.
	Absorption, Scattering []spectrum.RGB

	// AtCorners puts the outermost samples on the faces of the cube, and not half a cell inside them.
	AtCorners bool
}
