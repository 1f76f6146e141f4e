// Package medium has what fills the space between surfaces.
//
// A medium is two spectra times a density that varies in space, so one number
// says how much of it a ray has crossed: the column, ∫ density dt. Columns are
// integrated exactly. That makes transmittance free of noise, and the distance
// to a collision a smooth function of one uniform number. The same holds for a
// grid of colours, whose spectra vary too.
package medium

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
)

// Medium absorbs, scatters and may emit light.
type Medium struct {
	Scattering *spectrum.Table // per unit of column
	Absorption *spectrum.Table // likewise, or nil for none
	Phase      Phase
	Hidden     bool // the camera's own rays do not see it
	grid       *grid
	glow       *glow

	// If it is coloured, the grid's density only says where these are more than nothing, and roughly by how much.
	coloured                             bool
	scatteringColours, absorptionColours colours
}

// New returns the medium that m describes.
func New(m *model.Medium) *Medium {
	medium := &Medium{Scattering: m.SigmaS, Phase: Phase(m.G)}
	if m.SigmaA.Max() > 0 {
		medium.Absorption = m.SigmaA
	}
	if m.Grid != nil {
		medium.grid = newGrid(m.Grid)
		medium.grid.findOccupied()
	}
	if m.Grid != nil && (m.Grid.Absorption != nil || m.Grid.Scattering != nil) {
		medium.coloured, medium.Scattering = true, spectrum.Constant(1)
		medium.scatteringColours = newColours(medium.grid, m.Grid.Scattering, m.SigmaS.Max())
		medium.absorptionColours = newColours(medium.grid, m.Grid.Absorption, m.SigmaA.Max())
	}
	if m.Glow != nil && medium.Absorption != nil {
		medium.glow = newGlow(m.Glow, medium.grid)
	}
	return medium
}

// Crossing is a ray's way through a medium.
type Crossing struct {
	Distance, Column float32
	Density          float32 // where the ray collided, or zero if it did not
	Cells            int     // how many cells of a grid it took
}

// Cross follows a ray of unit direction until it has crossed the given column, or has gone far.
func (m *Medium) Cross(origin, dir geom.Vec, far, column float32) Crossing {
	switch {
	case m.grid != nil:
		return m.grid.cross(origin, dir, far, column, nil)
	case column < far:
		return Crossing{Distance: column, Column: column, Density: 1}
	}
	return Crossing{Distance: far, Column: far}
}

// Reach returns a distance within which a ray is sure to cross the given column, or geom.Far.
func (m *Medium) Reach(column float32) float32 {
	if m.grid == nil && column < geom.Far {
		return column
	}
	return geom.Far
}
